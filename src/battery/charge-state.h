/* Charging, discharging or neither: from the current, else from the flag, mains and the trend. */
#pragma once

#include "battery/supply.h"
#include "battery/trend.h"
#include "chips/driver.h"

/* Starts zeroed. */
struct charge_tracker {
	enum charge_state state;
	struct trend trend;
	enum mains mains;
	usec_t mains_since;
	usec_t settled_at; /* until then, the chip may not have noticed that mains changed */

	/* Another state must last for `hold` to be believed; each quick change lengthens it. */
	enum charge_state candidate;
	usec_t candidate_since, hold;
};

/* `drift_ppm` is how far the gauge's charge may now rise with no charger. */
void charge_tracker_update(struct charge_tracker *tracker, const struct battery_config *config,
			   const struct reading *reading, enum mains mains, int32_t drift_ppm,
			   usec_t now);

/* When another reading could change the state even if nothing else does; 0 for never. */
usec_t charge_tracker_deadline(const struct charge_tracker *tracker, usec_t now);
