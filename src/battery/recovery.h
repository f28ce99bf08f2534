/*
 * Whether an empty battery has begun to recover. With no mains source and no current, this is all
 * that shows a charger within the seconds of a countdown.
 */
#pragma once

#include "battery/trend.h"
#include "battery/voltage-course.h"

struct recovery {
	struct rise rise; /* of the gauge's charge */
	bool load_is_steady;
	int32_t lowest_uv; /* since the battery became empty */
	int32_t step_uv;   /* a rise above that which the load's own pauses do not explain */
	int32_t pause_uv;  /* the voltage in those pauses, or 0 for a steady load */
	usec_t up_since;   /* when the voltage stepped up, or 0 if it is down */
};

/* The battery has just become empty. */
void recovery_begin(struct recovery *recovery, const struct voltage_course *course,
		    int32_t gauge_ppm);

/*
 * Call this after each reading from then on. A step of the voltage counts only with
 * `charger_is_hidden`, since a current or a mains source tells a charger from a lighter load.
 */
bool recovery_follow(struct recovery *recovery, const struct voltage_course *course,
		     int32_t gauge_ppm, bool charger_is_hidden);
