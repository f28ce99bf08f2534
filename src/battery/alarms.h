/* Which alarms are active, from the values and the chip's flags, and where to interrupt next. */
#pragma once

#include "battery/usable.h"
#include "chips/reading.h"
#include "config/settings.h"

struct alarms {
	uint32_t active; /* BIT(enum alarm) */
	uint32_t events; /* of those, the ones that have no condition to end them */
	usec_t events_until;
	int32_t thresholds[ALARM_THRESHOLD_COUNT]; /* for struct host */
};

void alarms_update(struct alarms *alarms, const struct battery_config *config,
		   const struct policy_config *policy, const struct reading *reading,
		   const struct usable *usable, usec_t now);
