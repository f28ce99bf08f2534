#include "battery/voltage-bound.h"

#include "base/macros.h"
#include "battery/charge-map.h"
#include "battery/li-ion.h"

/* The voltage says little of a charge above this, so what it shows beyond counts twice. */
#define FAR_PPM (20 * PERCENT)

/* Bursts end a discharge with about this much left, since a stronger one may come. */
#define BURST_LEFT_PPM (3 * PERCENT)

#define SMOOTHING (30 * SECOND)

#define SMOOTHINGS_PER_FORECAST 16
#define NEAR_FORECAST (10 * MINUTE)

static int32_t least_above_ppm(const struct voltage_evidence *evidence, int32_t floor_uv)
{
	int32_t resting_uv = course_level_uv(evidence->course) - VOLTAGE_RISE_UV;
	int32_t above_ppm = li_ion_charge_ppm(evidence->config, resting_uv) -
			    li_ion_charge_ppm(evidence->config, floor_uv);

	return MAX(above_ppm, 0);
}

int32_t voltage_least_ppm(const struct voltage_evidence *evidence)
{
	return least_above_ppm(evidence, cutoff_floor_uv(evidence->cutoff, evidence->config));
}

/* Returns the least that a cell loses with each percent on its way to this floor. */
static int32_t flattest_uv_per_percent(int32_t floor_uv)
{
	static const struct point by_floor[] = {
		{ 3000 * MILLI, 8 * MILLI },
		{ 3450 * MILLI, 4 * MILLI }, /* which is at the foot of the plateau */
	};

	return interpolate(by_floor, ARRAY_SIZE(by_floor), floor_uv);
}

/* A distant forecast is followed very slowly, so that one which does not last costs little. */
static usec_t smoothing_for(usec_t spare)
{
	usec_t smoothing = MAX(spare / SMOOTHINGS_PER_FORECAST, 1);

	return spare > NEAR_FORECAST ? smoothing * (spare / SECOND) / (NEAR_FORECAST / SECOND)
				     : smoothing;
}

/* `reserve_ppm` is kept even if shutting down needs less, for a load that may yet rise. */
static struct voltage_bound bound_above(const struct voltage_evidence *evidence, int32_t floor_uv,
					int32_t reserve_ppm)
{
	struct voltage_outlook outlook = course_outlook(evidence->course, floor_uv);
	int32_t action_ppm = evidence->policy->action_ppm;
	usec_t lead = evidence->policy->action_delay + SHUTDOWN_TIME;
	int64_t spare_ppm =
		(int64_t)outlook.headroom_uv * PERCENT / flattest_uv_per_percent(floor_uv);
	struct voltage_bound bound = { .smoothing = SMOOTHING,
				       .left_ppm = course_is_bursty(evidence->course)
							   ? BURST_LEFT_PPM
							   : 0 };

	if (outlook.left != NO_FORECAST && spare_ppm > 0) {
		int32_t rate = evidence->rate ?: FULL_PPM;
		int64_t forecast_ppm = ppm_moved(rate, outlook.left);
		int64_t needed_ppm = MAX(ppm_moved(rate, lead), reserve_ppm);
		int32_t least_ppm = least_above_ppm(evidence, floor_uv);

		spare_ppm = MIN(spare_ppm, MAX(forecast_ppm, least_ppm) - needed_ppm);
		bound.left_ppm = MIN(forecast_ppm, FULL_PPM);
		bound.smoothing = smoothing_for(outlook.left - lead);
	}
	spare_ppm += MAX(spare_ppm - FAR_PPM, 0);
	bound.most_ppm = CLAMP(action_ppm + spare_ppm, 0, FULL_PPM);
	return bound;
}

/*
 * While the cut-off is unknown, the battery is used past the feared voltage only until the gauge
 * reaches its bottom, and past that bottom only down to the feared voltage.
 */
static struct voltage_bound cautious_bound(const struct voltage_evidence *evidence,
					   int32_t feared_uv)
{
	int32_t above_bottom_ppm = MAX(evidence->gauge_ppm - GAUGE_BOTTOM_PPM, 0);
	int32_t by_gauge_ppm = evidence->policy->action_ppm + 2 * above_bottom_ppm;
	int32_t by_voltage_ppm = bound_above(evidence, feared_uv, 0).most_ppm;

	return (struct voltage_bound){
		.most_ppm = MAX(by_gauge_ppm, by_voltage_ppm),
		.left_ppm = CLAMP(evidence->gauge_ppm, 0, GAUGE_BOTTOM_PPM),
		.smoothing = SMOOTHING,
	};
}

/*
 * Bursts can take a cell through its whole knee with no forecast, and their dips may repeat too
 * seldom to wait for. So under bursts there are three more signs of the end:
 *
 * - The voltage collapses between them.
 * - One dip reaches the floor while the gauge is low.
 * - The gauge is about to reach the action level, and the voltage is that of a knee. A gauge that
 *   has lingered at its bottom is known to be wrong there, and does not count.
 */
static bool bursts_have_emptied(const struct voltage_evidence *evidence, int32_t floor_uv)
{
	const struct voltage_course *course = evidence->course;
	bool lingered = ppm_moved(evidence->rate, evidence->at_bottom_for) > 2 * GAUGE_BOTTOM_PPM;
	int32_t knee_uv = li_ion_resting_uv(evidence->config, BURST_LEFT_PPM);

	if (!course_is_bursty(course))
		return false;
	if (course_pauses_have_collapsed(course))
		return true;
	if (evidence->mapped_ppm <= 3 * GAUGE_BOTTOM_PPM && course_trough_uv(course) <= floor_uv)
		return true;
	return evidence->mapped_ppm <=
		       MIN(evidence->policy->action_ppm + PERCENT, GAUGE_BOTTOM_PPM) &&
	       !lingered && course_pause_uv(course) <= knee_uv;
}

struct voltage_bound voltage_bound(const struct voltage_evidence *evidence)
{
	int32_t floor_uv = cutoff_floor_uv(evidence->cutoff, evidence->config);
	int32_t feared_uv = cutoff_feared_uv(evidence->cutoff, evidence->config);
	int32_t action_ppm = evidence->policy->action_ppm;
	struct voltage_bound bound =
		bound_above(evidence, floor_uv, MIN(action_ppm, GAUGE_BOTTOM_PPM));

	if (bursts_have_emptied(evidence, floor_uv) && bound.most_ppm > action_ppm)
		return (struct voltage_bound){ action_ppm, BURST_LEFT_PPM, SMOOTHING };
	if (feared_uv == UNSET)
		return bound;

	struct voltage_bound cautious = cautious_bound(evidence, feared_uv);

	return cautious.most_ppm < bound.most_ppm ? cautious : bound;
}
