#include "sim/models/lc709204f.h"

#include <math.h>

#include "base/macros.h"

#define APA_OF_2000_MAH 0x3a
#define VOLTAGES 2500, 5000
#define TEMPERATURES 0x0980, 0x0dcc

static const struct onsemi_register map[ONSEMI_CODES] = {
	[TIME_TO_EMPTY] = { READ, NO_ESTIMATE, 0, 0 },
	[BEFORE_RSOC] = { WRITE, 0, RSOC_KEY, RSOC_KEY + BOOT_SAMPLES - 1 },
	[TIME_TO_FULL] = { READ, NO_ESTIMATE, 0, 0 },
	[THERMISTOR_B] = { READ_WRITE, 3380, 0, 0xffff },
	[INITIAL_RSOC] = { WRITE, 0, RSOC_KEY, RSOC_KEY },
	[CELL_TEMPERATURE] = { READ_WRITE, 2982, TEMPERATURES },
	[CELL_VOLTAGE] = { READ, 0, 0, 0 },
	[CURRENT_DIRECTION] = { READ_WRITE, 0, 0, 1 },
	[APA] = { READ_WRITE, 0, 0, 0xffff },
	[APT] = { READ_WRITE, 30, 0, 0xffff },
	[RSOC] = { READ_WRITE, 0, 0, 100 },
	[AMBIENT_THERMISTOR_B] = { READ_WRITE, 3380, 0, 0xffff },
	[ITE] = { READ, 0, 0, 0 },
	[IC_VERSION] = { READ, 0x0001, 0, 0 },
	[PROFILE] = { READ_WRITE, 0, 0, 4 },
	[ALARM_LOW_RSOC] = { READ_WRITE, 0, 0, 100 },
	[ALARM_LOW_VOLTAGE] = { READ_WRITE | OR_ZERO, 0, VOLTAGES },
	[POWER_MODE] = { READ_WRITE, MODE_SLEEP, MODE_TEST, MODE_SLEEP },
	[STATUS_BIT] = { READ_WRITE, 0, 0, 3 },
	[CYCLE_COUNT] = { READ, 0, 0, 0 },
	[BATTERY_STATUS] = { READ_WRITE, STATUS_INITIALIZED | STATUS_DISCHARGING, 0, 0xffff },
	[PROFILE_CODE] = { READ, 0x1001, 0, 0 },
	[TERMINATION_RATE] = { READ_WRITE, 2, 2, 30 },
	[EMPTY_VOLTAGE] = { READ_WRITE | OR_ZERO, 0, VOLTAGES },
	[ITE_OFFSET] = { READ_WRITE, 0, 0, 1000 },
	[ALARM_HIGH_VOLTAGE] = { READ_WRITE | OR_ZERO, 0, VOLTAGES },
	[ALARM_LOW_TEMPERATURE] = { READ_WRITE | OR_ZERO, 0, TEMPERATURES },
	[ALARM_HIGH_TEMPERATURE] = { READ_WRITE | OR_ZERO, 0, TEMPERATURES },
	[RUN_TIME] = { READ_WRITE, 0, 0, 0xffff },
	[RUN_TIME + 1] = { READ_WRITE, 0, 0, 0xff },
	[SUMMED_TEMPERATURE] = { READ_WRITE, 0, 0, 0xffff },
	[SUMMED_TEMPERATURE + 1] = { READ_WRITE, 0, 0, 0xffff },
	[SUMMED_RSOC] = { READ_WRITE, 0, 0, 0xffff },
	[SUMMED_RSOC + 1] = { READ_WRITE, 0, 0, 0xffff },
	[HIGHEST_VOLTAGE] = { READ_WRITE | OR_ZERO, 0, VOLTAGES },
	[LOWEST_VOLTAGE] = { READ_WRITE, 5000, VOLTAGES },
	[HIGHEST_TEMPERATURE] = { READ_WRITE, 0x0980, TEMPERATURES },
	[LOWEST_TEMPERATURE] = { READ_WRITE, 0x0dcc, TEMPERATURES },
	[AMBIENT_TEMPERATURE] = { READ, 2982, 0, 0 },
	[STATE_OF_HEALTH] = { READ, 100, 0, 0 },
	[USER_ID] = { READ, 0, 0, 0 },
	[USER_ID + 1] = { READ, 0, 0, 0 },
};

