#pragma once

#include <stddef.h>
#include <stdint.h>

/*
 * A way to one device's registers: a host bus, or another chip's relay. Data is in wire order.
 * A call makes one attempt, and returns 0 or a negative errno; -EBADMSG is a wrong CRC.
 */
struct transport {
	int (*read)(struct transport *transport, uint8_t reg, uint8_t *data, size_t size);
	int (*write)(struct transport *transport, uint8_t reg, const uint8_t *data, size_t size);
	size_t max_size; /* of the data in one call; at least 2 */
};
