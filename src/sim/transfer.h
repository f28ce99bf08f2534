/* Carries I²C messages to a chip, through its faults and into the log. */
#pragma once

#include "sim/bus.h"

/*
 * All messages go to the first one's address. Returns 0, or the negative errno that the adapter
 * would give, which comes after *ret_delay_us. A fault may change the bytes of a write.
 */
int transfer_on_bus(const struct bus *bus, struct i2c_msg *messages, size_t count,
		    uint32_t *ret_delay_us);
