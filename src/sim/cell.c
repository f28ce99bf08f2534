#include "sim/cell.h"

#include <math.h>

#include "base/macros.h"

/* A charger that has finished starts again once the pack is this far under its voltage. */
#define RECHARGE_V 0.1

#define PACK(key, member, its_unit) \
	FIELD(key, SETTING_REAL, struct pack, member), .unit = (its_unit)
#define CELL(key, member, its_unit) \
	FIELD(key, SETTING_REAL, struct cell, member), .unit = (its_unit)

const struct setting pack_settings[] = {
	{ FIELD("curve", SETTING_WORD, struct pack, curve), .words = curve_names },
	{ PACK("capacity", design_capacity_ah, "Ah"), .min = 0.001, .max = 100 },
	{ PACK("health", health_percent, "%"), .min = 1, .max = 150 },
	{ PACK("wear", wear_percent, "%"), .max = 50 },
	{ PACK("cycles", cycles, NULL), .max = 1e6 },
	{ PACK("resistance", resistance_ohm, "Ohm"), .min = 0.001, .max = 10 },
	{ PACK("temperature", temperature_c, "C"), .min = -60, .max = 150 },
	{ PACK("charge", charge_percent, "%"), .max = 100 },
	{ FIELD("tripped", SETTING_BOOL, struct pack, tripped) },
	{ PACK("full-capacity", capacity_ah, "Ah"), .read_only = true },
	{ PACK("open-circuit", open_circuit_v, "V"), .read_only = true },
	{ PACK("voltage", voltage_v, "V"), .read_only = true },
	{ 0 },
};

const struct setting cell_settings[] = {
	{ CELL("ambient", ambient_c, "C"), .min = -60, .max = 150 },
	{ CELL("load", load_a, "A"), .max = 50 },
	{ CELL("burst", burst_a, "A"), .max = 50 },
	{ FIELD("burst-time", SETTING_TIME, struct cell, burst_time_us) },
	{ FIELD("burst-gap", SETTING_TIME, struct cell, burst_gap_us) },
	{ FIELD("seed", SETTING_COUNT, struct cell, seed) },
	{ FIELD("charger", SETTING_BOOL, struct cell, charger) },
	{ CELL("charger-current", charger_current_a, "A"), .max = 50 },
	{ CELL("charger-voltage", charger_voltage_v, "V"), .max = 6 },
	{ CELL("termination", termination_a, "A"), .max = 50 },
	{ FIELD("charged", SETTING_BOOL, struct cell, charged), .read_only = true },
	{ CELL("current", current_a, "A"), .read_only = true },
	{ CELL("voltage", voltage_v, "V"), .read_only = true },
	{ 0 },
};

void pack_init(struct pack *pack)
{
	*pack = (struct pack){
		.design_capacity_ah = 2,
		.health_percent = 100,
		.resistance_ohm = 0.1,
		.temperature_c = 25,
		.charge_percent = 80,
	};
	pack_refresh(pack);
}

void cell_init(struct cell *cell)
{
	*cell = (struct cell){
		.ambient_c = 25,
		.burst_time_us = 20 * SECOND_US,
		.burst_gap_us = MINUTE_US,
		.seed = 1,
		.charger_current_a = 1,
		.termination_a = 0.1,
	};
}

bool cell_is_live(const struct cell *cell)
{
	return cell->pack && !cell->pack->tripped;
}

void pack_refresh(struct pack *pack)
{
	double cold = 1 + MAX(25 - pack->temperature_c, 0) / 25;

	pack->capacity_ah = pack->design_capacity_ah * pack->health_percent / 100;
	pack->present_resistance_ohm = pack->resistance_ohm * cold * 100 / pack->health_percent;
	pack->open_circuit_v = curve_voltage_v(pack->curve, pack->charge_percent);
	pack->voltage_v = pack->tripped ? 0 : pack->open_circuit_v;
}

/* The load has the first call on the charger. The pack gets the rest, up to the set voltage. */
static double charging_current_a(struct cell *cell, double load_a)
{
	const struct pack *pack = cell->pack;
	double limit_v = cell->charger_voltage_v > 0 ? cell->charger_voltage_v
						     : curve_charge_voltage_v(pack->curve);
	double headroom_v = limit_v - pack->open_circuit_v;
	double taper_a = headroom_v / pack->present_resistance_ohm;
	double spare_a = cell->charger_current_a - load_a;

	if (taper_a <= cell->termination_a || pack->charge_percent >= 100)
		cell->charged = true;
	else if (headroom_v > RECHARGE_V)
		cell->charged = false;
	return MIN(spare_a, cell->charged ? 0 : taper_a);
}

void cell_refresh(struct cell *cell)
{
	struct pack *pack = cell->pack;
	double load_a = cell->load_a + (cell->bursting ? cell->burst_a : 0);

	cell->current_a = cell->voltage_v = 0;
	cell->charged &= cell->charger && cell_is_live(cell);
	if (!cell_is_live(cell))
		return;

	pack_refresh(pack);
	cell->current_a = cell->charger ? charging_current_a(cell, load_a) : -load_a;
	if (pack->charge_percent <= 0)
		cell->current_a = MAX(cell->current_a, 0);
	pack->voltage_v = MAX(pack->voltage_v + cell->current_a * pack->present_resistance_ohm, 0);
	cell->voltage_v = pack->voltage_v;
}

static void pack_move(struct pack *pack, double moved_ah)
{
	double percent = 100 * moved_ah / pack->capacity_ah;
	double cycles = MAX(-percent, 0) / 100;

	pack->charge_percent = CLAMP(pack->charge_percent + percent, 0, 100);
	pack->cycles += cycles;
	pack->health_percent = MAX(pack->health_percent - cycles * pack->wear_percent, 1);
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
			MAX(llround(2 * random_unit(&cell->seed) * mean_us / SECOND_US),
			    cell->bursting) *
			SECOND_US;
	}
}

void cell_tick(struct cell *cell, int64_t elapsed_us)
{
	cell->moved_ah = cell->current_a * elapsed_us / HOUR_US;
	if (cell->pack)
		pack_move(cell->pack, cell->moved_ah);
	if (cell->burst_a > 0)
		run_bursts(cell, elapsed_us);
	cell_refresh(cell);
}
