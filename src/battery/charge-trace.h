/* A gauge's charge at equal steps of time, through one discharge. */
#pragma once

#include "base/units.h"

#define TRACE_POINTS 64

/* Starts zeroed; setting the count to 0 empties it. */
struct charge_trace {
	unsigned count;
	usec_t start, step, latest_at;
	int32_t latest_ppm;
	int32_t coldest_dc; /* or UNSET */
	int32_t gauge_ppm[TRACE_POINTS];
};

/* A rise of the charge is left out. The trace begins when the charge first falls. */
void charge_trace_add(struct charge_trace *trace, int32_t gauge_ppm, int32_t temperature_dc,
		      usec_t now);

/* Call this before the first point after a gap. It counts as the time that its fall would take. */
void charge_trace_close_gap(struct charge_trace *trace, int32_t gauge_ppm, usec_t now);

/* These need a trace that is not empty, and count seconds from its start. */
int32_t charge_trace_seconds(const struct charge_trace *trace);
int32_t charge_trace_ppm_at(const struct charge_trace *trace, int32_t seconds);
int32_t charge_trace_seconds_until(const struct charge_trace *trace, int32_t gauge_ppm);

static inline int32_t charge_trace_fall_ppm(const struct charge_trace *trace)
{
	return trace->count ? trace->gauge_ppm[0] - trace->latest_ppm : 0;
}
