/*
 * Whether an empty battery has begun to recover. With no mains source and no current, this is all
 * that shows a charger within the seconds of a countdown.
 */
#pragma once

#include "battery/trend.h"
#include "battery/voltage-course.h"

struct recovery {
	struct rise rise;  /* of the gauge's charge */
	int32_t lowest_uv; /* since the battery became empty */
	int32_t step_uv;   /* a rise above that which the load's own pauses do not explain */
	int32_t pause_uv;  /* the voltage in those pauses, or 0 for a steady load */
	bool voltage_is_up;
};

/* The battery has just become empty. */
void recovery_begin(struct recovery *recovery, const struct voltage_course *course,
		    int32_t gauge_ppm);

/* Call this after each reading from then on. */
bool recovery_follow(struct recovery *recovery, const struct voltage_course *course,
		     int32_t gauge_ppm);
