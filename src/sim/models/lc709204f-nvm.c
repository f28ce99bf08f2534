/* The LC709204F's protocol for writing the user ID. */
#include <string.h>

#include "base/macros.h"
#include "sim/models/lc709204f.h"

#define ENTER_US (300 * MILLISECOND_US)
#define WRITE_US (40 * MILLISECOND_US)
#define RESTART_US (1500 * MILLISECOND_US)
#define ENDURANCE 100
#define ID_BIAS 0x55aa

enum {
	ENABLE,
	ENTER,
	SET_DATA,
	KEY_1,
	KEY_2,
	EXECUTE,
	START_VERIFY,
	READ_RESULT,
	RESET
};

/* What each command has to carry. The ID, in SET_DATA, is compared as zeros. */
static const struct {
	size_t length;
	uint8_t data[130];
} commands[] = {
	[ENABLE] = { 2, { 0xaa, 0x55 } },
	[ENTER] = { 2, { 0xaa, 0x55 } },
	[SET_DATA] = { 130, { 0x80, 0x81 } },
	[KEY_1] = { 2, { 0xaa, 0x55 } },
	[KEY_2] = { 2, { 0xa0, 0x00 } },
	[EXECUTE] = { 2, { 0xaa, 0x55 } },
	[START_VERIFY] = { 4, { 0x80, 0x81, 0x00, 0x82 } },
	[RESET] = { 2, { 0xaa, 0x55 } },
};

void lc709204f_enter_test_mode(struct chip *chip)
{
	if (!((struct lc709204f *)chip->state)->nvm_writable)
		chip_forbid(chip, "test mode, without nvm-writable=yes");
}

bool lc709204f_nvm_is_busy(struct chip *chip)
{
	bool busy = chip->now_us < ((struct lc709204f *)chip->state)->writer.busy_until_us;

	if (busy)
		chip_forbid(chip, "access before the wait of the user ID protocol is over");
	return busy;
}

static bool is_well_formed(uint8_t command, const uint8_t *data, size_t length)
{
	uint8_t copy[sizeof(commands[0].data)];

	if (command >= ARRAY_SIZE(commands) || length != commands[command].length)
		return false;
	memcpy(copy, data, length);
	if (command == SET_DATA)
		memset(copy + 2, 0, sizeof(uint32_t));
	return memcmp(copy, commands[command].data, length) == 0;
}

static bool is_in_turn(const struct lc709204f_writer *writer, uint8_t command)
{
	switch (command) {
	case ENTER:
		return writer->enabled;
	case KEY_1:
	case KEY_2:
	case EXECUTE:
		return writer->has_data && writer->keys == (unsigned)command - KEY_1;
	default:
		return true;
	}
}

static uint32_t id_half(const uint8_t *bytes)
{
	return ((bytes[0] | bytes[1] << 8) + ID_BIAS) & 0xffff;
}

static void program(struct chip *chip)
{
	struct lc709204f *self = chip->state;
	double voltage_v = chip->cell->voltage_v, ambient_c = chip->cell->ambient_c;

	if (voltage_v < 3 || voltage_v > 5)
		chip_forbid(chip, "user ID written at %.2f V, outside 3 to 5 V", voltage_v);
	if (ambient_c < 10 || ambient_c > 55)
		chip_forbid(chip, "user ID written at %.1f C, outside 10 to 55 C", ambient_c);
	if (++self->nvm_writes > ENDURANCE)
		chip_forbid(chip, "user ID written more than %d times", ENDURANCE);

	self->user_id = self->writer.data;
	if (self->nvm_failures > 0) {
		self->nvm_failures--;
		self->user_id ^= 1;
	}
	self->writer.busy_until_us = chip->now_us + WRITE_US;
}

static void obey(struct chip *chip, uint8_t command, const uint8_t *data)
{
	struct lc709204f *self = chip->state;
	struct lc709204f_writer *writer = &self->writer;

	switch (command) {
	case ENABLE:
		writer->enabled = true;
		break;
	case ENTER:
		*writer = (struct lc709204f_writer){ .entered = true,
						     .busy_until_us = chip->now_us + ENTER_US };
		break;
	case SET_DATA:
		writer->data = id_half(data + 2) | id_half(data + 4) << 16;
		writer->has_data = true;
		writer->keys = 0;
		break;
	case EXECUTE:
		writer->verified = writer->verifying && writer->data == self->user_id;
		if (!writer->verifying)
			program(chip);
		writer->has_data = writer->verifying = false;
		break;
	case START_VERIFY:
		writer->verifying = true;
		break;
	case RESET:
		chip->model->power_on(chip);
		self->gauge.deaf_until_us = chip->now_us + RESTART_US;
		break;
	default:
		writer->keys++;
	}
}

void lc709204f_nvm_write(struct chip *chip, const uint8_t *bytes, size_t length)
{
	const struct lc709204f *self = chip->state;

	if (!is_well_formed(bytes[0], bytes + 1, length - 2)) {
		chip_forbid(chip, "write to 0x%02x that is no part of the user ID protocol",
			    bytes[0]);
	} else if (!is_in_turn(&self->writer, bytes[0])) {
		chip_forbid(chip, "command 0x%02x of the user ID protocol out of turn", bytes[0]);
	} else {
		chip_count_write(chip, bytes[0]);
		obey(chip, bytes[0], bytes + 1);
	}
}

void lc709204f_nvm_read(struct chip *chip, uint8_t *bytes, size_t length, bool repeated)
{
	const struct lc709204f *self = chip->state;

	if (self->gauge.command == READ_RESULT)
		onsemi_answer(chip, self->writer.verified, bytes, length, repeated);
	else if (repeated)
		chip_forbid(chip, "read of 0x%02x in write mode", self->gauge.command);
}
