/* One device on a host I²C bus, through i2c-dev. */
#pragma once

#include <stdbool.h>

#include "hw/i2c-bus.h"
#include "hw/transport.h"

struct i2c_device {
	struct transport transport; /* all zero while closed */
	int fd;
	uint8_t address;
	bool crc;
	unsigned long functions;
	char path[I2C_BUS_SIZE];
};

/*
 * Opens and locks the device; nothing goes on the wire. With `crc`, every transfer carries SMBus's
 * packet error code. Fails with -EBUSY if a kernel driver is bound to the address, -EALREADY if
 * another process holds the lock and -EOPNOTSUPP if the adapter will not do; see i2c_bus_explain().
 */
int i2c_open(struct i2c_device *device, const char *bus, uint8_t address, bool crc);

/* Harmless on a closed or zeroed device. */
void i2c_close(struct i2c_device *device);

static inline bool i2c_is_open(const struct i2c_device *device)
{
	return device->transport.read != NULL;
}

/* One byte with no register number, which is all that a multiplexer understands. */
int i2c_receive_byte(struct i2c_device *device, uint8_t *byte);
int i2c_send_byte(struct i2c_device *device, uint8_t byte);

/* Adapters disagree on the code for a missing acknowledgement. */
bool i2c_is_refusal(int error);

/* The likely cause of a failed transfer, and its remedy, in a sentence. */
void i2c_explain_transfer(const struct i2c_device *device, int error, char *text, size_t size);
