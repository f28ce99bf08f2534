/* SMBus calls as the I²C messages that they put on the wire. */
#include <endian.h>
#include <errno.h>
#include <string.h>

#include "base/macros.h"
#include "sim/pec.h"
#include "sim/transfer.h"

/* The function bit of each kind of call, to write and to read. */
static const uint32_t needed_functions[I2C_SMBUS_I2C_BLOCK_DATA + 1][2] = {
	[I2C_SMBUS_QUICK] = { I2C_FUNC_SMBUS_QUICK, I2C_FUNC_SMBUS_QUICK },
	[I2C_SMBUS_BYTE] = { I2C_FUNC_SMBUS_WRITE_BYTE, I2C_FUNC_SMBUS_READ_BYTE },
	[I2C_SMBUS_BYTE_DATA] = { I2C_FUNC_SMBUS_WRITE_BYTE_DATA, I2C_FUNC_SMBUS_READ_BYTE_DATA },
	[I2C_SMBUS_WORD_DATA] = { I2C_FUNC_SMBUS_WRITE_WORD_DATA, I2C_FUNC_SMBUS_READ_WORD_DATA },
	[I2C_SMBUS_PROC_CALL] = { I2C_FUNC_SMBUS_PROC_CALL, I2C_FUNC_SMBUS_PROC_CALL },
	[I2C_SMBUS_BLOCK_DATA] = { I2C_FUNC_SMBUS_WRITE_BLOCK_DATA, 0 },
	[I2C_SMBUS_I2C_BLOCK_DATA] = { I2C_FUNC_SMBUS_WRITE_I2C_BLOCK,
				       I2C_FUNC_SMBUS_READ_I2C_BLOCK },
};

static bool is_word(const struct wire_smbus *call)
{
	return call->size == I2C_SMBUS_WORD_DATA || call->size == I2C_SMBUS_PROC_CALL;
}

/* Where the call keeps the bytes that follow its command, and how many they are. */
static int find_data(struct wire_smbus *call, uint8_t **ret)
{
	bool reads = call->read_write == I2C_SMBUS_READ;
	int length = call->data.block[0];

	*ret = call->data.block;
	if (call->size == I2C_SMBUS_QUICK || call->size == I2C_SMBUS_BYTE)
		return call->size == I2C_SMBUS_BYTE && reads;
	if (call->size == I2C_SMBUS_BYTE_DATA || is_word(call))
		return 1 + is_word(call);
	if (length > I2C_SMBUS_BLOCK_MAX)
		return -EINVAL;
	if (call->size == I2C_SMBUS_BLOCK_DATA)
		return 1 + length;
	++*ret;
	return length;
}

static uint8_t pec_of(const struct i2c_msg *messages, size_t count)
{
	uint8_t pec = 0;

	for (const struct i2c_msg *message = messages; message < messages + count; message++)
		pec = pec_of_message(pec, message->addr, message->flags & I2C_M_RD, message->buf,
				     message->len);
	return pec;
}

static int transfer_checked(const struct bus *bus, struct i2c_msg *messages, size_t count,
			    uint32_t *ret_delay_us)
{
	struct i2c_msg *last = &messages[count - 1];

	last->buf[last->len] = pec_of(messages, count);
	last->len++;
	TRY(transfer_on_bus(bus, messages, count, ret_delay_us));
	/* A check byte that is right leaves no remainder. */
	return (last->flags & I2C_M_RD) && pec_of(messages, count) != 0 ? -EBADMSG : 0;
}

static int run(const struct bus *bus, uint8_t address, struct wire_smbus *call,
	       uint32_t *ret_delay_us)
{
	bool exchanges = call->size == I2C_SMBUS_PROC_CALL;
	bool reads = call->read_write == I2C_SMBUS_READ || exchanges;
	bool has_command =
		call->size != I2C_SMBUS_QUICK && (call->size != I2C_SMBUS_BYTE || !reads);
	bool checked = call->pec && (bus_functions(bus) & I2C_FUNC_SMBUS_PEC) &&
		       call->size != I2C_SMBUS_QUICK && call->size != I2C_SMBUS_I2C_BLOCK_DATA;
	uint8_t out[I2C_SMBUS_BLOCK_MAX + 3] = { call->command }, in[sizeof(out)] = { 0 }, *data;
	struct i2c_msg messages[2];
	int length = find_data(call, &data);
	size_t count = 0;

	TRY(length);
	memcpy(out + 1, data, length);
	if (has_command || !reads)
		messages[count++] =
			(struct i2c_msg){ address, 0,
					  has_command + (reads && !exchanges ? 0 : length), out };
	if (reads)
		messages[count++] = (struct i2c_msg){ address, I2C_M_RD, length, in };

	TRY((checked ? transfer_checked : transfer_on_bus)(bus, messages, count, ret_delay_us));
	if (reads)
		memcpy(data, in, length);
	return 0;
}

int bus_smbus(const struct bus *bus, uint8_t address, struct wire_smbus *call,
	      uint32_t *ret_delay_us)
{
	if (call->size >= ARRAY_SIZE(needed_functions) || call->read_write > I2C_SMBUS_READ)
		return -EINVAL;
	if (call->size == I2C_SMBUS_I2C_BLOCK_BROKEN) {
		call->size = I2C_SMBUS_I2C_BLOCK_DATA;
		if (call->read_write == I2C_SMBUS_READ)
			call->data.block[0] = I2C_SMBUS_BLOCK_MAX;
	}
	if (!(bus_functions(bus) & needed_functions[call->size][call->read_write]))
		return -EOPNOTSUPP;

	if (is_word(call))
		call->data.word = htole16(call->data.word);
	TRY(run(bus, address, call, ret_delay_us));
	if (is_word(call))
		call->data.word = le16toh(call->data.word);
	return 0;
}
