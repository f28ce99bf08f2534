/* From the ways that a user names an I²C bus to its device node. */
#pragma once

#include <stddef.h>

#define I2C_BUS_SIZE 128

/*
 * `bus` is a number, "i2c-N", a device path or an adapter's name. Fails with -ENOENT if no adapter
 * has that name, and with -ENOTUNIQ if several have.
 */
int i2c_bus_path(const char *bus, char path[static I2C_BUS_SIZE]);

/* The cause of an error from i2c_bus_path() or i2c_open(), and its remedy, in a sentence. */
void i2c_bus_explain(int error, const char *bus, unsigned address, char *text, size_t size);
