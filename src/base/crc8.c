#include "base/crc8.h"

#define POLYNOMIAL 0x07

uint8_t crc8(uint8_t crc, const uint8_t *data, size_t size)
{
	for (size_t i = 0; i < size; i++) {
		crc ^= data[i];
		for (int bit = 0; bit < 8; bit++)
			crc = (crc << 1) ^ (crc & 0x80 ? POLYNOMIAL : 0);
	}
	return crc;
}
