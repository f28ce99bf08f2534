/*
 * What the simulator and its clients say to each other. The preloaded library is one client; a
 * bridge to a real kernel's adapter can be another.
 *
 * A world is a directory. A client connects to its WIRE_SOCKET (SOCK_SEQPACKET) and sends one
 * packet at a time: a wire_request and its payload. Each gets one packet back: a wire_reply and
 * its payload. Everything is in the host's byte order.
 */
#pragma once

#include <linux/i2c.h>
#include <stdint.h>

#define WORLD_VARIABLE "GAUGERD_SIM" /* in the environment: the world's directory */

#define WIRE_SOCKET "/wire"
#define WIRE_CLOCKS "/clocks" /* a wire_clocks to map; absent with --real-clock */
#define WIRE_MEMBER "/member" /* a process that maps this file dies when the host loses power */
#define WIRE_ROOT "/root"     /* the simulated parts of /dev, /proc and /sys */

#define WIRE_BOOT_ID "/proc/sys/kernel/random/boot_id" /* under WIRE_ROOT */

#define WIRE_PAYLOAD_MAX 17000
#define WIRE_I2C_MAJOR 89
#define WIRE_GPIO_MAJOR 4000 /* beyond those that a kernel hands out */

enum wire_operation {
	/* argument: N of /dev/i2c-N or /dev/gpiochipN. Result: a handle, until the device goes. */
	WIRE_OPEN_BUS = 1,
	WIRE_OPEN_GPIOCHIP,
	/* Result: the adapter's I2C_FUNC_ bits. */
	WIRE_FUNCTIONS,
	/* argument: an address. Result: -EBUSY if a kernel driver is bound to it. */
	WIRE_CHECK_ADDRESS,
	/*
	 * argument: the number of messages. Payload: a wire_message for each, then the bytes of
	 * all writes. Result: 0. Reply: the bytes of all reads.
	 */
	WIRE_TRANSFER,
	/* argument: an address. Payload and reply: a wire_smbus. */
	WIRE_SMBUS,
	/*
	 * argument: an ioctl number from <linux/gpio.h>. Payload and reply: its structure.
	 * Lines are requested on a connection of their own, and held until it closes. That
	 * connection then receives each edge as a packet, the kernel's event structure. The result
	 * of the request is a handle for the ioctls on those lines.
	 */
	WIRE_GPIO,
	/*
	 * The client has nothing to do. argument: a wire_wait. Payload: a wire_clocks of
	 * deadlines, INT64_MAX for none. The reply comes at the first of them or sooner, and
	 * from then on time stands still until the client waits again.
	 */
	WIRE_WAIT,
	/* Asks for the reply to WIRE_WAIT at once, and has none of its own. */
	WIRE_CANCEL,
};

enum wire_wait {
	WIRE_WAIT_SLEEP,
	WIRE_WAIT_EVENTS,
	WIRE_WAIT_EVENTS_AGAIN, /* the same, after a wake-up that the program saw */
};

struct wire_request {
	uint32_t operation;
	uint32_t handle;
	uint32_t argument;
};

struct wire_reply {
	int32_t result;	   /* a negative errno on failure */
	uint32_t delay_us; /* how long the client is to block before it believes the result */
};

struct wire_message {
	uint16_t address;
	uint16_t flags; /* I2C_M_RD or 0 */
	uint16_t length;
};

struct wire_smbus {
	uint8_t read_write, command, size; /* as in I2C_SMBUS */
	uint8_t pec;
	union i2c_smbus_data data;
};

enum {
	WIRE_MONOTONIC,
	WIRE_BOOTTIME,
	WIRE_REALTIME,
	WIRE_CLOCK_COUNT
};

struct wire_clocks {
	int64_t us[WIRE_CLOCK_COUNT];
};
