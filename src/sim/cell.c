#include "sim/cell.h"

#include <inttypes.h>
#include <math.h>

#include "base/macros.h"

/* A charger that has finished starts again once the pack is this far under its voltage. */
#define RECHARGE_V 0.1

#define REAL_NOISE_V 0.003
/* The measured current gets a milliampere of noise for each millivolt. */
#define NOISE_A_PER_V 1

#define CELL(key, member, its_unit) \
	FIELD(key, SETTING_REAL, struct cell, member), .unit = (its_unit)

static int set_seed(void *object, const char *text)
{
	struct cell *cell = object;

	TRY(parse_count(text, UINT64_MAX, &cell->seed));
	cell->burst_state = cell->seed;
	return 0;
}

static void get_seed(const void *object, FILE *out)
{
	fprintf(out, "%" PRIu64, ((const struct cell *)object)->seed);
}

static double noise_v(const struct cell *cell)
{
	if (cell->noise_v != BY_PHYSICS)
		return cell->noise_v;
	return pack_is_real(cell->pack) ? REAL_NOISE_V : 0;
}

static int set_noise(void *object, const char *text)
{
	static const struct setting field = { CELL("noise", noise_v, "V"), .max = 1 };

	return setting_set(&field, object, text);
}

static void get_noise(const void *object, FILE *out)
{
	fprintf(out, "%.9g", noise_v(object));
}

const struct setting cell_settings[] = {
	{ CELL("ambient", ambient_c, "C"), .min = -60, .max = 150 },
	{ CELL("load", load_a, "A"), .max = 50 },
	{ CELL("power", load_w, "W"), .max = 200 },
	{ CELL("burst", burst_a, "A"), .max = 50 },
	{ CELL("burst-power", burst_w, "W"), .max = 200 },
	{ FIELD("burst-time", SETTING_TIME, struct cell, burst_time_us) },
	{ FIELD("burst-gap", SETTING_TIME, struct cell, burst_gap_us) },
	{ HOOK("seed", set_seed, get_seed) },
	{ HOOK("noise", set_noise, get_noise) },
	{ CELL("brownout", brownout_v, "V"), .max = 6 },
	{ FIELD("browned-out", SETTING_BOOL, struct cell, browned_out), .read_only = true },
	{ FIELD("charger", SETTING_BOOL, struct cell, charger) },
	{ CELL("charger-current", charger_current_a, "A"), .max = 50 },
	{ CELL("charger-voltage", charger_voltage_v, "V"), .max = 6 },
	{ CELL("termination", termination_a, "A"), .max = 50 },
	{ FIELD("charged", SETTING_BOOL, struct cell, charged), .read_only = true },
	{ CELL("current", current_a, "A"), .read_only = true },
	{ CELL("voltage", voltage_v, "V"), .read_only = true },
	{ 0 },
};

void cell_init(struct cell *cell)
{
	*cell = (struct cell){
		.ambient_c = 25,
		.burst_time_us = 20 * SECOND_US,
		.burst_gap_us = MINUTE_US,
		.noise_v = BY_PHYSICS,
		.seed = 1,
		.burst_state = 1,
		.charger_current_a = 1,
		.termination_a = 0.1,
	};
}

bool cell_is_live(const struct cell *cell)
{
	return cell->pack && !cell->pack->tripped;
}

/* The part of the load that is a constant current. */
static double constant_current_a(const struct cell *cell)
{
	return cell->browned_out ? 0 : cell->load_a + (cell->bursting ? cell->burst_a : 0);
}

/* The part of the load that is a constant power. */
static double constant_power_w(const struct cell *cell)
{
	return cell->browned_out ? 0 : cell->load_w + (cell->bursting ? cell->burst_w : 0);
}

static double charger_limit_v(const struct cell *cell)
{
	if (cell->charger_voltage_v > 0)
		return cell->charger_voltage_v;
	return curve_charge_voltage_v(cell->pack ? cell->pack->curve : CURVE_LCO);
}

/*
 * The current of the whole load. Its constant power P sags the voltage that it is drawn at, so
 * V = U - R P / V, where U is the voltage without it. A load that asks for more than the pack can
 * give gets the most that there is, at half of U.
 */
