/* A chip's registers as numbers, over any transport. */
#pragma once

#include <stdbool.h>

#include "chips/counters.h"
#include "hw/transport.h"

struct register_format {
	uint8_t width; /* bytes at each address: 1 or 2 */
	bool big_endian;
	bool crc;
};

struct registers {
	struct transport *transport;
	struct register_format format;
	uint64_t *counters;
};

/*
 * Each of these repeats a transfer at once, a few times, if it failed quickly. One that failed
 * slowly is returned at once, so that the event loop gets its turn.
 */
int registers_read(const struct registers *registers, uint8_t reg, uint16_t *value);
int registers_write(const struct registers *registers, uint8_t reg, uint16_t value);

/* One transfer of at most transport->max_size bytes, in wire order. */
int registers_read_burst(const struct registers *registers, uint8_t first, uint8_t *data,
			 size_t size);
int registers_write_burst(const struct registers *registers, uint8_t first, const uint8_t *data,
			  size_t size);

/* Never repeated: for a command, which the chip may have obeyed although the write failed. */
int registers_write_once(const struct registers *registers, uint8_t reg, uint16_t value);
