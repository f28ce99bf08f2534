/* The Fairchild FFG1040: its supply, its options and its back door. */
#include "sim/models/ffg1040.h"

#include "base/macros.h"

static void init(struct chip *chip)
{
	struct ffg1040 *g = chip->state;

	g->chip = chip;
	g->sense_ohm = 0.005;
	g->thermistor = true;
	g->thermistor_b = 3435;
	g->wake_us = 50 * MILLISECOND_US;
	g->start_us = 250 * MILLISECOND_US;
	g->heartbeat_us = MINUTE_US;
	g->relay_reads = 2;
}

/* Firmware ran once, before the host started. */
static void power_on(struct chip *chip)
{
	struct ffg1040 *g = chip->state;

	ffg1040_enter(chip, STATE_SHUTDOWN);
	if (g->firmware && !g->has_run && cell_is_live(chip->cell))
		ffg1040_start_as_firmware(chip);
	g->has_run = true;
}

static void battery_changed(struct chip *chip)
{
	const struct ffg1040 *g = chip->state;

	if (!g->system_powered)
		ffg1040_enter(chip, STATE_SHUTDOWN);
}

static bool interrupt(const struct chip *chip)
{
	const struct ffg1040 *g = chip->state;

	return (g->regs[SOC_INTERRUPTS] & ~g->regs[SOC_INTERRUPT_MASKS]) || ffg1040_holds_bus(chip);
}

static double charge(const struct chip *chip)
{
	const struct ffg1040 *g = chip->state;

	return g->estimate.usoc;
}

static void set_charge(struct chip *chip, double percent)
{
	struct ffg1040 *g = chip->state;

	if (g->state != STATE_GAUGING || g->hung)
		return;
	ffg1040_set_rsoc(g, percent);
	ffg1040_show_estimate(g);
}

static bool peek(const struct chip *chip, uint8_t reg, uint16_t *ret)
{
	const struct ffg1040 *g = chip->state;

	*ret = g->regs[reg];
	return true;
}

/* A dump can only have come from a chip that was awake, and a charge from one that gauged. */
static bool poke(struct chip *chip, uint8_t reg, uint16_t value)
{
	struct ffg1040 *g = chip->state;
	struct estimate *e = &g->estimate;
	bool is_charge = reg == FG_RSOC || reg == FG_USOC;

	if (g->state < STATE_IDLE)
		ffg1040_enter(chip, STATE_IDLE);
	if (is_charge && value && g->state == STATE_IDLE && cell_is_live(chip->cell)) {
		ffg1040_enter(chip, STATE_GAUGING);
		e->voltage_v = chip->cell->voltage_v;
		e->capacity_ah = chip->pack->capacity_ah;
	}
	g->regs[reg] = value;
	if (reg == FG_RSOC)
		ffg1040_set_rsoc(g, MIN(value, 100));
	else if (reg == FG_USOC)
		e->usoc = e->usoc_goal = value;
	else if (reg == FG_FULL_CHARGE_CAPACITY_NOM)
		e->capacity_ah = value / 1e3;
	else if (reg == FG_CYCLE_COUNT)
		e->cycles = value;
	else if (reg == FG_R0_NOM)
		e->resistance_ohm = value * layout_of(g)->resistance_ohm;
	return true;
}

static int cause_event(void *object, const char *text)
{
	enum {
		WATCHDOG,
		LIMIT_CHECK,
		LEARN,
		FIRMWARE
	};
	static const char *const events[] = { "watchdog", "limit-check", "learn", "firmware",
					      NULL };
	struct ffg1040 *g = object;
	int event = 0;

	TRY(parse_word(text, events, &event));
	if (!g->has_run)
		return refuse("only a chip that has been added takes an event");
	if (event == FIRMWARE && cell_is_live(g->chip->cell)) {
		ffg1040_start_as_firmware(g->chip);
		return 0;
	}
	if (g->state != STATE_GAUGING || !cell_is_live(g->chip->cell))
		return refuse("the chip is not gauging");
	if (event == WATCHDOG) {
		g->hung = true;
		g->regs[SOC_INTERRUPTS] |= INT_WATCHDOG;
	} else if (event == LIMIT_CHECK) {
		ffg1040_fail_limit(g->chip, LIMIT_VOLTAGE);
	} else {
		ffg1040_learn_at_once(g->chip);
	}
	return 0;
}

static int raise_interrupts(void *object, const char *text)
{
	struct ffg1040 *g = object;
	uint64_t bits = 0;

	TRY(parse_count(text, UINT16_MAX, &bits));
	if (g->state < STATE_IDLE)
		return refuse("the chip is not awake");
	g->regs[SOC_INTERRUPTS] |= bits;
	return 0;
}

#define OPTION(key, kind, member) FIELD(key, SETTING_##kind, struct ffg1040, member)

static const struct setting settings[] = {
	{ OPTION("sense-resistor", REAL, sense_ohm), .unit = "Ohm", .min = 0.003, .max = 0.020 },
	{ OPTION("thermistor", BOOL, thermistor) },
	{ OPTION("thermistor-b", REAL, thermistor_b), .unit = "K", .min = 1000, .max = 10000 },
	{ OPTION("supply", WORD, system_powered), WORDS("battery", "system") },
	{ OPTION("firmware", BOOL, firmware) },
	{ OPTION("source", WORD, firmware_source), WORDS("die", "thermistor", "host") },
	{ OPTION("inactivity", TIME, firmware_inactivity_us) },
	{ OPTION("layout", WORD, layout), WORDS("big", "little") },
	{ OPTION("wake", WORD, write_wakes), WORDS("read", "any") },
	{ OPTION("after-reset", WORD, reset_wakes), WORDS("shutdown", "ready") },
	{ OPTION("bursts", WORD, bursts_increment), WORDS("repeat", "increment") },
	{ OPTION("thresholds", WORD, signed_thresholds), WORDS("unsigned", "signed") },
	{ OPTION("usoc-rises", WORD, usoc_needs_input), WORDS("current", "input") },
	{ OPTION("captive", WORD, captive_takes_charge), WORDS("learning", "all") },
	{ OPTION("wake-time", TIME, wake_us) },
	{ OPTION("start-time", TIME, start_us) },
	{ OPTION("heartbeat", TIME, heartbeat_us) },
	{ OPTION("relay-reads", COUNT, relay_reads), .max = 1000 },
	{ HOOK("event", cause_event, NULL) },
	{ HOOK("raise", raise_interrupts, NULL) },
	{ OPTION("state", WORD, state), .read_only = true,
	  WORDS("shutdown", "waking", "idle", "hibernate", "starting", "gauging") },
	{ OPTION("polling", BOOL, master.polling), .read_only = true },
	{ OPTION("starts", COUNT, starts), .read_only = true },
	{ OPTION("restores", COUNT, restores), .read_only = true },
	{ OPTION("polls", COUNT, polls), .read_only = true },
	{ 0 },
};

const struct model ffg1040_model = {
	.name = "ffg1040",
	.address = 0x38,
	.register_bits = 16,
	.state_size = sizeof(struct ffg1040),
	.settings = settings,
	.init = init,
	.power_on = power_on,
	.battery_changed = battery_changed,
	.tick = ffg1040_tick,
	.write = ffg1040_write,
	.read = ffg1040_read,
	.interrupt = interrupt,
	.holds_bus = ffg1040_holds_bus,
	.peek = peek,
	.poke = poke,
	.charge = charge,
	.set_charge = set_charge,
};
