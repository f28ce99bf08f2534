#include "hw/i2c.h"

#include <errno.h>
#include <fcntl.h>
#include <i2c/smbus.h>
#include <linux/i2c-dev.h>
#include <string.h>
#include <sys/ioctl.h>

#include "base/cleanup.h"
#include "base/crc8.h"
#include "base/text.h"

#define PLAIN_MAX_SIZE 160 /* the longest message that any chip takes is 130 bytes */
#define WORD_SIZE 2

static bool can(const struct i2c_device *device, unsigned long functions)
{
	return (device->functions & functions) == functions;
}

/* Any bytes after a register number, so that the CRC is ours to make and check. */
static bool can_frame(const struct i2c_device *device)
{
	return can(device, I2C_FUNC_I2C) || can(device, I2C_FUNC_SMBUS_I2C_BLOCK);
}

static bool fits_block(const struct i2c_device *device, size_t size)
{
	return can(device, I2C_FUNC_SMBUS_I2C_BLOCK) && size <= I2C_SMBUS_BLOCK_MAX;
}

static int transfer(const struct i2c_device *device, struct i2c_msg *messages, int count)
{
	struct i2c_rdwr_ioctl_data request = { .msgs = messages, .nmsgs = count };
	int done = ioctl(device->fd, I2C_RDWR, &request);

	return done < 0 ? -errno : done == count ? 0 : -EIO;
}

static int read_bytes(const struct i2c_device *device, uint8_t reg, uint8_t *data, size_t size)
{
	if (fits_block(device, size)) {
		int length = i2c_smbus_read_i2c_block_data(device->fd, reg, size, data);

		return length < 0 ? length : (size_t)length == size ? 0 : -EIO;
	}

	struct i2c_msg messages[] = {
		{ .addr = device->address, .len = 1, .buf = &reg },
		{ .addr = device->address, .flags = I2C_M_RD, .len = size, .buf = data },
	};
	return transfer(device, messages, ARRAY_SIZE(messages));
}

static int read_frame(struct transport *transport, uint8_t reg, uint8_t *data, size_t size)
{
	const struct i2c_device *device = CONTAINER_OF(transport, struct i2c_device, transport);
	const uint8_t head[] = { device->address << 1, reg, device->address << 1 | 1 };
	uint8_t reply[PLAIN_MAX_SIZE + 1] = { 0 };

	if (size > transport->max_size)
		return -EOPNOTSUPP;

	TRY(read_bytes(device, reg, reply, size + device->crc));
	if (device->crc && crc8(crc8(0, head, sizeof(head)), reply, size) != reply[size])
		return -EBADMSG;

	memcpy(data, reply, size);
	return 0;
}

static int write_frame(struct transport *transport, uint8_t reg, const uint8_t *data, size_t size)
{
	const struct i2c_device *device = CONTAINER_OF(transport, struct i2c_device, transport);
	uint8_t frame[2 + PLAIN_MAX_SIZE + 1] = { device->address << 1, reg };
	uint8_t *payload = frame + 2;

	if (size > transport->max_size)
		return -EOPNOTSUPP;

	memcpy(payload, data, size);
	if (device->crc) {
		payload[size] = crc8(0, frame, 2 + size);
		size++;
	}
	if (fits_block(device, size))
		return i2c_smbus_write_i2c_block_data(device->fd, reg, size, payload);

	struct i2c_msg message = { .addr = device->address, .len = 1 + size, .buf = frame + 1 };
	return transfer(device, &message, 1);
}

/* The poorest adapters move a byte or a word, low byte first, and see to the CRC themselves. */
static int read_smbus(struct transport *transport, uint8_t reg, uint8_t *data, size_t size)
{
	const struct i2c_device *device = CONTAINER_OF(transport, struct i2c_device, transport);

	if (size > WORD_SIZE)
		return -EOPNOTSUPP;

	int value = size == WORD_SIZE ? i2c_smbus_read_word_data(device->fd, reg)
				      : i2c_smbus_read_byte_data(device->fd, reg);
	if (value < 0)
		return value;

	for (size_t i = 0; i < size; i++)
		data[i] = value >> (8 * i);
	return 0;
}