static double load_current_a(const struct cell *cell)
{
	const struct pack *pack = cell->pack;
	double current_a = constant_current_a(cell), power_w = constant_power_w(cell);
	double supplied_a = cell->charger ? cell->charger_current_a : 0;
	double unloaded_v, discriminant;

	if (power_w == 0)
		return current_a;

	unloaded_v = MAX(pack->source_v + (supplied_a - current_a) * pack->series_ohm, 0);
	discriminant = MAX(unloaded_v * unloaded_v - 4 * pack->series_ohm * power_w, 0);
	return current_a + (unloaded_v - sqrt(discriminant)) / (2 * pack->series_ohm);
}

bool cell_charger_carries_load(const struct cell *cell)
{
	if (!cell->charger || cell->charger_current_a == 0)
		return false;
	if (cell_is_live(cell))
		return cell->charger_current_a >= load_current_a(cell);
	return cell->charger_current_a >=
	       constant_current_a(cell) + constant_power_w(cell) / charger_limit_v(cell);
}

/* The load has the first call on the charger. The pack gets the rest, up to the set voltage. */
static double charging_current_a(struct cell *cell, double load_a)
{
	const struct pack *pack = cell->pack;
	double headroom_v = charger_limit_v(cell) - pack->source_v;
	double taper_a = headroom_v / pack->series_ohm;
	double spare_a = cell->charger_current_a - load_a;

	if (taper_a <= cell->termination_a || pack->charge_percent >= 100)
		cell->charged = true;
	else if (headroom_v > RECHARGE_V)
		cell->charged = false;
	return MIN(spare_a, cell->charged ? 0 : taper_a);
}

/* The noise depends on the seed and the second alone, and not on how time was advanced. */
static void measure(struct cell *cell)
{
	double deviation_v = noise_v(cell);
	uint64_t state = (cell->seed << 32) + cell->age_us / SECOND_US;

	cell->measured_v = cell->voltage_v;
	cell->measured_a = cell->current_a;
	if (deviation_v == 0)
		return;
	cell->measured_v = MAX(cell->voltage_v + deviation_v * random_normal(&state), 0);
	cell->measured_a += deviation_v * NOISE_A_PER_V * random_normal(&state);
}

/* Works out the current and the voltages, given a pack whose derived values are up to date. */
static void solve(struct cell *cell)
{
	struct pack *pack = cell->pack;
	double load_a;

	cell->current_a = cell->voltage_v = cell->measured_a = cell->measured_v = 0;
	cell->charged &= cell->charger && cell_is_live(cell);
	if (!cell_is_live(cell))
		return;

	load_a = load_current_a(cell);
	cell->current_a = cell->charger ? charging_current_a(cell, load_a) : -load_a;
	if (pack_is_real(pack)) /* no load draws more than a short circuit */
		cell->current_a = MAX(cell->current_a, -pack->source_v / pack->series_ohm);
	else if (pack->charge_percent <= 0)
		cell->current_a = MAX(cell->current_a, 0);
	pack->voltage_v = MAX(pack->source_v + cell->current_a * pack->series_ohm, 0);
	cell->voltage_v = pack->voltage_v;
	measure(cell);
}

void cell_refresh(struct cell *cell)
{
	if (cell->pack)
		pack_refresh(cell->pack);
	solve(cell);
}

/* Bursts and gaps last from nothing to twice their mean. */
static void run_bursts(struct cell *cell, int64_t elapsed_us)
{
	cell->burst_left_us -= elapsed_us;
	while (cell->burst_left_us <= 0) {
		int64_t mean_us;

		cell->bursting = !cell->bursting;
		mean_us = cell->bursting ? cell->burst_time_us : cell->burst_gap_us;
		cell->burst_left_us +=
			MAX(llround(2 * random_unit(&cell->burst_state) * mean_us / SECOND_US),
			    cell->bursting) *
			SECOND_US;
	}
}

void cell_tick(struct cell *cell, int64_t elapsed_us)
{
	cell->moved_ah = cell->current_a * elapsed_us / HOUR_US;
	if (cell->pack)
		pack_tick(cell->pack, cell->current_a, cell->ambient_c, elapsed_us);
	if (cell->burst_a > 0 || cell->burst_w > 0)
		run_bursts(cell, elapsed_us);
	cell->age_us += elapsed_us;
	solve(cell);
}
