/* An I²C adapter, as i2c-dev shows it. */
#pragma once

#include "sim/node.h"
#include "sim/wire.h"

struct bus {
	struct node node;
	char name[NAME_SIZE];
	int kind;
	bool i2c_block, pec; /* what an SMBus-only adapter can do besides the basics */
	int nack, data_nack;
	uint64_t bound; /* the address that a kernel driver has; 0 for none */
};

extern struct kind bus_kind;

uint32_t bus_functions(const struct bus *bus);

/* I2C_RDWR, and I2C_SMBUS (smbus.c). Each returns 0, or a negative errno to follow the delay. */
int bus_transfer(const struct bus *bus, struct i2c_msg *messages, size_t count,
		 uint32_t *ret_delay_us);
int bus_smbus(const struct bus *bus, uint8_t address, struct wire_smbus *call,
	      uint32_t *ret_delay_us);
