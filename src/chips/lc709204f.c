#include "chips/drivers.h"
#include "chips/lc709204f-log.h"
#include "chips/onsemi.h"

#define LOWEST_MV 2500
#define HIGHEST_MV 5000
#define COLDEST_DC (-30 * DEGREE)
#define HOTTEST_DC (80 * DEGREE)
#define LOWEST_RATE 2 /* 0.01 C */
#define HIGHEST_RATE 30
#define SAMPLES 4
#define ITE_PER_RSOC 10

/* A threshold's register value is threshold / divisor + zero. Beyond its range, it is off. */
static const struct chip_alarm {
	enum alarm alarm;
	uint8_t reg, status_bit;
	int32_t divisor, zero, lowest, highest;
} alarms[] = {
	{ ALARM_CHARGE_LOW, REG_ALARM_RSOC, STATUS_RSOC_LOW, PERCENT, 0, 1, 100 },
	{ ALARM_VOLTAGE_LOW, REG_ALARM_VOLTAGE_LOW, STATUS_VOLTAGE_LOW, MILLI, 0, LOWEST_MV,
	  HIGHEST_MV },
	{ ALARM_VOLTAGE_HIGH, REG_ALARM_VOLTAGE_HIGH, STATUS_VOLTAGE_HIGH, MILLI, 0, LOWEST_MV,
	  HIGHEST_MV },
	{ ALARM_TEMPERATURE_LOW, REG_ALARM_TEMPERATURE_LOW, STATUS_TEMPERATURE_LOW, 1, ZERO_CELSIUS,
	  COLDEST_DC, HOTTEST_DC },
	{ ALARM_TEMPERATURE_HIGH, REG_ALARM_TEMPERATURE_HIGH, STATUS_TEMPERATURE_HIGH, 1,
	  ZERO_CELSIUS, COLDEST_DC, HOTTEST_DC },
};

struct lc709204f {
	struct onsemi common;
	uint16_t status, health;
	uint16_t armed[ARRAY_SIZE(alarms)]; /* as the chip holds them */
	bool rsoc_is_rescaled;		    /* by the ITE offset, so that ITE is not the charge */
	bool must_clear_offset;
	uint16_t best_sample, best_ite;
};

static int termination_rate(const struct battery_config *config)
{
	int rate =
		divide_rounded(100LL * config->termination_current_ua, config->design_capacity_uah);

	return MAX(rate, LOWEST_RATE); /* as the application note asks */
}

static void check(const struct battery_config *config, struct diagnostics *diagnostics)
{
	struct onsemi_tuning tuning;

	if (onsemi_tune(config, onsemi_part(LC709204F_CODE), &tuning) < 0)
		config_reject(diagnostics, config, "cell",
			      "the LC709204F has no profile for this cell; use type-06 for 4.35 V");
	if (termination_rate(config) > HIGHEST_RATE)
		config_reject(
			diagnostics, config, "termination_current",
			"the LC709204F takes a termination current up to 0.3 C; give at most %d mA",
			config->design_capacity_uah / 100 * HIGHEST_RATE / MILLI);
	if (config->empty_voltage_uv < LOWEST_MV * MILLI)
		config_reject(diagnostics, config, "empty_voltage",
			      "the LC709204F does not work this low; give at least 2.5 V");
}

static int identify(struct chip *chip)
{
	static const struct onsemi_model model = {
		.last_profile = MAX_PROFILES - 1,
		.thermistor_bits = 3,
		.coldest_dc = COLDEST_DC,
		.hottest_dc = HOTTEST_DC,
		.seeds_from_power_on = true,
	};

	return onsemi_identify(chip, &model);
}

/* Register 0x1D, where 0 turns the chip's rescaling off. */
static uint16_t empty_voltage_word(const struct battery_config *config)
{
	return config->onsemi.rescale_at_empty_voltage ? config->empty_voltage_uv / MILLI : 0;
}

/*
 * Turns off a rescaling that the settings do not ask for, and clears the offset that it may have
 * left. An offset that is found with the rescaling off was set on purpose, and stays.
 *
 * The offset is cleared first, so that a daemon which is interrupted here finds the rescaling still
 * on at its next start. It is checked again last, since the chip could move it between the writes.
 */
static int undo_rescaling(struct chip *chip)
{
	struct lc709204f *state = chip->state;
	uint16_t empty_voltage;

	TRY(chip_read(chip, REG_EMPTY_VOLTAGE, &empty_voltage));
	if (empty_voltage == 0 && !state->must_clear_offset)
		return 0;

	state->must_clear_offset = true;
	TRY(chip_ensure(chip, REG_ITE_OFFSET, 0));
	TRY(chip_ensure(chip, REG_EMPTY_VOLTAGE, 0));
	TRY(chip_ensure(chip, REG_ITE_OFFSET, 0));
	state->must_clear_offset = false;
	return 0;
}

