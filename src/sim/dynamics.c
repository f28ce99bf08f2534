/* The constants are fitted to published discharges of LiCoO2 cells and of 18650 cells. */
#include "sim/dynamics.h"

#include <math.h>

#include "base/macros.h"
#include "sim/pack.h"

/* How the pack's resistance is shared out, and how fast each share answers a change of load. */
#define SERIES_SHARE 0.5
#define FAST_SHARE 0.3
#define FAST_US (10 * SECOND_US)
#define SLOW_SHARE 0.2
#define SLOW_US (2 * MINUTE_US)
#define DIFFUSION_US (5 * MINUTE_US)

/* Cold acts by Arrhenius's law, with these activation energies over the gas constant. */
#define RESISTANCE_ACTIVATION_K 2000
#define DIFFUSION_ACTIVATION_K 3500
#define ZERO_CELSIUS_K 273.15
#define REFERENCE_C 25
/* Age acts as this power of the health. */
#define RESISTANCE_AGEING (-0.7)
#define DIFFUSION_AGEING (-1.5)

/* Each curve ends at about this slope, and keeps it while a charger overfills the surface. */
#define OVERFULL_V_PER_PERCENT 0.011

/* A 2 Ah cell settles 20 K over its surroundings for each watt. A larger one cools better. */
#define THERMAL_K_AH_PER_W 40
#define THERMAL_US (15 * MINUTE_US)
#define HOTTEST_C 150

struct chemistry {
	double lag_percent;	       /* of the surface charge, at 1C, new and at 25 °C */
	double knee_percent;	       /* the charge around which a load rounds the knee off */
	double rounding;	       /* how much wider each point of lag makes the knee */
	double collapse_v_per_percent; /* the slope of the curve under 0 % */
};

static const struct chemistry *chemistry_of(const struct pack *pack)
{
	static const struct chemistry cobalt = { 2.0, 14, 0.28, 3.0 },
				      nickel = { 9.0, 4, 0.2, 0.25 };

	return pack->curve == CURVE_NMC ? &nickel : &cobalt;
}

/* How many times its value in a new pack at 25 °C a resistance or a lag has become. */
static double hindrance(const struct pack *pack, double activation_k, double ageing)
{
	double coldness =
		1 / (pack->temperature_c + ZERO_CELSIUS_K) - 1 / (REFERENCE_C + ZERO_CELSIUS_K);

	return exp(activation_k * coldness + ageing * log(pack->health_percent / 100));
}

/* The open-circuit curve, carried on past both of its ends. */
static double extended_curve_v(const struct pack *pack, double percent)
{
	double voltage_v = curve_voltage_v(pack->curve, percent);

	if (percent < 0)
		return MAX(voltage_v + percent * chemistry_of(pack)->collapse_v_per_percent, 0);
	return voltage_v + MAX(percent - 100, 0) * OVERFULL_V_PER_PERCENT;
}

/*
 * An electrode does not empty evenly: the more its surface lags, the sooner its first particles
 * run out. That stretches the foot of the curve over a wider span of charge.
 */
static double surface_v(const struct pack *pack)
{
	double lead = pack->dynamics.lead_percent;
	double percent = pack->charge_percent + lead;
	double width = 1 + chemistry_of(pack)->rounding * MAX(-lead, 0);
	double knee = chemistry_of(pack)->knee_percent;
	double left = MAX(percent, 0);

	return extended_curve_v(pack, percent * (left + knee) / (left + knee * width));
}

void dynamics_refresh(struct pack *pack)
{
	pack->open_circuit_v = extended_curve_v(pack, pack->charge_percent);
	pack->source_v = MAX(surface_v(pack) + pack->dynamics.fast_v + pack->dynamics.slow_v, 0);
	pack->series_ohm = SERIES_SHARE * pack->resistance_ohm *
			   hindrance(pack, RESISTANCE_ACTIVATION_K, RESISTANCE_AGEING);
}

static void relax(double *value, double goal, int64_t elapsed_us, int64_t time_constant_us)
{
	/* Denormal numbers are slow. */
	if (fabs(*value - goal) < 1e-9)
		*value = goal;
	else
		*value = goal + (*value - goal) * exp(-(double)elapsed_us / time_constant_us);
}

void dynamics_tick(struct pack *pack, double current_a, double ambient_c, int64_t elapsed_us)
{
	struct dynamics *dynamics = &pack->dynamics;
	double settled_drop_v = current_a * pack->series_ohm / SERIES_SHARE;
	double settled_lead = chemistry_of(pack)->lag_percent * current_a / pack->capacity_ah *
			      hindrance(pack, DIFFUSION_ACTIVATION_K, DIFFUSION_AGEING);
	double heat_w = MAX(current_a * (pack->voltage_v - pack->open_circuit_v), 0);
	double settled_c = ambient_c + heat_w * THERMAL_K_AH_PER_W / pack->design_capacity_ah;

	relax(&dynamics->fast_v, FAST_SHARE * settled_drop_v, elapsed_us, FAST_US);
	relax(&dynamics->slow_v, SLOW_SHARE * settled_drop_v, elapsed_us, SLOW_US);
	relax(&dynamics->lead_percent, settled_lead, elapsed_us, DIFFUSION_US);
	relax(&pack->temperature_c, settled_c, elapsed_us, THERMAL_US);
	pack->temperature_c = MIN(pack->temperature_c, HOTTEST_C);
}
