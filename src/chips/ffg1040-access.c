#include "chips/ffg1040.h"

int ffg1040_read(struct chip *chip, uint8_t reg, uint16_t *value)
{
	const struct ffg1040 *state = chip->state;

	return confirm_read(&chip->registers, &state->part_id, reg, value);
}

int ffg1040_write(struct chip *chip, uint8_t reg, uint16_t value)
{
	const struct ffg1040 *state = chip->state;
	struct confirmed held = { value, true };

	TRY(chip_write(chip, reg, value));
	TRY(confirm_near(&chip->registers, &state->part_id, reg, 0, &held));
	return held.value == value
		       ? 0
		       : chip_lost_write(chip, reg, register_name(ffg1040_registers, reg),
					 chip->registers.format.width, held.value, value);
}

/* What a register may move by between two polls without being read again. */
static unsigned tolerance(uint8_t reg)
{
	switch (reg) {
	case FG_VOLTAGE:
	case FG_CURRENT:
	case FG_AVG_CURRENT:
		return 31;
	case FG_TEMPERATURE:
		return 7;
	default:
		return 0;
	}
}

int ffg1040_read_output(struct chip *chip, uint8_t reg, uint16_t *value)
{
	struct ffg1040 *state = chip->state;
	struct confirmed *last = &state->outputs[reg - FG_STATUS];

	TRY(confirm_near(&chip->registers, &state->part_id, reg, tolerance(reg), last));
	*value = last->value;
	return 0;
}

int ffg1040_read_interrupts(struct chip *chip, uint16_t *pending)
{
	struct ffg1040 *state = chip->state;

	TRY(confirm_near(&chip->registers, &state->part_id, SOC_INTERRUPTS, 0, &state->interrupts));
	*pending = state->interrupts.value;
	return 0;
}

int ffg1040_test(struct chip *chip, struct bits pattern)
{
	uint16_t word;

	if (!pattern.mask)
		return 0;
	TRY(ffg1040_read(chip, pattern.reg, &word));
	return bits_hold(pattern, word);
}

int ffg1040_command(struct chip *chip, enum profile_key key)
{
	struct bits pattern = ffg1040_field(chip, key);
	uint16_t word;

	if (!pattern.mask)
		return 0;
	TRY(ffg1040_read(chip, pattern.reg, &word));
	return chip_write(chip, pattern.reg, bits_apply(pattern, word));
}

int ffg1040_wake(struct chip *chip, int result)
{
	uint8_t ignored;

	if (!i2c_is_refusal(result))
		return result;

	chip->counters[COUNTER_TRANSFERS]++;
	i2c_receive_byte(&chip->device, &ignored); /* the chip does not acknowledge it */
	return result;
}