static const struct alarm {
	uint8_t threshold, watched, bit;
	bool over;
} alarms[] = {
	{ ALARM_HIGH_VOLTAGE, CELL_VOLTAGE, 15, true },
	{ ALARM_HIGH_TEMPERATURE, CELL_TEMPERATURE, 12, true },
	{ ALARM_LOW_VOLTAGE, CELL_VOLTAGE, 11, false },
	{ ALARM_LOW_RSOC, RSOC, 9, false },
	{ ALARM_LOW_TEMPERATURE, CELL_TEMPERATURE, 8, false },
};

static enum curve profile_curve(const struct onsemi *gauge)
{
	uint16_t profile = gauge->registers[PROFILE];

	return profile == 3 ? CURVE_LCO_435 : profile == 4 ? CURVE_LCO_440 : CURVE_LCO;
}

/* The bits of BatteryStatus whose conditions hold now. */
static uint16_t present_alarms(const struct onsemi *gauge)
{
	const uint16_t *registers = gauge->registers;
	uint16_t bits = 0;

	FOREACH (alarm, alarms) {
		uint16_t threshold = registers[alarm->threshold], value = registers[alarm->watched];
		bool blind = alarm->watched == CELL_TEMPERATURE && !(registers[STATUS_BIT] & 1);

		if (threshold && !blind && (alarm->over ? value > threshold : value < threshold))
			bits |= BIT(alarm->bit);
	}
	return onsemi_is_operating(gauge) ? bits : 0;
}

static void update(struct chip *chip, double percent)
{
	struct onsemi *gauge = chip->state;
	uint16_t *registers = gauge->registers;

	onsemi_show_charge(gauge, percent, registers[ITE_OFFSET]);
	if (!onsemi_is_operating(gauge) || !chip->pack)
		return;
	onsemi_measure(chip);
	if (registers[STATUS_BIT] & 2)
		registers[AMBIENT_TEMPERATURE] = onsemi_thermistor(gauge, chip->cell->ambient_c,
								   registers[AMBIENT_THERMISTOR_B]);
	if (!pack_is_real(chip->pack))
		registers[STATE_OF_HEALTH] = lround(MIN(chip->pack->health_percent, 100));
	registers[BATTERY_STATUS] &= ~STATUS_DISCHARGING;
	registers[BATTERY_STATUS] |=
		present_alarms(gauge) | (onsemi_direction(chip) > 0 ? 0 : STATUS_DISCHARGING);
}

/* A jump in the charge is neither use nor a rate to learn from. */
static void jump_to(struct chip *chip, double percent)
{
	struct lc709204f *self = chip->state;

	update(chip, percent);
	self->history.last_rsoc = self->gauge.registers[RSOC];
	self->history.mark_percent = self->gauge.charge_percent;
	self->history.mark_us = chip->now_us;
}

static void seed(struct chip *chip, double voltage_v)
{
	jump_to(chip, curve_percent(profile_curve(chip->state), voltage_v));
}

static void take_boot_samples(struct chip *chip)
{
	struct lc709204f *self = chip->state;

	onsemi_measure(chip);
	for (size_t i = 0; i < BOOT_SAMPLES; i++)
		self->samples_v[i] = chip->cell->measured_v - self->sags_v[i];
}

static void set_charge(struct chip *chip, double percent)
{
	/* Until a host has set the chip up, this is the battery that it was powered on with. */
	if (((struct onsemi *)chip->state)->registers[BATTERY_STATUS] & STATUS_INITIALIZED)
		take_boot_samples(chip);
	jump_to(chip, percent);
}

static void power_on(struct chip *chip)
{
	struct lc709204f *self = chip->state;

	onsemi_power_on(chip);
	self->history = (struct lc709204f_history){ 0 };
	self->writer = (struct lc709204f_writer){ 0 };
	self->gauge.registers[USER_ID] = self->user_id & 0xffff;
	self->gauge.registers[USER_ID + 1] = self->user_id >> 16;
	take_boot_samples(chip);
	seed(chip, self->samples_v[0]);
}

/* The high byte of APA is for a charge, and the low byte for a discharge. */
static double relative_apa(const struct chip *chip)
{
	uint16_t apa = ((const struct onsemi *)chip->state)->registers[APA];

	return (double)(onsemi_direction(chip) > 0 ? apa >> 8 : apa & 0xff) / APA_OF_2000_MAH;
}

