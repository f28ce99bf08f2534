/* What the voltage says of the usable charge: the least that there is, and the most. */
#pragma once

#include "battery/cutoff.h"

/* A charger or a load moves the voltage of a sound cell by no more than this. */
#define POLARISATION_UV (250 * MILLI)

/* Shutting down takes up to a minute. The rest is for the proof, and for the forecast's error. */
#define SHUTDOWN_TIME (100 * SECOND)

struct voltage_evidence {
	const struct battery_config *config;
	const struct policy_config *policy;
	const struct cutoff *cutoff;
	const struct voltage_course *course;
	int32_t gauge_ppm, mapped_ppm; /* the gauge's charge, before and after the map */
	usec_t at_bottom_for; /* since the mapped charge was last above the gauge's bottom */
	int32_t rate;	      /* of the discharge in ppm per hour, or 0 if it is unknown */
};

struct voltage_bound {
	int32_t most_ppm; /* the action level when there is just the time to shut down */
	int32_t left_ppm; /* the best guess at the usable charge, once that time has come */
	usec_t smoothing; /* the time constant with which a higher charge should come down to it */
};

int32_t voltage_least_ppm(const struct voltage_evidence *evidence);
struct voltage_bound voltage_bound(const struct voltage_evidence *evidence);
