#include "sim/pack.h"

#include "base/macros.h"

#define REAL_PROTECTION_V 2.5

#define PACK(key, member, its_unit) \
	FIELD(key, SETTING_REAL, struct pack, member), .unit = (its_unit)

double pack_protection_v(const struct pack *pack)
{
	if (pack->protection_v != BY_PHYSICS)
		return pack->protection_v;
	return pack_is_real(pack) ? REAL_PROTECTION_V : 0;
}

static int set_protection(void *object, const char *text)
{
	static const struct setting field = { PACK("protection", protection_v, "V"), .max = 6 };

	return setting_set(&field, object, text);
}

static void get_protection(const void *object, FILE *out)
{
	fprintf(out, "%.9g", pack_protection_v(object));
}

const struct setting pack_settings[] = {
	{ FIELD("physics", SETTING_WORD, struct pack, physics), WORDS("ideal", "real") },
	{ FIELD("curve", SETTING_WORD, struct pack, curve), .words = curve_names },
	{ PACK("capacity", design_capacity_ah, "Ah"), .min = 0.001, .max = 100 },
	{ PACK("health", health_percent, "%"), .min = 1, .max = 150 },
	{ PACK("wear", wear_percent, "%"), .max = 50 },
	{ PACK("cycles", cycles, NULL), .max = 1e6 },
	{ PACK("resistance", resistance_ohm, "Ohm"), .min = 0.001, .max = 10 },
	{ PACK("temperature", temperature_c, "C"), .min = -60, .max = 150 },
	{ PACK("charge", charge_percent, "%"), .max = 100 },
	{ HOOK("protection", set_protection, get_protection) },
	{ FIELD("tripped", SETTING_BOOL, struct pack, tripped) },
	{ PACK("full-capacity", capacity_ah, "Ah"), .read_only = true },
	{ PACK("open-circuit", open_circuit_v, "V"), .read_only = true },
	{ PACK("voltage", voltage_v, "V"), .read_only = true },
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
		.protection_v = BY_PHYSICS,
	};
	pack_refresh(pack);
}

static void refresh_ideal(struct pack *pack)
{
	double cold = 1 + MAX(25 - pack->temperature_c, 0) / 25;

	pack->dynamics = (struct dynamics){ 0 };
	pack->charge_percent = MAX(pack->charge_percent, 0);
	pack->series_ohm = pack->resistance_ohm * cold * 100 / pack->health_percent;
	pack->open_circuit_v = curve_voltage_v(pack->curve, pack->charge_percent);
	pack->source_v = pack->open_circuit_v;
}

void pack_refresh(struct pack *pack)
{
	pack->capacity_ah = pack->design_capacity_ah * pack->health_percent / 100;
	if (pack_is_real(pack))
		dynamics_refresh(pack);
	else
		refresh_ideal(pack);
	pack->voltage_v = pack->tripped ? 0 : pack->source_v;
}

void pack_tick(struct pack *pack, double current_a, double ambient_c, int64_t elapsed_us)
{
	double moved_ah = current_a * elapsed_us / HOUR_US;
	double percent = 100 * moved_ah / pack->capacity_ah;
	double cycles = MAX(-percent, 0) / 100;

	if (pack_is_real(pack))
		dynamics_tick(pack, current_a, ambient_c, elapsed_us);
	pack->charge_percent = MIN(pack->charge_percent + percent, 100);
	pack->cycles += cycles;
	pack->health_percent = MAX(pack->health_percent - cycles * pack->wear_percent, 1);
	pack_refresh(pack);
}