static int configure(struct chip *chip, register_action *action)
{
	const struct battery_config *config = chip->config;

	if (config->onsemi.ambient_thermistor_b != UNSET)
		TRY(action(chip, REG_AMBIENT_B, config->onsemi.ambient_thermistor_b));
	TRY(action(chip, REG_TERMINATION_RATE, termination_rate(config)));
	TRY(action(chip, REG_EMPTY_VOLTAGE, empty_voltage_word(config)));
	return onsemi_configure(chip, action);
}

/* Comes last in an operation, so that it vouches for the values read before it. */
static int read_status(struct chip *chip)
{
	struct lc709204f *state = chip->state;

	TRY(chip_read(chip, REG_STATUS, &state->status));
	return state->status & BIT(STATUS_INITIALIZED) ? CHIP_START_AGAIN : 0;
}

/* A reset before this write fails the check after it; a reset after it sets the flag again. */
static int mark_configured(struct chip *chip)
{
	struct lc709204f *state = chip->state;

	TRY(chip_write(chip, REG_STATUS, state->status & ~BIT(STATUS_INITIALIZED)));
	TRY(configure(chip, chip_verify));

	int r = read_status(chip);
	if (r == CHIP_START_AGAIN)
		return chip_verify(chip, REG_STATUS, state->status & ~BIT(STATUS_INITIALIZED));
	return r;
}

static int start(struct chip *chip)
{
	struct lc709204f *state = chip->state;
	uint16_t id_low, id_high;

	TRY(onsemi_choose_tuning(chip));
	TRY(chip_read(chip, REG_STATUS, &state->status));
	state->common.reset_seen |= state->status & BIT(STATUS_INITIALIZED);

	int r = onsemi_tune_chip(chip);
	if (r != 0)
		return r;

	if (state->common.reset_seen)
		TRY(lc709204f_log_restore(chip));
	else if (chip->other_pack)
		TRY(lc709204f_log_replace(chip));
	if (!chip->config->onsemi.rescale_at_empty_voltage)
		TRY(undo_rescaling(chip));
	TRY(configure(chip, chip_ensure));
	if (state->common.reset_seen)
		TRY(mark_configured(chip));

	for (size_t i = 0; i < ARRAY_SIZE(alarms); i++)
		TRY(chip_read(chip, alarms[i].reg, &state->armed[i]));
	TRY(chip_read(chip, REG_USER_ID, &id_low));
	TRY(chip_read(chip, REG_USER_ID + 1, &id_high));
	details_set(&chip->details, "UserId", DETAIL_INTEGER, id_low | (int64_t)id_high << 16);

	state->rsoc_is_rescaled = false;
	return onsemi_started(chip);
}

static int save(struct chip *chip)
{
	struct lc709204f *state = chip->state;
	bool has_ambient = chip->config->onsemi.ambient_thermistor_b != UNSET;
	struct lc709204f_log log = { 0 };
	uint16_t health, rsoc, ite, offset, ambient = 0;

	TRY(lc709204f_log_read(chip, &log));
	TRY(chip_read(chip, REG_HEALTH, &health));
	TRY(chip_read(chip, REG_RSOC, &rsoc));
	TRY(chip_read(chip, REG_ITE, &ite));
	TRY(chip_read(chip, REG_ITE_OFFSET, &offset));
	if (has_ambient)
		TRY(chip_read(chip, REG_AMBIENT, &ambient));
	TRY(read_status(chip));

	lc709204f_log_keep(chip, &log);
	state->health = health;

	/* Near full the two scales agree, and only the offset tells. */
	state->rsoc_is_rescaled |=
		offset > ITE_PER_RSOC || abs(ite - ITE_PER_RSOC * rsoc) > ITE_PER_RSOC;

	int32_t ambient_dc = onsemi_thermistor_dc(chip, ambient);
	if (ambient_dc != UNSET)
		details_set(&chip->details, "AmbientTemperature", DETAIL_MICRO,
			    (int64_t)ambient_dc * (UNIT / DEGREE));
	else
		details_remove(&chip->details, "AmbientTemperature");
	return 0;
}

static bool is_charging(const struct lc709204f *state)
{
	return !(state->status & BIT(STATUS_DISCHARGING));
}

