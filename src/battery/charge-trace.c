#include "battery/charge-trace.h"

#include "base/macros.h"

#define FIRST_STEP (15 * SECOND)

static void thin_out(struct charge_trace *trace)
{
	trace->count /= 2;
	trace->step *= 2;
	for (size_t i = 0; i < trace->count; i++)
		trace->gauge_ppm[i] = trace->gauge_ppm[2 * i];
}

void charge_trace_add(struct charge_trace *trace, int32_t gauge_ppm, int32_t temperature_dc,
		      usec_t now)
{
	if (trace->count == 0 ||
	    (charge_trace_fall_ppm(trace) == 0 && gauge_ppm >= trace->latest_ppm))
		*trace = (struct charge_trace){ .count = 1,
						.start = now,
						.step = FIRST_STEP,
						.latest_ppm = gauge_ppm,
						.coldest_dc = UNSET,
						.gauge_ppm = { gauge_ppm } };
	if (trace->coldest_dc == UNSET ||
	    (temperature_dc != UNSET && temperature_dc < trace->coldest_dc))
		trace->coldest_dc = temperature_dc;

	int64_t fall_ppm = MAX(trace->latest_ppm - gauge_ppm, 0);

	for (usec_t at; (at = trace->start + trace->count * trace->step) <= now;) {
		if (trace->count == TRACE_POINTS)
			thin_out(trace);
		trace->gauge_ppm[trace->count++] =
			trace->latest_ppm -
			fall_ppm * (at - trace->latest_at) / (now - trace->latest_at);
	}
	trace->latest_ppm -= fall_ppm;
	trace->latest_at = now;
}

void charge_trace_close_gap(struct charge_trace *trace, int32_t gauge_ppm, usec_t now)
{
	int64_t fall_ppm = MAX(trace->latest_ppm - gauge_ppm, 0);
	int64_t worth_s =
		fall_ppm * charge_trace_seconds(trace) / MAX(charge_trace_fall_ppm(trace), 1);
	usec_t cut = MAX(now - trace->latest_at - worth_s * SECOND, 0);

	trace->start += cut;
	trace->latest_at += cut;
}

int32_t charge_trace_seconds(const struct charge_trace *trace)
{
	return MAX((trace->latest_at - trace->start) / SECOND, 1);
}

static struct point point_at(const struct charge_trace *trace, unsigned index)
{
	if (index == trace->count)
		return (struct point){ charge_trace_seconds(trace), trace->latest_ppm };
	return (struct point){ index * trace->step / SECOND, trace->gauge_ppm[index] };
}

int32_t charge_trace_ppm_at(const struct charge_trace *trace, int32_t seconds)
{
	struct point curve[TRACE_POINTS + 1];

	for (unsigned i = 0; i <= trace->count; i++)
		curve[i] = point_at(trace, i);
	return interpolate(curve, trace->count + 1, seconds);
}

int32_t charge_trace_seconds_until(const struct charge_trace *trace, int32_t gauge_ppm)
{
	struct point curve[TRACE_POINTS + 1];

	for (unsigned i = 0; i <= trace->count; i++)
		curve[i] = (struct point){ -point_at(trace, i).y, point_at(trace, i).x };
	return interpolate(curve, trace->count + 1, -gauge_ppm);
}
