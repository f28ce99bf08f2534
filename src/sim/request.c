#include "sim/request.h"

#include <errno.h>
#include <linux/i2c-dev.h>
#include <string.h>

#include "base/macros.h"
#include "sim/bus.h"
#include "sim/claim.h"

static int transfer(const struct bus *bus, struct exchange *exchange)
{
	static uint8_t answers[WIRE_PAYLOAD_MAX];
	struct i2c_msg messages[I2C_RDWR_IOCTL_MAX_MSGS];
	size_t count = exchange->request.argument;
	size_t written = count * sizeof(struct wire_message), read = 0;

	if (count == 0 || count > ARRAY_SIZE(messages) || written > exchange->size)
		return -EINVAL;
	for (size_t i = 0; i < count; i++) {
		struct wire_message header;
		bool reads;

		memcpy(&header, exchange->payload + i * sizeof(header), sizeof(header));
		reads = header.flags & I2C_M_RD;
		messages[i] =
			(struct i2c_msg){ header.address, header.flags, header.length,
					  reads ? answers + read : exchange->payload + written };
		*(reads ? &read : &written) += header.length;
		if (read > sizeof(answers) || written > exchange->size)
			return -EINVAL;
	}

	TRY(bus_transfer(bus, messages, count, &exchange->reply.delay_us));
	memcpy(exchange->payload, answers, read);
	exchange->size = read;
	return 0;
}

static int serve_bus(const struct bus *bus, struct exchange *exchange)
{
	uint32_t address = exchange->request.argument;

	switch (exchange->request.operation) {
	case WIRE_FUNCTIONS:
		return bus_functions(bus);
	case WIRE_CHECK_ADDRESS:
		return bus->bound && bus->bound == address ? -EBUSY : 0;
	case WIRE_TRANSFER:
		return transfer(bus, exchange);
	case WIRE_SMBUS:
		if (exchange->size != sizeof(struct wire_smbus))
			return -EINVAL;
		return bus_smbus(bus, address, (void *)exchange->payload,
				 &exchange->reply.delay_us);
	default:
		return -EINVAL;
	}
}

static int serve(struct exchange *exchange, int fd)
{
	const struct wire_request *request = &exchange->request;
	const struct bus *bus = node_with_handle(&bus_kind, request->handle);

	switch (request->operation) {
	case WIRE_OPEN_BUS:
		return node_open(&bus_kind, request->argument);
	case WIRE_OPEN_GPIOCHIP:
		return node_open(&gpiochip_kind, request->argument);
	case WIRE_GPIO:
		if (exchange->size != _IOC_SIZE(request->argument))
			return -EINVAL;
		return gpio_ioctl(request->handle, request->argument, exchange->payload, fd);
	default:
		return bus ? serve_bus(bus, exchange) : -ENODEV;
	}
}

void request_serve(struct exchange *exchange, int fd)
{
	exchange->reply = (struct wire_reply){ 0 };
	exchange->reply.result = serve(exchange, fd);
	if (exchange->reply.result < 0)
		exchange->size = 0;
}
