#include "chips/ffg1040.h"

#include <string.h>

#include "chips/drivers.h"

#define MOST_USOC_LAG 10 /* points */

static const struct output {
	enum field field;
	uint8_t reg;
	int32_t scale;
} outputs[] = {
	{ FIELD_CHARGE, FG_USOC, PERCENT },
	{ FIELD_CURRENT, FG_CURRENT, MILLI },
	{ FIELD_AVERAGE_CURRENT, FG_AVG_CURRENT, MILLI },
	{ FIELD_TEMPERATURE, FG_TEMPERATURE, 1 },
	{ FIELD_VOLTAGE, FG_VOLTAGE, MILLI }, /* last: a reset before it leaves no cell's voltage */
};

static int read_outputs(struct chip *chip)
{
	enum temperature_source source = chip->config->temperature;
	bool measures_temperature = source == TEMPERATURE_CHIP || source == TEMPERATURE_THERMISTOR;

	FOREACH (output, outputs) {
		uint16_t word;

		if (output->field == FIELD_TEMPERATURE && !measures_temperature)
			continue;
		TRY(ffg1040_read_output(chip, output->reg, &word));
		reading_set(&chip->reading, output->field, (int16_t)word * output->scale);
	}
	return 0;
}

/* Comes after the outputs, and vouches for them. */
static int check_running(struct chip *chip, uint16_t *pending)
{
	struct ffg1040 *state = chip->state;
	struct bits running = ffg1040_field(chip, PROFILE_RUNNING);
	struct bits hibernating = ffg1040_field(chip, PROFILE_HIBERNATING);

	TRY(ffg1040_read_interrupts(chip, pending));
	if (*pending & INT_STALE)
		return CHIP_START_AGAIN;
	if (!running.mask)
		return 0;

	TRY(confirm_near(&chip->registers, &state->part_id, SOC_STATUS, 0, &state->running));
	if (hibernating.reg == SOC_STATUS && bits_hold(hibernating, state->running.value))
		return CHIP_START_AGAIN;
	return bits_hold(running, state->running.value) ? 0 : CHIP_START_AGAIN;
}

static void add_slow_fields(struct chip *chip)
{
	const struct ffg1040 *state = chip->state;
	struct reading *reading = &chip->reading;
	int64_t nominal_uah = state->words[SAVED(FG_CAPACITY_NOM)] * MILLI;
	int64_t health_ppm = nominal_uah * FULL_PPM / chip->config->design_capacity_uah;

	if (state->misattributed)
		return;
	reading_set(reading, FIELD_FULL_CAPACITY,
		    state->outputs[FG_FULL_CHARGE_CAPACITY - FG_STATUS].value * MILLI);
	reading_set(reading, FIELD_HEALTH, MIN(health_ppm, INT32_MAX));
	reading_set(reading, FIELD_CYCLES, state->words[SAVED(FG_CYCLE_COUNT)]);
}

/*
 * USOC never rises without a charger, and only a running host can tell the chip of one. So once it
 * is far behind RSOC, which near empty is soon, RSOC is the charge until the two meet again.
 */
static int correct_charge(struct chip *chip)
{
	struct ffg1040 *state = chip->state;
	int usoc = chip->reading.value[FIELD_CHARGE] / PERCENT;
	int allowed = state->usoc_is_behind ? usoc : usoc + MIN(usoc, MOST_USOC_LAG);
	uint16_t rsoc = state->outputs[FG_RSOC - FG_STATUS].value;

	if (rsoc > allowed || usoc <= MOST_USOC_LAG)
		TRY(ffg1040_read_output(chip, FG_RSOC, &rsoc));
	state->usoc_is_behind = rsoc > allowed;
	if (state->usoc_is_behind)
		reading_set(&chip->reading, FIELD_CHARGE, rsoc * PERCENT);
	return 0;
}

static int poll(struct chip *chip)
{
	struct ffg1040 *state = chip->state;
	struct reading *reading = &chip->reading;
	uint16_t pending = 0;

	TRY(ffg1040_wake(chip, read_outputs(chip)));
	TRY(check_running(chip, &pending));
	if (!ffg1040_is_cell_voltage(reading->value[FIELD_VOLTAGE] / MILLI))
		return CHIP_START_AGAIN;

	pending &= ~state->masks;
	reading->alarms = ffg1040_alarms(pending);

	/* The chip echoes an input only after its next measurement, so that waits a poll. */
	bool refresh = state->details_are_old || pending ||
		       reading->value[FIELD_CHARGE] != state->words[SAVED(FG_USOC)] * PERCENT;
	if (refresh)
		TRY(ffg1040_refresh(chip));
	else
		ffg1040_keep_words(chip); /* the daemon takes back those of a reading in doubt */
	TRY(correct_charge(chip));
	TRY(ffg1040_feed(chip));

	/* A later look has not been reported, so it must not be acknowledged. */
	reading->alarms |= ffg1040_alarms(state->interrupts.value & ~state->masks);
	add_slow_fields(chip);
	return 0;
}

/* The datasheet gives no unit or format for these. */
static const struct raw_detail {
	const char *name;
	uint8_t reg;
} raw_details[] = {
	{ "FirmwareRevision", FG_FIRMWARE_REV },
	{ "DieTemperature", FG_DIE_TEMPERATURE },
	{ "ErrorCode", FG_SW_ERR_CODE },
};

static int save(struct chip *chip)
{
	struct ffg1040 *state = chip->state;
	uint16_t words[ARRAY_SIZE(raw_details)], masks;

	for (size_t i = 0; i < ARRAY_SIZE(raw_details); i++)
		TRY(ffg1040_wake(chip, ffg1040_read(chip, raw_details[i].reg, &words[i])));

	/* The only trace of a reset after which firmware was the first to start the gauge. */
	TRY(ffg1040_read(chip, SOC_INTERRUPT_MASKS, &masks));
	if (masks != state->masks)
		return CHIP_START_AGAIN;

	int hibernating = ffg1040_test(chip, ffg1040_field(chip, PROFILE_HIBERNATING));
	if (hibernating != 0)
		return hibernating < 0 ? hibernating : CHIP_START_AGAIN;

	TRY(ffg1040_refresh(chip));
	for (size_t i = 0; i < ARRAY_SIZE(raw_details); i++)
		details_set(&chip->details, raw_details[i].name, DETAIL_INTEGER, words[i]);

	/* Before sleep and exit, this leaves the gauge a whole period of its inactivity timer. */
	return ffg1040_feed(chip);
}

const struct driver ffg1040_driver = {
	.format = { .width = 2, .big_endian = true }, /* until identify knows better */
	.charge_step_ppm = PERCENT,
	.state_size = sizeof(struct ffg1040),
	.registers = ffg1040_registers,
	.check = ffg1040_check,
	.operations = {
		[OPERATION_IDENTIFY] = ffg1040_identify,
		[OPERATION_START] = ffg1040_start,
		[OPERATION_READ] = poll,
		[OPERATION_ACKNOWLEDGE] = ffg1040_acknowledge,
		[OPERATION_SAVE] = save,
		[OPERATION_RECALIBRATE] = ffg1040_recalibrate,
		[OPERATION_FORGET] = ffg1040_forget,
	},
};
