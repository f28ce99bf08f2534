/* onsemi's LC709203F, after its datasheet. Where that gives a range of times, the worst is used. */
#include "base/macros.h"
#include "sim/models/onsemi.h"

#define AUTO_SLEEP_US (1200 * MILLISECOND_US)
#define APA_OF_2000_MAH 0x2d
#define WAKE_UP_US 400
#define WAKE_RETENTION_US (500 * MILLISECOND_US)

enum {
	PACKAGE_QH,
	PACKAGE_XE
};

struct lc709203f {
	struct onsemi gauge;
	int package;
	uint64_t code;

	int64_t auto_sleep_us;	/* 0 if it is not going to */
	int64_t awake_until_us; /* for the interface, in sleep mode */
	double highest_v;	/* since the reset */
	bool was_charged;
	bool rsoc_low, voltage_low;
};

static const struct onsemi_register map[ONSEMI_CODES] = {
	[BEFORE_RSOC] = { WRITE, 0, RSOC_KEY, RSOC_KEY },
	[THERMISTOR_B] = { READ_WRITE, 0x0d34, 0, 0xffff },
	[INITIAL_RSOC] = { WRITE, 0, RSOC_KEY, RSOC_KEY },
	[CELL_TEMPERATURE] = { READ_WRITE, 0x0ba6, 0x09e4, 0x0d04 },
	[CELL_VOLTAGE] = { READ, 0, 0, 0 },
	[CURRENT_DIRECTION] = { READ_WRITE, 0, 0, 1 },
	[APA] = { READ_WRITE, 0, 0, 0xff },
	[APT] = { READ_WRITE, 0x001e, 0, 0xffff },
	[RSOC] = { READ_WRITE, 0, 0, 100 },
	[ITE] = { READ, 0, 0, 0 },
	[IC_VERSION] = { READ, 0x2717, 0, 0 },
	[PROFILE] = { READ_WRITE, 0, 0, 1 },
	[ALARM_LOW_RSOC] = { READ_WRITE, 8, 0, 100 },
	[ALARM_LOW_VOLTAGE] = { READ_WRITE, 0, 0, 0xffff },
	[POWER_MODE] = { READ_WRITE, MODE_OPERATE, MODE_OPERATE, MODE_SLEEP },
	[STATUS_BIT] = { READ_WRITE, 0, 0, 1 },
	[PROFILE_CODE] = { READ, 0, 0, 0 },
};

static enum curve profile_curve(const struct onsemi *gauge)
{
	static const struct {
		uint16_t code;
		enum curve curves[2];
	} parts[] = {
		{ 0x0301, { CURVE_LCO_435, CURVE_LCO } },
		{ 0x0601, { CURVE_LCO_435, CURVE_LCO } },
		{ 0x0504, { CURVE_LCO, CURVE_LCO } },
		{ 0x0706, { CURVE_LCO_440, CURVE_LCO_435 } },
	};

	FOREACH (part, parts)
		if (part->code == gauge->registers[PROFILE_CODE])
			return part->curves[gauge->registers[PROFILE] & 1];
	return CURVE_LCO;
}

/* An alarm starts under its threshold and ends over it. */
static bool is_low(bool was_low, uint16_t value, uint16_t threshold)
{
	return threshold > 0 && (value < threshold || (was_low && value == threshold));
}

static void set_charge(struct chip *chip, double percent)
{
	struct lc709203f *self = chip->state;
	const uint16_t *registers = self->gauge.registers;

	onsemi_show_charge(&self->gauge, percent, 0);
	if (onsemi_is_operating(&self->gauge))
		onsemi_measure(chip);
	self->rsoc_low = is_low(self->rsoc_low, registers[RSOC], registers[ALARM_LOW_RSOC]);
	self->voltage_low =
		is_low(self->voltage_low, registers[CELL_VOLTAGE], registers[ALARM_LOW_VOLTAGE]);
}

static void seed(struct chip *chip, double voltage_v)
{
	set_charge(chip, curve_percent(profile_curve(chip->state), voltage_v));
}

/* What follows both a power-on reset and a write of the profile. */
static void initialise(struct chip *chip)
{
	struct lc709203f *self = chip->state;

	onsemi_start_initialisation(chip);
	self->gauge.registers[POWER_MODE] = MODE_OPERATE;
	self->auto_sleep_us =
		self->package == PACKAGE_XE ? self->gauge.deaf_until_us + AUTO_SLEEP_US : 0;
	chip_tick_at(chip, self->auto_sleep_us);
	self->highest_v = chip->cell->measured_v;
	self->was_charged = chip->cell->current_a > 0;
	self->rsoc_low = self->voltage_low = false;
	seed(chip, chip->cell->measured_v);
}

