#include "chips/gg25l-ends.h"

#include <string.h>

#include "chips/gg25l-registers.h"

#define BANDS_IN_RANGE 6 /* gives ST's 200 mV for a cell of 3.0 V to 4.2 V */

#define SOC_HOLD (99 * SOC_PERCENT)
#define TAPER_TERMINATIONS 3
#define CHARGER_TOLERANCE_UV (50 * MILLI)
#define RELAXATION_UV (100 * MILLI)

static int32_t band_uv(const struct battery_config *config)
{
	return MAX((config->charge_voltage_uv - config->empty_voltage_uv) / BANDS_IN_RANGE, 1);
}

bool gg25l_sag_note(struct gg25l_sag *sag, const struct battery_config *config, int32_t voltage_uv,
		    usec_t now)
{
	int32_t band = band_uv(config);
	int32_t depth_uv = CLAMP(config->empty_voltage_uv + band - voltage_uv, 0, band);

	if (now >= sag->slot_ends_at) {
		memmove(sag->least_uv + 1, sag->least_uv, (SAG_SLOTS - 1) * sizeof(*sag->least_uv));
		sag->least_uv[0] = depth_uv;
		sag->slot_ends_at = now + SAG_SLOT;
	}
	sag->least_uv[0] = MIN(sag->least_uv[0], depth_uv);
	return depth_uv > 0;
}

int32_t gg25l_early_empty(const struct gg25l_sag *sag, const struct battery_config *config,
			  int32_t charge_ppm)
{
	int32_t depth_uv = INT32_MAX;

	FOREACH (least_uv, sag->least_uv)
		depth_uv = MIN(depth_uv, *least_uv);
	return charge_ppm - divide_rounded((int64_t)charge_ppm * depth_uv, band_uv(config));
}

int32_t gg25l_learn_stranded(int32_t stranded_ppm, int32_t charge_ppm, int32_t shown_ppm)
{
	bool giving_out = shown_ppm < charge_ppm * 3 / 4;
	bool outlasted = charge_ppm < stranded_ppm - PERCENT;

	return giving_out ? charge_ppm : outlasted ? charge_ppm / 2 : stranded_ppm;
}

/* A time of 0 would mean that it is unknown. */
int32_t gg25l_usable_charge(int32_t stranded_ppm, int32_t charge_ppm, int32_t shown_ppm)
{
	return MIN(MAX(charge_ppm - stranded_ppm, PERCENT), shown_ppm);
}

uint16_t gg25l_end_of_charge(enum gg25l_taper *taper, const struct battery_config *config,
			     uint16_t soc, int32_t voltage_uv, int32_t current_ua)
{
	int32_t termination_ua = config->termination_current_ua;
	int32_t below_uv = config->charge_voltage_uv - voltage_uv;

	/* The coulomb counter may run on past full, and would then take a while to come back. */
	soc = MIN(soc, SOC_FULL);
	if (*taper == TAPER_ENDED && soc > SOC_HOLD)
		return soc;

	if (current_ua > termination_ua) {
		bool falling = below_uv <= CHARGER_TOLERANCE_UV &&
			       current_ua <= (int64_t)TAPER_TERMINATIONS * termination_ua;

		*taper = falling ? TAPER_FALLING : TAPER_NONE;
		return MIN(soc, SOC_HOLD);
	}

	bool ended = *taper == TAPER_FALLING && current_ua >= -termination_ua &&
		     below_uv <= RELAXATION_UV;

	*taper = ended ? TAPER_ENDED : TAPER_NONE;
	return ended ? SOC_FULL : soc;
}
