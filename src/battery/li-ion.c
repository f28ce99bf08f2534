#include "battery/li-ion.h"

#include "base/macros.h"

/* Cells for a higher charge voltage differ only above the start of the plateau. */
#define PLATEAU_UV (3700 * MILLI)
#define USUAL_FULL_UV (4200 * MILLI)

static const struct point curve[] = {
	{ 0, 3000 * MILLI },
	{ 1 * PERCENT, 3320 * MILLI },
	{ 3 * PERCENT, 3530 * MILLI },
	{ 6 * PERCENT, 3640 * MILLI },
	{ 11 * PERCENT, PLATEAU_UV },
	{ 25 * PERCENT, 3765 * MILLI },
	{ 50 * PERCENT, 3830 * MILLI },
	{ 80 * PERCENT, 4010 * MILLI },
	{ FULL_PPM, USUAL_FULL_UV },
};

static int32_t stretch(const struct battery_config *config, int32_t usual_uv)
{
	int64_t span_uv = MAX(config->charge_voltage_uv, USUAL_FULL_UV) - PLATEAU_UV;

	if (usual_uv <= PLATEAU_UV)
		return usual_uv;
	return PLATEAU_UV + (usual_uv - PLATEAU_UV) * span_uv / (USUAL_FULL_UV - PLATEAU_UV);
}

int32_t li_ion_resting_uv(const struct battery_config *config, int32_t charge_ppm)
{
	return stretch(config, interpolate(curve, ARRAY_SIZE(curve), charge_ppm));
}

int32_t li_ion_charge_ppm(const struct battery_config *config, int32_t resting_uv)
{
	struct point inverse[ARRAY_SIZE(curve)];

	for (size_t i = 0; i < ARRAY_SIZE(curve); i++)
		inverse[i] = (struct point){ stretch(config, curve[i].y), curve[i].x };
	return interpolate(inverse, ARRAY_SIZE(inverse), resting_uv);
}

int32_t li_ion_mean_uv(int32_t from_ppm, int32_t to_ppm)
{
	const int slices = 8;
	int32_t sum_uv = 0;

	for (int slice = 0; slice < slices; slice++) {
		int32_t middle_ppm =
			from_ppm + (to_ppm - from_ppm) * (2 * slice + 1) / (2 * slices);

		sum_uv += interpolate(curve, ARRAY_SIZE(curve), middle_ppm);
	}
	return sum_uv / slices;
}