static void power_on(struct chip *chip)
{
	struct lc709203f *self = chip->state;

	onsemi_power_on(chip);
	self->gauge.registers[PROFILE_CODE] = self->code;
	self->awake_until_us = 0;
	initialise(chip);
}

static void tick(struct chip *chip, int64_t elapsed_us)
{
	struct lc709203f *self = chip->state;

	self->was_charged |= chip->cell->current_a > 0;
	if (onsemi_is_operating(&self->gauge)) {
		double relative_apa = (double)self->gauge.registers[APA] / APA_OF_2000_MAH;

		self->highest_v = MAX(self->highest_v, chip->cell->measured_v);
		onsemi_track(chip, profile_curve(&self->gauge), relative_apa, elapsed_us);
		set_charge(chip, self->gauge.charge_percent);
	}
	if (self->auto_sleep_us && chip->now_us >= self->auto_sleep_us) {
		self->auto_sleep_us = 0;
		self->gauge.registers[POWER_MODE] = MODE_SLEEP;
	}
	chip_tick_at(chip, self->auto_sleep_us);
}

/* In sleep mode, the START that wakes the interface is itself missed. */
static bool listens(struct chip *chip)
{
	struct lc709203f *self = chip->state;

	if (!onsemi_is_operating(&self->gauge) && chip->now_us >= self->awake_until_us)
		self->gauge.deaf_until_us = chip->now_us + WAKE_UP_US;
	return chip->now_us >= self->gauge.deaf_until_us;
}

static void stop(struct chip *chip)
{
	((struct lc709203f *)chip->state)->awake_until_us = chip->now_us + WAKE_RETENTION_US;
}

static void obey(struct chip *chip, uint8_t code, uint16_t value)
{
	struct lc709203f *self = chip->state;

	if (code == BEFORE_RSOC || code == INITIAL_RSOC || code == RSOC || code == PROFILE)
		chip_count_reseed(chip);
	if (code == BEFORE_RSOC && self->was_charged)
		chip_forbid(chip, "Before RSOC after the cell has been charged");

	if (code == PROFILE)
		initialise(chip);
	else if (code == BEFORE_RSOC || code == INITIAL_RSOC)
		seed(chip, code == BEFORE_RSOC ? self->highest_v : chip->cell->measured_v);
	else
		set_charge(chip, code == RSOC ? onsemi_percent_of_rsoc(value)
					      : self->gauge.charge_percent);
}

static int write_message(struct chip *chip, const uint8_t *bytes, size_t length)
{
	int result = listens(chip) ? onsemi_take_message(chip, bytes, length) : NACK_ADDRESS;
	uint16_t value;

	if (result != ONSEMI_TAKEN)
		return result;
	if (onsemi_store(chip, bytes, length, &value))
		obey(chip, bytes[0], value);
	return 0;
}

static int read_message(struct chip *chip, uint8_t *bytes, size_t length, bool repeated)
{
	if (!listens(chip))
		return NACK_ADDRESS;
	onsemi_read(chip, bytes, length, repeated);
	return 0;
}

static bool interrupt(const struct chip *chip)
{
	const struct lc709203f *self = chip->state;

	return onsemi_is_operating(&self->gauge) && (self->rsoc_low || self->voltage_low);
}

static void init(struct chip *chip)
{
	struct lc709203f *self = chip->state;

	onsemi_init(&self->gauge, map);
	self->code = 0x0301;
}

static const struct setting settings[] = {
	ONSEMI_SETTINGS,
	{ FIELD("package", SETTING_WORD, struct lc709203f, package), WORDS("qh", "xe") },
	{ FIELD("code", SETTING_COUNT, struct lc709203f, code), .max = 0xffff },
	{ 0 },
};

const struct model lc709203f_model = {
	.name = "lc709203f",
	.address = ONSEMI_ADDRESS,
	.register_bits = 16,
	.state_size = sizeof(struct lc709203f),
	.settings = settings,
	.init = init,
	.power_on = power_on,
	.tick = tick,
	.write = write_message,
	.read = read_message,
	.stop = stop,
	.interrupt = interrupt,
	.peek = onsemi_peek,
	.poke = onsemi_poke,
	.charge = onsemi_charge,
	.set_charge = set_charge,
};
