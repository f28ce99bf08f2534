/*
 * The LC709203F has no reset flag, so the low-voltage alarm stands in for one: a reset clears it,
 * and gaugerd never does.
 */
#include "chips/drivers.h"
#include "chips/onsemi.h"

#define DEFAULT_ALARM_RSOC 8
#define ALARM_NEVER_MV 1

/* An XE part falls asleep up to 1.29 s after a reset or a change of profile. */
#define SETTLING (1400 * MILLISECOND)

struct lc709203f {
	struct onsemi common;
	usec_t settled_at;
	uint16_t alarm_rsoc, alarm_mv; /* as the chip holds them */
	bool check_profile;	       /* polls check the profile and the APA by turns */
};

static int identify(struct chip *chip)
{
	static const struct onsemi_model model = {
		.last_profile = 1,
		.thermistor_bits = 1,
		.coldest_dc = -20 * DEGREE,
		.hottest_dc = 60 * DEGREE,
	};

	return onsemi_identify(chip, &model);
}

static int start(struct chip *chip)
{
	struct lc709203f *state = chip->state;
	uint16_t profile;

	TRY(chip_read(chip, REG_ALARM_RSOC, &state->alarm_rsoc));
	TRY(chip_read(chip, REG_ALARM_VOLTAGE_LOW, &state->alarm_mv));
	TRY(chip_read(chip, REG_PROFILE, &profile));
	TRY(onsemi_choose_tuning(chip));

	bool fresh = state->alarm_rsoc == DEFAULT_ALARM_RSOC && state->alarm_mv == 0;
	if ((fresh && !state->common.reset_seen) || profile != state->common.tuning.profile)
		state->settled_at = chip->host.now + SETTLING;
	state->common.reset_seen |= fresh;

	TRY(chip_ensure(chip, REG_POWER_MODE, POWER_OPERATE));
	int r = onsemi_tune_chip(chip);
	if (r != 0)
		return r;

	TRY(onsemi_configure(chip, chip_ensure));
	if (chip->host.now < state->settled_at)
		return (state->settled_at - chip->host.now) / MILLISECOND + 1;

	/* A reset before the mark fails the check after it; a reset after the mark clears it. */
	if (state->alarm_mv == 0) {
		TRY(chip_ensure(chip, REG_ALARM_VOLTAGE_LOW, ALARM_NEVER_MV));
		state->alarm_mv = ALARM_NEVER_MV;
		TRY(onsemi_configure(chip, chip_verify));
	}
	return onsemi_started(chip);
}

static int poll(struct chip *chip)
{
	struct lc709203f *state = chip->state;
	const struct onsemi_tuning *tuning = &state->common.tuning;
	uint16_t value;

	TRY(chip_read(chip, REG_ITE, &value));
	reading_set(&chip->reading, FIELD_CHARGE, value * ITE_STEP_PPM);
	TRY(onsemi_read_cell(chip));

	/* The checks come last, so that they vouch for the values above. */
	TRY(onsemi_expect(chip, REG_POWER_MODE, POWER_OPERATE));
	state->check_profile = !state->check_profile;
	TRY(state->check_profile ? onsemi_expect(chip, REG_PROFILE, tuning->profile)
				 : onsemi_expect(chip, REG_APA, tuning->apa));
	TRY(chip_read(chip, REG_ALARM_VOLTAGE_LOW, &value));
	return value ? 0 : CHIP_START_AGAIN;
}

/* ALARMB follows the conditions and has no flags: moving a threshold is what releases it. */
static int acknowledge(struct chip *chip)
{
	struct lc709203f *state = chip->state;
	int32_t charge_ppm = chip->host.thresholds[ALARM_CHARGE_LOW];
	int32_t voltage_uv = chip->host.thresholds[ALARM_VOLTAGE_LOW];
	uint16_t rsoc = charge_ppm == UNSET ? 0 : charge_ppm / PERCENT;
	uint16_t mv = voltage_uv == UNSET ? ALARM_NEVER_MV : voltage_uv / MILLI;

	if (rsoc == state->alarm_rsoc && mv == state->alarm_mv)
		return 0;

	/* The alarm ends only above its threshold, and the new one may be the present RSOC. */
	if (rsoc < state->alarm_rsoc && chip->reading.value[FIELD_CHARGE] < (rsoc + 1) * PERCENT)
		TRY(chip_ensure(chip, REG_ALARM_RSOC, 0));
	TRY(chip_ensure(chip, REG_ALARM_RSOC, rsoc));
	TRY(chip_ensure(chip, REG_ALARM_VOLTAGE_LOW, mv));

	/* That would have marked a chip that was reset since the poll. */
	int r = onsemi_expect(chip, REG_APA, state->common.tuning.apa);
	state->common.reset_seen |= r == CHIP_START_AGAIN;
	TRY(r);

	state->alarm_rsoc = rsoc;
	state->alarm_mv = mv;
	return 0;
}

static int recalibrate(struct chip *chip)
{
	if (chip->recalibration == RECALIBRATE_NOW)
		return onsemi_reseed(chip, REG_INITIAL_RSOC, RSOC_KEY);
	if (chip->recalibration != RECALIBRATE_POWER_ON)
		return chip_fault(chip,
				  "the LC709203F keeps no numbered samples; use now or power-on");
	if (chip->host.charged_since_reset)
		return chip_fault(chip,
				  "the cell was charged after the chip's power-on, so the highest "
				  "voltage since then is not a resting one; use now");
	return onsemi_reseed(chip, REG_BEFORE_RSOC, RSOC_KEY);
}

const struct driver lc709203f_driver = {
	.format = { .width = 2, .crc = true },
	.charge_step_ppm = ITE_STEP_PPM,
	.state_size = sizeof(struct lc709203f),
	.registers = lc709203f_registers,
	.describe_curve = onsemi_describe_curve,
	.operations = {
		[OPERATION_IDENTIFY] = identify,
		[OPERATION_START] = start,
		[OPERATION_READ] = poll,
		[OPERATION_ACKNOWLEDGE] = acknowledge,
		[OPERATION_RECALIBRATE] = recalibrate,
	},
};
