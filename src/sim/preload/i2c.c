/* The ioctls of i2c-dev. */
#include "sim/preload/preload.h"

#include <linux/i2c-dev.h>
#include <string.h>

#define MESSAGE_MAX 8192

static int transfer(const struct node *bus, const struct i2c_msg *messages, size_t count)
{
	uint8_t payload[WIRE_PAYLOAD_MAX];
	size_t size = count * sizeof(struct wire_message), reply_size = 0;

	if (count == 0 || count > I2C_RDWR_IOCTL_MAX_MSGS)
		return -EINVAL;
	for (size_t i = 0; i < count; i++) {
		struct wire_message header = { messages[i].addr, messages[i].flags,
					       messages[i].len };

		if (header.length > MESSAGE_MAX ||
		    size + reply_size + header.length > sizeof(payload))
			return -EINVAL;
		memcpy(payload + i * sizeof(header), &header, sizeof(header));
		if (header.flags & I2C_M_RD) {
			reply_size += header.length;
		} else if (header.length > 0) {
			memcpy(payload + size, messages[i].buf, header.length);
			size += header.length;
		}
	}

	TRY(link_call((struct wire_request){ WIRE_TRANSFER, bus->handle, count }, payload, size,
		      reply_size));

	for (size_t i = 0, at = 0; i < count; i++) {
		if ((messages[i].flags & I2C_M_RD) && messages[i].len > 0) {
			memcpy(messages[i].buf, payload + at, messages[i].len);
			at += messages[i].len;
		}
	}
	return count;
}

int bus_read_write(const struct node *bus, uint16_t flags, void *bytes, size_t length)
{
	struct i2c_msg message = { bus->address, flags, MIN(length, MESSAGE_MAX), bytes };

	TRY(transfer(bus, &message, 1));
	return message.len;
}

static size_t smbus_data_size(const struct i2c_smbus_ioctl_data *call)
{
	switch (call->size) {
	case I2C_SMBUS_QUICK:
		return 0;
	case I2C_SMBUS_BYTE:
		return call->read_write == I2C_SMBUS_READ;
	case I2C_SMBUS_BYTE_DATA:
		return sizeof(call->data->byte);
	case I2C_SMBUS_WORD_DATA:
	case I2C_SMBUS_PROC_CALL:
		return sizeof(call->data->word);
	default:
		return sizeof(call->data->block);
	}
}

static int smbus(const struct node *bus, const struct i2c_smbus_ioctl_data *call)
{
	struct wire_smbus payload = {
		call->read_write, call->command, call->size, bus->pec, { 0 }
	};
	size_t size = smbus_data_size(call);

	if (call->size > I2C_SMBUS_I2C_BLOCK_DATA || (size > 0 && !call->data))
		return -EINVAL;
	if (size > 0)
		memcpy(&payload.data, call->data, size);
	TRY(link_call((struct wire_request){ WIRE_SMBUS, bus->handle, bus->address }, &payload,
		      sizeof(payload), sizeof(payload)));
	if (size > 0 && (call->read_write == I2C_SMBUS_READ || call->size == I2C_SMBUS_PROC_CALL))
		memcpy(call->data, &payload.data, size);
	return 0;
}

static int ask(const struct node *bus, enum wire_operation operation, uint32_t argument)
{
	return link_call((struct wire_request){ operation, bus->handle, argument }, NULL, 0, 0);
}

int bus_ioctl(struct node *bus, unsigned long command, void *argument)
{
	const struct i2c_rdwr_ioctl_data *messages = argument;
	unsigned value = (uintptr_t)argument;
	int functions;

	switch (command) {
	case I2C_SLAVE:
	case I2C_SLAVE_FORCE:
		if (value > 0x7f)
			return -EINVAL;
		if (command == I2C_SLAVE)
			TRY(ask(bus, WIRE_CHECK_ADDRESS, value));
		bus->address = value;
		return 0;
	case I2C_PEC:
		bus->pec = value != 0;
		return 0;
	case I2C_FUNCS:
		functions = ask(bus, WIRE_FUNCTIONS, 0);
		TRY(functions);
		*(unsigned long *)argument = functions;
		return 0;
	case I2C_RDWR:
		return transfer(bus, messages->msgs, messages->nmsgs);
	case I2C_SMBUS:
		return smbus(bus, argument);
	case I2C_RETRIES:
	case I2C_TIMEOUT:
		return 0;
	default:
		return -ENOTTY;
	}
}
