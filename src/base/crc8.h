#pragma once

#include <stddef.h>
#include <stdint.h>

/* SMBus's CRC-8: polynomial 0x07, no reflection. Start from 0, or go on from an earlier result. */
uint8_t crc8(uint8_t crc, const uint8_t *data, size_t size);
