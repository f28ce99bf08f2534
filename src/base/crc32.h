#pragma once

#include <stddef.h>
#include <stdint.h>

/* The CRC-32 of zlib and gzip. */
uint32_t crc32_of(const void *data, size_t size);
