#include "chips/gg25l-taper.h"

#include "chips/gg25l-registers.h"

#define SOC_HOLD (99 * SOC_PERCENT)
#define TAPER_TERMINATIONS 3
#define CHARGER_TOLERANCE_UV (50 * MILLI)
#define RELAXATION_UV (100 * MILLI)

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
