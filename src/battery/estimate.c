#include "battery/estimate.h"

#include <stdlib.h>
#include <string.h>

#include "base/macros.h"
#include "battery/li-ion.h"

/* A charger's current is steady until it tapers. */
#define CHARGE_WINDOW (10 * MINUTE)
#define CURRENT_WINDOW (10 * MINUTE)

/* Over less of a discharge the voltage falls too little to show the kind of load. */
#define LOAD_KIND_FROM_PPM (60 * PERCENT)

#define LEARN_FROM_PPM (3 * PERCENT)
#define STALL_PPM (3 * PERCENT / 2)
#define SHORTEST_STALL (10 * MINUTE) /* less may be the gap between two bursts */

/* A change of load is one of the slope, by more than a gauge's own errors can bring about. */
#define CHANGE_PERCENT 140
#define CHANGE_PPM (4 * PERCENT)
#define MOST_SLACK_PPM (6 * PERCENT)

/* Where a CC-CV charger typically turns to constant voltage. */
#define TAPER_FROM_PPM (85 * PERCENT)

#define LONGEST_TO_EMPTY_S (240 * 3600)
#define LONGEST_TO_FULL_S (20 * 3600)

void estimator_restart(struct estimator *estimator, enum direction direction, int32_t charge_ppm,
		       usec_t now)
{
	*estimator = (struct estimator){
		.step_ppm = estimator->step_ppm,
		.learned = estimator->learned,
		.constant_power = estimator->constant_power,
		.direction = direction,
		.latest = { now, charge_ppm },
		.started_at = now,
		.updated_at = now,
	};
}

static int32_t progress(const struct estimator *estimator, const struct anchor *from)
{
	return estimator->direction * (estimator->latest.charge_ppm - from->charge_ppm);
}

/* Anchors sit where the charge has just moved, so that a coarse gauge's steps cost no accuracy. */
static void note_move(struct estimator *estimator, int32_t charge_ppm, usec_t now)
{
	struct anchor *anchors = estimator->anchors;

	estimator->latest = (struct anchor){ now, charge_ppm };
	if (estimator->count > 0 && progress(estimator, &anchors[estimator->count - 1]) < PERCENT)
		return;

	if (estimator->count == ESTIMATE_ANCHORS)
		memmove(anchors, anchors + 1, --estimator->count * sizeof(*anchors));
	anchors[estimator->count++] = estimator->latest;
}

static int64_t slope(const struct anchor *from, const struct anchor *to)
{
	return abs(to->charge_ppm - from->charge_ppm) * HOUR / MAX(to->at - from->at, 1);
}

/* Where the charge strayed furthest from a straight line, and how far. */
struct bend {
	const struct anchor *at;
	int32_t depth_ppm;
};

static struct bend deepest_bend(const struct anchor *start, const struct anchor *last,
				const struct anchor *end)
{
	int64_t span_s = MAX((end->at - start->at) / SECOND, 1);
	struct bend deepest = { start, 0 };

	for (const struct anchor *anchor = start + 1; anchor <= last; anchor++) {
		int64_t straight_ppm = (end->charge_ppm - start->charge_ppm) *
				       ((anchor->at - start->at) / SECOND) / span_s;
		int32_t depth_ppm = llabs(anchor->charge_ppm - start->charge_ppm - straight_ppm);

		if (depth_ppm > deepest.depth_ppm)
			deepest = (struct bend){ anchor, depth_ppm };
	}
	return deepest;
}

/* A load that has wandered before may do so again, without having changed for good. */
static int32_t slack_ppm(struct bend seen)
{
	return MIN(2 * seen.depth_ppm, MOST_SLACK_PPM);
}

static bool load_changed_at(struct bend bend, const struct anchor *start, const struct anchor *end)
{
	int64_t before = slope(start, bend.at), after = slope(bend.at, end);

	return 100 * MAX(before, after) >= CHANGE_PERCENT * MIN(before, after) &&
	       bend.depth_ppm >= CHANGE_PPM + slack_ppm(deepest_bend(start, bend.at, bend.at));
}

/*
 * The longest look back evens out bursts and the gauge's errors best, so only a change of load
 * cuts it short. The anchors stay: what looks like a change may prove to have been a burst.
 */
static const struct anchor *discharge_start(struct estimator *estimator)
{
	const struct anchor *start = estimator->anchors, *last = start + estimator->count - 1;

	for (;;) {
		struct bend bend = deepest_bend(start, last, &estimator->latest);

		estimator->slack_ppm = slack_ppm(bend);
		if (!load_changed_at(bend, start, &estimator->latest))
			return start;

		/* The step after the bend may still belong in part to the old load. */
		start = last - bend.at > 2 ? bend.at + 1 : bend.at;
	}
}

static const struct anchor *charge_start(const struct estimator *estimator)
{
	const struct anchor *start = estimator->anchors, *last = start + estimator->count - 1;

	while (start < last && estimator->latest.at - start[1].at >= CHARGE_WINDOW &&
	       progress(estimator, &start[1]) >= LEARN_FROM_PPM)
		start++;
	return start;
}

static const struct anchor *window_start(struct estimator *estimator)
{
	if (estimator->count == 0)
		return &estimator->latest;
	return estimator->direction == RISING ? charge_start(estimator)
					      : discharge_start(estimator);
}

