/*
 * How fast the charge moves, and the times that follow from it. The slope of the charge is used
 * even where there is a current: it misses no burst between polls, and needs no true capacity.
 */
#pragma once

#include <stdbool.h>

#include "battery/trend.h"

#define ESTIMATE_ANCHORS 100

struct anchor {
	usec_t at;
	int32_t charge_ppm;
};

/* Rates are magnitudes in ppm per hour, and 0 is unknown. Starts zeroed, but for step_ppm. */
struct estimator {
	int32_t step_ppm;    /* the gauge's resolution */
	int32_t learned;     /* the last well measured discharge rate */
	bool constant_power; /* as learned: the load draws more current as the voltage falls */
	int32_t rate;
	int32_t measured_from_ppm; /* the charge at the start of the slope */
	bool measured;		   /* rather than taken from the current or from what was learned */

	enum direction direction;
	bool stalled;
	int32_t slack_ppm;    /* how far this load is known to run ahead or behind */
	struct anchor latest; /* the last move */
	unsigned count;
	struct anchor anchors[ESTIMATE_ANCHORS]; /* a percent apart, oldest first */

	int64_t current_rate;
	usec_t started_at, updated_at;
};

/* What came before says nothing of what follows, as after a sleep or a jump. */
void estimator_restart(struct estimator *estimator, enum direction direction, int32_t charge_ppm,
		       usec_t now);

/* `current_rate` is the current as a signed rate, or UNSET. */
void estimator_update(struct estimator *estimator, int32_t charge_ppm, int32_t current_rate,
		      usec_t now);

/* The mean rate to expect from here to empty. */
int32_t estimator_coming_rate(const struct estimator *estimator);

/* In seconds; 0 is unknown. */
int64_t estimate_time_to_empty(int32_t charge_ppm, int32_t rate);
int64_t estimate_time_to_full(int32_t charge_ppm, int32_t rate, int32_t termination_rate);
