#include "sim/curve.h"

#include <stddef.h>

#include "base/macros.h"

#define POINTS 14

const char *const curve_names[] = { "lco", "nmc", "lco-4.35", "lco-4.4", "lipo", NULL };

static const double percents[POINTS] = { 0, 1, 2.5, 5, 10, 20, 30, 40, 50, 60, 70, 80, 90, 100 };

/* clang-format off */
static const double volts[][POINTS] = {
	[CURVE_LCO] =
	{ 3.0, 3.30, 3.48, 3.60, 3.68, 3.74, 3.77, 3.79, 3.82, 3.87, 3.93, 4.00, 4.08, 4.19 },
	[CURVE_NMC] =
	{ 3.0, 3.15, 3.28, 3.38, 3.46, 3.55, 3.62, 3.68, 3.75, 3.84, 3.92, 4.00, 4.08, 4.19 },
	[CURVE_LCO_435] =
	{ 3.0, 3.31, 3.49, 3.61, 3.69, 3.75, 3.78, 3.82, 3.87, 3.94, 4.03, 4.12, 4.22, 4.34 },
	[CURVE_LCO_440] =
	{ 3.0, 3.31, 3.49, 3.61, 3.69, 3.75, 3.79, 3.83, 3.89, 3.97, 4.06, 4.16, 4.27, 4.39 },
	[CURVE_LIPO] =
	{ 3.0, 3.28, 3.46, 3.59, 3.67, 3.733, 3.766, 3.793, 3.828, 3.883, 3.945, 4.012, 4.09, 4.19 },
};
/* clang-format on */

static double look_up(const double *from, const double *to, double value)
{
	size_t i = 1;

	value = CLAMP(value, from[0], from[POINTS - 1]);
	while (value > from[i])
		i++;
	return to[i - 1] + (to[i] - to[i - 1]) * (value - from[i - 1]) / (from[i] - from[i - 1]);
}

double curve_voltage_v(enum curve curve, double percent)
{
	return look_up(percents, volts[curve], percent);
}

double curve_percent(enum curve curve, double open_circuit_v)
{
	return look_up(volts[curve], percents, open_circuit_v);
}

double curve_charge_voltage_v(enum curve curve)
{
	/* A full cell rests a little under the voltage that charged it. */
	return volts[curve][POINTS - 1] + 0.01;
}