static int poll(struct chip *chip)
{
	struct lc709204f *state = chip->state;
	struct reading *reading = &chip->reading;
	bool was_charging = is_charging(state);
	uint16_t charge, minutes;

	TRY(chip_read(chip, state->rsoc_is_rescaled ? REG_RSOC : REG_ITE, &charge));
	TRY(onsemi_read_cell(chip));
	TRY(chip_read(chip, was_charging ? REG_TIME_TO_FULL : REG_TIME_TO_EMPTY, &minutes));
	TRY(onsemi_expect(chip, REG_POWER_MODE, POWER_OPERATE));
	TRY(read_status(chip));

	reading_set(reading, FIELD_CHARGE,
		    charge * (state->rsoc_is_rescaled ? PERCENT : ITE_STEP_PPM));
	reading_set(reading, FIELD_CHARGING, is_charging(state));
	reading_set(reading, FIELD_HEALTH, state->health * PERCENT);
	if (chip->learned.count > 0)
		reading_set(reading, FIELD_CYCLES, lc709204f_log_cycles(&chip->learned));
	if (minutes != NO_ESTIMATE && was_charging == is_charging(state))
		reading_set(reading, was_charging ? FIELD_TIME_TO_FULL : FIELD_TIME_TO_EMPTY,
			    minutes * 60);

	/* The charge speaks for itself: its flag may be from before a recharge. */
	FOREACH (alarm, alarms)
		if (state->status & BIT(alarm->status_bit) && alarm->alarm != ALARM_CHARGE_LOW)
			reading->alarms |= BIT(alarm->alarm);
	return 0;
}

static uint16_t threshold_word(const struct chip *chip, const struct chip_alarm *alarm)
{
	int32_t threshold = chip->host.thresholds[alarm->alarm];
	int32_t value = threshold / alarm->divisor;
	bool needs_thermistor = alarm->zero == ZERO_CELSIUS;

	if (threshold == UNSET || value < alarm->lowest || value > alarm->highest ||
	    (needs_thermistor && chip->config->temperature != TEMPERATURE_THERMISTOR))
		return 0;
	return value + alarm->zero;
}

/* Moving a threshold releases ALARMB, and only then does its flag stay cleared. */
static int acknowledge(struct chip *chip)
{
	struct lc709204f *state = chip->state;
	uint16_t cleared = state->status;

	for (size_t i = 0; i < ARRAY_SIZE(alarms); i++) {
		uint16_t word = threshold_word(chip, &alarms[i]);

		if (word != state->armed[i])
			TRY(chip_ensure(chip, alarms[i].reg, word));
		state->armed[i] = word;
		cleared &= ~BIT(alarms[i].status_bit);
	}
	if (cleared == state->status)
		return 0;

	TRY(chip_write(chip, REG_STATUS, cleared));

	/* That would have hidden a reset since the poll, were a reset chip not also asleep. */
	int r = onsemi_expect(chip, REG_POWER_MODE, POWER_OPERATE);
	state->common.reset_seen |= r == CHIP_START_AGAIN;
	return r;
}

/* Tries each power-on sample, a stage each, and keeps the highest: the nearest to rest. */
static int reseed_from_best_sample(struct chip *chip)
{
	struct lc709204f *state = chip->state;
	unsigned stage = chip->stage;
	uint16_t ite;

	if (stage > SAMPLES)
		return 0;
	if (stage > 0) {
		TRY(chip_read(chip, REG_ITE, &ite));
		if (stage == 1 || ite > state->best_ite) {
			state->best_ite = ite;
			state->best_sample = stage - 1;
		}
	}

	TRY(chip_write(chip, REG_BEFORE_RSOC,
		       RSOC_KEY + (stage < SAMPLES ? stage : state->best_sample)));
	return chip_wait(chip, stage + 1, RSOC_DELAY_MS);
}

static int recalibrate(struct chip *chip)
{
	if (chip->recalibration == RECALIBRATE_NOW)
		return onsemi_reseed(chip, REG_INITIAL_RSOC, RSOC_KEY);
	if (chip->recalibration == RECALIBRATE_POWER_ON)
		return reseed_from_best_sample(chip);
	return onsemi_reseed(chip, REG_BEFORE_RSOC,
			     RSOC_KEY + chip->recalibration - RECALIBRATE_SAMPLE_1);
}

static int forget(struct chip *chip)
{
	struct lc709204f *state = chip->state;

	TRY(chip_ensure(chip, REG_ITE_OFFSET, 0));
	state->rsoc_is_rescaled = false;
	TRY(lc709204f_log_replace(chip));
	return chip_ensure(chip, REG_POWER_MODE, POWER_OPERATE);
}

const struct driver lc709204f_driver = {
	.format = { .width = 2, .crc = true },
	.charge_step_ppm = ITE_STEP_PPM,
	.state_size = sizeof(struct lc709204f),
	.registers = lc709204f_registers,
	.check = check,
	.describe_curve = onsemi_describe_curve,
	.operations = {
		[OPERATION_IDENTIFY] = identify,
		[OPERATION_START] = start,
		[OPERATION_READ] = poll,
		[OPERATION_ACKNOWLEDGE] = acknowledge,
		[OPERATION_SAVE] = save,
		[OPERATION_RECALIBRATE] = recalibrate,
		[OPERATION_FORGET] = forget,
	},
};