static void tick(struct chip *chip, int64_t elapsed_us)
{
	struct onsemi *gauge = chip->state;
	uint16_t *registers = gauge->registers;

	if (!onsemi_is_operating(gauge))
		return;
	if (registers[CELL_VOLTAGE] < registers[EMPTY_VOLTAGE] && onsemi_direction(chip) < 0)
		registers[ITE_OFFSET] = MAX(registers[ITE_OFFSET], registers[ITE]);
	onsemi_track(chip, profile_curve(gauge), relative_apa(chip), elapsed_us);
	update(chip, gauge->charge_percent);
	lc709204f_log(chip, elapsed_us);
}

static void obey(struct chip *chip, uint8_t code, uint16_t value)
{
	struct lc709204f *self = chip->state;

	switch (code) {
	case PROFILE:
	case BEFORE_RSOC:
		seed(chip, self->samples_v[code == PROFILE ? 0 : value - RSOC_KEY]);
		break;
	case INITIAL_RSOC:
		seed(chip, chip->cell->measured_v);
		break;
	case RSOC:
		jump_to(chip, onsemi_percent_of_rsoc(value));
		break;
	default:
		if (code == POWER_MODE && value == MODE_TEST)
			lc709204f_enter_test_mode(chip);
		update(chip, self->gauge.charge_percent);
		return;
	}
	chip_count_reseed(chip);
}

static bool listens(struct chip *chip)
{
	return chip->now_us >= ((struct onsemi *)chip->state)->deaf_until_us &&
	       !lc709204f_nvm_is_busy(chip);
}

static int write_message(struct chip *chip, const uint8_t *bytes, size_t length)
{
	struct lc709204f *self = chip->state;
	uint16_t *registers = self->gauge.registers, status = registers[BATTERY_STATUS], value;
	int result = listens(chip) ? onsemi_take_message(chip, bytes, length) : NACK_ADDRESS;

	if (result != ONSEMI_TAKEN)
		return result;
	if (self->writer.entered || (registers[POWER_MODE] == MODE_TEST && bytes[0] <= 1)) {
		lc709204f_nvm_write(chip, bytes, length);
	} else if (onsemi_store(chip, bytes, length, &value)) {
		if (bytes[0] == BATTERY_STATUS) /* the host can only clear bits */
			registers[BATTERY_STATUS] = status & (value | STATUS_DISCHARGING);
		obey(chip, bytes[0], value);
	}
	return 0;
}

static int read_message(struct chip *chip, uint8_t *bytes, size_t length, bool repeated)
{
	const struct lc709204f *self = chip->state;

	if (!listens(chip))
		return NACK_ADDRESS;
	(self->writer.entered ? lc709204f_nvm_read : onsemi_read)(chip, bytes, length, repeated);
	return 0;
}

static bool interrupt(const struct chip *chip)
{
	return present_alarms(chip->state);
}

static void init(struct chip *chip)
{
	onsemi_init(chip->state, map);
}

#define SAG(number) \
	FIELD("sag" #number, SETTING_REAL, struct lc709204f, sags_v[(number)-1]), .unit = "V"

static const struct setting settings[] = {
	ONSEMI_SETTINGS,
	{ SAG(1) },
	{ SAG(2) },
	{ SAG(3) },
	{ SAG(4) },
	{ FIELD("user-id", SETTING_COUNT, struct lc709204f, user_id), .max = UINT32_MAX },
	{ FIELD("nvm-writable", SETTING_BOOL, struct lc709204f, nvm_writable) },
	{ FIELD("nvm-writes", SETTING_COUNT, struct lc709204f, nvm_writes) },
	{ FIELD("nvm-failures", SETTING_COUNT, struct lc709204f, nvm_failures) },
	{ FIELD("write-mode", SETTING_BOOL, struct lc709204f, writer.entered), .read_only = true },
	{ 0 },
};

const struct model lc709204f_model = {
	.name = "lc709204f",
	.address = ONSEMI_ADDRESS,
	.register_bits = 16,
	.state_size = sizeof(struct lc709204f),
	.settings = settings,
	.init = init,
	.power_on = power_on,
	.tick = tick,
	.write = write_message,
	.read = read_message,
	.interrupt = interrupt,
	.peek = onsemi_peek,
	.poke = onsemi_poke,
	.charge = onsemi_charge,
	.set_charge = set_charge,
};
