#include "sim/transfer.h"

#include <errno.h>
#include <string.h>

#include "base/macros.h"
#include "sim/device.h"
#include "sim/journal.h"

/* The wires that a transfer runs on: a host's bus, or those behind a relay. */
struct segment {
	const struct bus *bus;
	const struct device *relay;
	int address_nack, data_nack;
};

/* These return 0, a NACK or a negative errno. */

static int deliver(struct chip *chip, struct i2c_msg *messages, size_t count)
{
	const struct model *model = chip->model;
	int result = 0;

	for (size_t i = 0; i < count && result == 0; i++) {
		struct i2c_msg *message = &messages[i];

		if (message->flags & I2C_M_RD) {
			memset(message->buf, 0xff, message->len);
			result = model->read(chip, message->buf, message->len, i > 0);
		} else {
			result = model->write(chip, message->buf, message->len);
		}
	}
	if (model->stop)
		model->stop(chip);
	return result;
}

static int deliver_with_fault(struct device *device, struct fault *fault, struct i2c_msg *messages,
			      size_t count)
{
	struct i2c_msg *last = &messages[count - 1];
	bool reads = last->flags & I2C_M_RD;
	int result;

	if (fault->kind == FAULT_REFUSE || fault->kind == FAULT_TIMEOUT)
		return fault->error ? -fault->error : NACK_ADDRESS;
	if (!reads && (fault->kind == FAULT_DROP || fault->kind == FAULT_CONSTANT))
		return 0;
	if (fault->kind == FAULT_RESET)
		device_reset(device);
	if (!reads && last->len > 0)
		fault_garble(fault, last->buf + 1, last->len - 1);

	device->garbled = !reads;
	result = deliver(&device->chip, messages, count);
	device->garbled = false;
	if (reads && result == 0)
		fault_garble(fault, last->buf, last->len);
	return result;
}

static int reach(struct device *device, struct i2c_msg *messages, size_t count,
		 uint32_t *ret_delay_us)
{
	struct fault *fault = faults_pick(&device->faults, messages, count);

	device->counts.transfers++;
	if (!fault)
		return deliver(&device->chip, messages, count);
	device->counts.faults++;
	*ret_delay_us = fault->block_us;
	return deliver_with_fault(device, fault, messages, count);
}

static bool is_on(const struct device *device, const struct segment *segment)
{
	return device->behind == segment->relay &&
	       (segment->relay || device->bus == segment->bus) && device_is_reachable(device);
}

static int transfer(const struct segment *segment, struct i2c_msg *messages, size_t count,
		    uint32_t *ret_delay_us)
{
	struct device *target = NULL;
	int result = NACK_ADDRESS;

	OBJECT_FOREACH (struct device, device, device_kind) {
		const struct chip *chip = &device->chip;

		if (!is_on(device, segment))
			continue;
		if (chip->model->holds_bus && chip->model->holds_bus(chip))
			result = -ETIMEDOUT;
		if (!target && chip->address == messages[0].addr)
			target = device;
	}
	if (target && result > 0)
		result = reach(target, messages, count, ret_delay_us);
	if (result > 0)
		result = result == NACK_DATA ? -segment->data_nack : -segment->address_nack;
	journal_transfer(object_name(target), messages, count, result);
	return result;
}

int transfer_on_bus(const struct bus *bus, struct i2c_msg *messages, size_t count,
		    uint32_t *ret_delay_us)
{
	struct segment segment = { bus, NULL, bus->nack,
				   bus->data_nack ? bus->data_nack : bus->nack };

	return transfer(&segment, messages, count, ret_delay_us);
}

int chip_relay(struct chip *chip, struct i2c_msg *messages, size_t count)
{
	struct segment segment = { NULL, CONTAINER_OF(chip, struct device, chip), ENXIO, ENXIO };
	uint32_t delay_us;

	return transfer(&segment, messages, count, &delay_us);
}
