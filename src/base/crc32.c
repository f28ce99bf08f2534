#include "base/crc32.h"

#define POLYNOMIAL 0xEDB88320U

/* Four bits at a time: a week of history passes through here, and a full table is a kilobyte. */
#define STEP(crc) ((crc) >> 1 ^ ((crc)&1 ? POLYNOMIAL : 0))
#define ENTRY(n) STEP(STEP(STEP(STEP(n))))
#define ROW(n) ENTRY(n), ENTRY((n) + 1), ENTRY((n) + 2), ENTRY((n) + 3)

uint32_t crc32_of(const void *data, size_t size)
{
	static const uint32_t table[] = { ROW(0U), ROW(4U), ROW(8U), ROW(12U) };
	const uint8_t *bytes = data;
	uint32_t crc = UINT32_MAX;

	for (size_t i = 0; i < size; i++) {
		crc ^= bytes[i];
		crc = crc >> 4 ^ table[crc & 0xF];
		crc = crc >> 4 ^ table[crc & 0xF];
	}
	return ~crc;
}