static void average_current(struct estimator *estimator, int32_t current_rate, usec_t now)
{
	usec_t span = MIN(now - estimator->started_at, CURRENT_WINDOW);
	usec_t step = now - estimator->updated_at;
	int64_t rate = (int64_t)estimator->direction * current_rate;

	if (step >= span)
		estimator->current_rate = rate;
	else
		estimator->current_rate += (rate - estimator->current_rate) * step / span;
}

static int32_t first_guess(const struct estimator *estimator, bool has_current)
{
	if (has_current)
		return MAX(estimator->current_rate, 0);
	return estimator->direction == FALLING && !estimator->stalled ? estimator->learned : 0;
}

/*
 * A converter draws more current as the voltage falls, so the second half of a long slope is
 * steeper than the first by the ratio of their voltages. A slope that bends much further, or the
 * other way, shows only that the load has changed.
 */
static void learn_kind_of_load(struct estimator *estimator, const struct anchor *start)
{
	const struct anchor *end = &estimator->latest;
	const struct anchor *middle = start + (estimator->anchors + estimator->count - start) / 2;
	int64_t steeper_ppm =
		slope(middle, end) * FULL_PPM / MAX(slope(start, middle), 1) - FULL_PPM;
	int64_t expected_ppm = (int64_t)li_ion_mean_uv(start->charge_ppm, middle->charge_ppm) *
				       FULL_PPM /
				       li_ion_mean_uv(middle->charge_ppm, end->charge_ppm) -
			       FULL_PPM;

	if (steeper_ppm > -expected_ppm && steeper_ppm < 3 * expected_ppm)
		estimator->constant_power = 2 * steeper_ppm > expected_ppm;
}

/* The slope takes over from the guess as it comes to span many of the gauge's steps. */
static void blend(struct estimator *estimator, bool has_current)
{
	int64_t guess = first_guess(estimator, has_current);
	const struct anchor *start = window_start(estimator);
	int32_t enough_ppm = MAX(10 * estimator->step_ppm, 2 * PERCENT);
	int32_t moved_ppm = progress(estimator, start);
	usec_t span = estimator->latest.at - start->at;

	estimator->rate = guess;
	estimator->measured = false;
	estimator->measured_from_ppm = estimator->latest.charge_ppm;
	if (span < SECOND || moved_ppm < MAX(2 * estimator->step_ppm, 3 * PERCENT / 10))
		return;

	int64_t rate = MIN(slope(start, &estimator->latest), INT32_MAX);

	estimator->measured = guess == 0 || moved_ppm >= enough_ppm;
	estimator->rate =
		estimator->measured ? rate : guess + (rate - guess) * moved_ppm / enough_ppm;
	if (estimator->direction == FALLING && moved_ppm >= LEARN_FROM_PPM)
		estimator->learned = estimator->rate;
	if (estimator->direction == FALLING && has_current && moved_ppm >= LOAD_KIND_FROM_PPM)
		learn_kind_of_load(estimator, start);
	estimator->measured_from_ppm = start->charge_ppm;
}

/* The charge should have moved long ago, so the load that set the rate is gone. */
static bool has_stalled(const struct estimator *estimator, usec_t now)
{
	int32_t overdue_ppm = STALL_PPM + estimator->step_ppm + estimator->slack_ppm;
	usec_t still = now - estimator->latest.at;

	return estimator->rate > 0 && still > SHORTEST_STALL &&
	       still > overdue_ppm * HOUR / estimator->rate;
}

void estimator_update(struct estimator *estimator, int32_t charge_ppm, int32_t current_rate,
		      usec_t now)
{
	int32_t moved_ppm = estimator->direction * (charge_ppm - estimator->latest.charge_ppm);

	if (moved_ppm > 0) {
		note_move(estimator, charge_ppm, now);
	} else if (has_stalled(estimator, now) || -moved_ppm > STALL_PPM) {
		estimator_restart(estimator, estimator->direction, charge_ppm, now);
		estimator->stalled = true;
	}

	if (current_rate != UNSET)
		average_current(estimator, current_rate, now);
	estimator->updated_at = now;
	blend(estimator, current_rate != UNSET);
}

int32_t estimator_coming_rate(const struct estimator *estimator)
{
	int32_t charge_ppm = estimator->latest.charge_ppm;

	if (!estimator->constant_power || estimator->direction != FALLING)
		return estimator->rate;
	return MIN((int64_t)estimator->rate *
			   li_ion_mean_uv(estimator->measured_from_ppm, charge_ppm) /
			   li_ion_mean_uv(charge_ppm, 0),
		   INT32_MAX);
}

int64_t estimate_time_to_empty(int32_t charge_ppm, int32_t rate)
{
	int64_t seconds = rate > 0 ? charge_ppm * 3600LL / rate : 0;

	return seconds <= LONGEST_TO_EMPTY_S ? seconds : 0;
}

/* At constant voltage, the current falls in step with the room that is left. */
int64_t estimate_time_to_full(int32_t charge_ppm, int32_t rate, int32_t termination_rate)
{
	if (rate <= 0)
		return 0;

	int32_t knee_ppm = MAX(charge_ppm, TAPER_FROM_PPM), room_ppm = FULL_PPM - knee_ppm;
	int64_t last_rate = CLAMP(termination_rate, 1, rate);
	int64_t seconds = (knee_ppm - charge_ppm) * 3600LL / rate;
	const int slices = 16;

	for (int slice = 0; slice < slices; slice++)
		seconds += room_ppm * 3600LL /
			   (slices * last_rate + (rate - last_rate) * (2 * slice + 1) / 2);
	return seconds <= LONGEST_TO_FULL_S ? seconds : 0;
}