static int write_smbus(struct transport *transport, uint8_t reg, const uint8_t *data, size_t size)
{
	const struct i2c_device *device = CONTAINER_OF(transport, struct i2c_device, transport);

	if (size > WORD_SIZE)
		return -EOPNOTSUPP;
	if (size == WORD_SIZE)
		return i2c_smbus_write_word_data(device->fd, reg, data[0] | data[1] << 8);
	return i2c_smbus_write_byte_data(device->fd, reg, data[0]);
}

static int choose_transport(struct i2c_device *device, int fd)
{
	if (can_frame(device)) {
		size_t most = can(device, I2C_FUNC_I2C) ? PLAIN_MAX_SIZE
							: I2C_SMBUS_BLOCK_MAX - device->crc;

		device->transport = (struct transport){ read_frame, write_frame, most };
		return 0;
	}

	if (!can(device, I2C_FUNC_SMBUS_WORD_DATA | (device->crc ? I2C_FUNC_SMBUS_PEC : 0)))
		return -EOPNOTSUPP;
	if (ioctl(fd, I2C_PEC, (unsigned long)device->crc) < 0)
		return -errno;

	device->transport = (struct transport){ read_smbus, write_smbus, WORD_SIZE };
	return 0;
}

/* i2c-dev lets any number of processes share an address, so ours lock one byte of the node each. */
static int lock_address(int fd, uint8_t address)
{
	struct flock lock = {
		.l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = address, .l_len = 1
	};

	if (fcntl(fd, F_OFD_SETLK, &lock) == 0)
		return 0;
	return errno == EAGAIN || errno == EACCES ? -EALREADY : -errno;
}

int i2c_open(struct i2c_device *device, const char *bus, uint8_t address, bool crc)
{
	*device = (struct i2c_device){ .address = address, .crc = crc };
	TRY(i2c_bus_path(bus, device->path));

	AUTO_CLOSE int fd = open(device->path, O_RDWR | O_CLOEXEC | O_NOCTTY);
	if (fd < 0)
		return errno == ENODEV ? -ENOENT : -errno;
	if (ioctl(fd, I2C_FUNCS, &device->functions) < 0 ||
	    ioctl(fd, I2C_SLAVE, (unsigned long)address) < 0)
		return -errno;

	TRY(lock_address(fd, address));
	TRY(choose_transport(device, fd));
	device->fd = take_fd(&fd);
	return 0;
}

void i2c_close(struct i2c_device *device)
{
	if (i2c_is_open(device))
		closep(&device->fd);
	device->transport = (struct transport){ 0 };
}

int i2c_receive_byte(struct i2c_device *device, uint8_t *byte)
{
	int value = i2c_smbus_read_byte(device->fd);

	if (value < 0)
		return value;
	*byte = value;
	return 0;
}

int i2c_send_byte(struct i2c_device *device, uint8_t byte)
{
	return i2c_smbus_write_byte(device->fd, byte);
}

bool i2c_is_refusal(int error)
{
	return error == -ENXIO || error == -EREMOTEIO || error == -EIO;
}

void i2c_explain_transfer(const struct i2c_device *device, int error, char *text, size_t size)
{
	const char *advice = "check the wiring, the address and that the battery is connected";

	if (error == -EBADMSG)
		advice = "lower the bus speed (to 10 kHz on a Raspberry Pi, which mishandles clock "
			 "stretching) and check the wiring";
	if (error == -ETIMEDOUT)
		advice = "check the wiring and that no device holds the bus low, or lower the bus "
			 "speed";

	const char *damage = device->crc ? "wrong CRC" : "they contradict each other";

	text_set(text, size, "%s from 0x%02X on %s (%s); %s",
		 error == -EBADMSG ? "damaged replies" : "no answer", device->address, device->path,
		 error == -EBADMSG ? damage : strerror(-error), advice);
}
