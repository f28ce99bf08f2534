/* The correction that ST leaves to the host at the end of a charge. */
#pragma once

#include "config/settings.h"

enum gg25l_taper {
	TAPER_NONE,
	TAPER_FALLING, /* at the charge voltage, and near the termination current */
	TAPER_ENDED,
};

/* Moves `taper` on. Returns REG_SOC held at 99 % until the charge ends, and 100 % as it does. */
uint16_t gg25l_end_of_charge(enum gg25l_taper *taper, const struct battery_config *config,
			     uint16_t soc, int32_t voltage_uv, int32_t current_ua);
