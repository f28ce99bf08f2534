#include "base/crc32.h"

#define POLYNOMIAL 0xEDB88320U

/* A week of history passes through here. A table for each half of a byte is an eighth the size. */
#define STEP(crc) ((crc) >> 1 ^ ((crc)&1 ? POLYNOMIAL : 0))
#define HIGH(n) STEP(STEP(STEP(STEP(n))))
#define LOW(n) HIGH(HIGH(n))
#define ROW(f, n) f(n), f((n) + 1), f((n) + 2), f((n) + 3)
#define TABLE(f) ROW(f, 0U), ROW(f, 4U), ROW(f, 8U), ROW(f, 12U)

uint32_t crc32_of(const void *data, size_t size)
{
	static const uint32_t low[] = { TABLE(LOW) }, high[] = { TABLE(HIGH) };
	const uint8_t *bytes = data;
	uint32_t crc = UINT32_MAX;

	for (size_t i = 0; i < size; i++) {
		crc ^= bytes[i];
		crc = crc >> 8 ^ low[crc & 0xF] ^ high[crc >> 4 & 0xF];
	}
	return ~crc;
}
