#include "battery/voltage-course.h"

#include <string.h>

#include "base/macros.h"

#define FINEST_BIN (15 * SECOND)
#define MINUTE_SCALE 2

/* The newest bins of this scale cover a quarter of an hour. */
#define BURST_SCALE 4
#define RECENT_BINS 4

#define JITTER_MEMORY_BINS 32
#define HORIZON_BINS 18

/* Fewer regular falls happen by chance too often, unless they are those of a fast knee. */
#define STEADY_FALLS (COURSE_BINS - 1)
#define KNEE_FALLS 3
#define WIDEST_KNEE_BIN (30 * SECOND)

/*
 * In the knee, the floor comes up to this much sooner than a straight line has it. A slower scale
 * assumes less, since a faster one will take over from it.
 */
#define FAST_KNEE_PERCENT 250
#define SLOW_KNEE_PERCENT 150

/* No cell's knee begins above this, so a fall that seems to grow there is noise. */
#define HIGHEST_KNEE_UV (3650 * MILLI)

#define QUIET_SWING_UV (30 * MILLI)
#define STRONG_SWING_UV (250 * MILLI)

/* Only in its last percents does a lightly loaded cell fall by so much in minutes, and so low. */
#define COLLAPSE_FALL_UV (100 * MILLI)
#define COLLAPSED_UV (3420 * MILLI)

/* A smaller fall from bin to bin may be one step of the gauge's converter. */
#define LEAST_FALL_UV (3 * MILLI)

#define GAUGE_ERROR_UV (10 * MILLI)
#define LARGEST_MARGIN_UV (150 * MILLI)

static void begin_bin(struct voltage_scale *scale, int32_t voltage_uv, usec_t now)
{
	struct voltage_bin *bins = scale->bins;

	scale->jitter_uv -= scale->jitter_uv / JITTER_MEMORY_BINS;
	if (scale->count > 1)
		scale->jitter_uv = MAX(scale->jitter_uv, bins[0].peak_uv - bins[1].peak_uv);

	memmove(bins + 1, bins, (COURSE_BINS - 1) * sizeof(*bins));
	scale->count = MIN(scale->count + 1, COURSE_BINS);
	bins[0] = (struct voltage_bin){ now, voltage_uv, voltage_uv, 0 };
}

void course_add(struct voltage_course *course, int32_t voltage_uv, usec_t now)
{
	int32_t before_uv = course->latest.uv ?: voltage_uv;

	for (unsigned i = 0; i < COURSE_SCALES; i++) {
		struct voltage_scale *scale = &course->scales[i];
		struct voltage_bin *bin = scale->bins;

		scale->width = FINEST_BIN << i;
		if (scale->count == 0 || now - bin->start >= scale->width)
			begin_bin(scale, voltage_uv, now);
		bin->peak_uv = MAX(bin->peak_uv, voltage_uv);
		bin->trough_uv = MIN(bin->trough_uv, voltage_uv);
		bin->recovery_uv =
			MAX(bin->recovery_uv, voltage_uv - MIN(bin->trough_uv, before_uv));
	}
	course->previous = course->latest;
	course->latest = (struct voltage_sample){ now, voltage_uv };
}

struct top_two {
	int32_t first, second;
};

static void rank(struct top_two *top, int32_t value)
{
	top->second = MAX(top->second, MIN(top->first, value));
	top->first = MAX(top->first, value);
}

static struct top_two largest_recoveries(const struct voltage_scale *scale)
{
	struct top_two top = { 0 };

	for (unsigned i = 0; i < RECENT_BINS; i++)
		rank(&top, scale->bins[i].recovery_uv);
	return top;
}

int32_t course_recovery_uv(const struct voltage_course *course)
{
	return largest_recoveries(&course->scales[BURST_SCALE]).first;
}

int32_t course_swing_uv(const struct voltage_course *course)
{
	return largest_recoveries(&course->scales[BURST_SCALE]).second;
}

int32_t course_trough_uv(const struct voltage_course *course)
{
	const struct voltage_scale *scale = &course->scales[BURST_SCALE];
	int32_t lowest_uv = course->latest.uv;

	for (unsigned i = 0; i < MIN(scale->count, RECENT_BINS); i++)
		lowest_uv = MIN(lowest_uv, scale->bins[i].trough_uv);
	return lowest_uv;
}

int32_t course_level_uv(const struct voltage_course *course)
{
	const struct voltage_bin *bins = course->scales[0].bins;

	return MAX(bins[0].peak_uv, bins[1].peak_uv);
}

/* One dip can lie across two bins, so a voltage has to be reached in three of the newest four. */
int32_t course_dips_uv(const struct voltage_course *course)
{
	int32_t lowest_uv = course_level_uv(course);

	for (unsigned i = 0; i <= BURST_SCALE + 1; i++) {
		const struct voltage_scale *scale = &course->scales[i];
		struct top_two highest = { 0 };

		for (unsigned bin = 0; bin < RECENT_BINS; bin++)
			rank(&highest, bin < scale->count ? scale->bins[bin].trough_uv : INT32_MAX);
		lowest_uv = MIN(lowest_uv, highest.second);
	}
	return lowest_uv;
}

int32_t course_fall_uv(const struct voltage_course *course)
{
	int32_t largest_uv = 0;

	for (unsigned i = MINUTE_SCALE; i < COURSE_SCALES; i++) {
		const struct voltage_bin *bins = course->scales[i].bins;

		for (unsigned old = 2; old < COURSE_BINS; old++)
			largest_uv = MAX(largest_uv,
					 bins[old].peak_uv - MAX(bins[0].peak_uv, bins[1].peak_uv));
	}
	return largest_uv;
}

/* The next burst may be stronger than those that the polls have caught. */
static int32_t margin_uv(int32_t swing_uv)
{
	return CLAMP(swing_uv / 3, GAUGE_ERROR_UV, LARGEST_MARGIN_UV);
}

bool course_is_bursty(const struct voltage_course *course)
{
	return course_swing_uv(course) > QUIET_SWING_UV;
}

/* Strong bursts reach the floor well before the knee. Mild ones reach it only deep in the knee. */
static bool has_mild_bursts(const struct voltage_course *course)
{
	return course_is_bursty(course) && course_swing_uv(course) <= STRONG_SWING_UV;
}

int32_t course_pause_uv(const struct voltage_course *course)
{
	const struct voltage_bin *bins = course->scales[MINUTE_SCALE].bins;
	int32_t trough_uv = MIN(bins[0].trough_uv, bins[1].trough_uv);
	int32_t peak_uv = MAX(bins[0].peak_uv, bins[1].peak_uv);

	return MAX(peak_uv, trough_uv + course_swing_uv(course));
}

/* A step of the load makes one fall, so there have to be two in a row. */
bool course_pauses_have_collapsed(const struct voltage_course *course)
{
	const struct voltage_bin *bins = course->scales[MINUTE_SCALE].bins;
	int32_t now_uv = course_pause_uv(course);
	int32_t middle_uv = MAX(bins[2].peak_uv, bins[3].peak_uv);
	int32_t before_uv = MAX(bins[COURSE_BINS - 2].peak_uv, bins[COURSE_BINS - 1].peak_uv);

	return has_mild_bursts(course) && now_uv <= COLLAPSED_UV &&
	       before_uv - now_uv >= COLLAPSE_FALL_UV &&
	       MIN(before_uv - middle_uv, middle_uv - now_uv) >= COLLAPSE_FALL_UV / 3;
}

/* Returns how far the peaks fell into a bin from the one before it, per usual width. */
static int64_t fall_uv(const struct voltage_scale *scale, unsigned index)
{
	const struct voltage_bin *bin = &scale->bins[index];

	return (bin[1].peak_uv - bin[0].peak_uv) * scale->width / (bin[0].start - bin[1].start);
}

/*
 * Returns how many of the newest falls are regular. A cell that runs down falls in every bin, and
 * by similar amounts. A change of load makes one fall far larger than its neighbours, and noise
 * makes some of them rises.
 */
static unsigned count_regular_falls(const struct voltage_scale *scale)
{
	unsigned count = 0;

	for (; count + 1 < scale->count; count++) {
		int64_t this_uv = fall_uv(scale, count);
		int64_t newer_uv = count ? fall_uv(scale, count - 1) : this_uv;

		if (this_uv < MAX(LEAST_FALL_UV, scale->jitter_uv / 2) || newer_uv > 3 * this_uv ||
		    this_uv > 2 * newer_uv)
			break;
	}
	return count;
}

static bool is_above_knee(const struct voltage_scale *scale)
{
	return scale->bins[0].peak_uv > HIGHEST_KNEE_UV;
}

static bool shows_knee(const struct voltage_scale *scale, unsigned falls)
{
	if (falls < KNEE_FALLS || scale->width > WIDEST_KNEE_BIN || is_above_knee(scale))
		return false;

	int64_t oldest_uv = fall_uv(scale, KNEE_FALLS - 1);

	return fall_uv(scale, 0) > oldest_uv && oldest_uv > scale->jitter_uv;
}

static int32_t second_lowest_trough_uv(const struct voltage_scale *scale)
{
	struct top_two lowest = { INT32_MIN, INT32_MIN };

	for (unsigned i = 0; i < RECENT_BINS; i++)
		rank(&lowest, -scale->bins[i].trough_uv);
	return -lowest.second;
}

/*
 * Returns how long the voltage takes to fall so far. The peaks give the pace, since the load is
 * lightest there and so most alike from bin to bin. Their fall goes on changing as it has. It dies
 * away after a rise of the load, and it grows in the knee.
 */
static usec_t time_to_fall(const struct voltage_scale *scale, unsigned falls, int64_t distance_uv)
{
	int64_t newer_uv = LEAST_FALL_UV, older_uv = LEAST_FALL_UV;

	for (unsigned i = 0; i < MIN(falls / 2, 2); i++) {
		newer_uv += fall_uv(scale, i);
		older_uv += fall_uv(scale, falls - 1 - i);
	}

	int64_t growth_percent = 100 * newer_uv / older_uv;
	int knee_percent = scale->width <= MINUTE ? FAST_KNEE_PERCENT : SLOW_KNEE_PERCENT;
	int most_percent = is_above_knee(scale) ? 100 : knee_percent;
	usec_t straight = distance_uv * scale->width / fall_uv(scale, 0);

	return straight * 100 / CLAMP(growth_percent * growth_percent / 100, 1, most_percent);
}

static usec_t forecast(const struct voltage_course *course, const struct voltage_scale *scale,
		       int32_t floor_uv)
{
	unsigned falls = count_regular_falls(scale);
	bool steady = falls == STEADY_FALLS;

	if (!steady && (course_is_bursty(course) || !shows_knee(scale, falls)))
		return NO_FORECAST;

	int32_t dips_uv = MIN(course_level_uv(course), second_lowest_trough_uv(scale));
	usec_t time = time_to_fall(scale, falls, MAX(dips_uv - GAUGE_ERROR_UV - floor_uv, 0));

	if (time >= HORIZON_BINS * scale->width)
		return NO_FORECAST;

	/* The dips date from before the newest of the finest bins. */
	return MAX(time - (course->latest.at - course->scales[0].bins[0].start), 0);
}

struct voltage_outlook course_outlook(const struct voltage_course *course, int32_t floor_uv)
{
	int32_t swing_uv = course_swing_uv(course);
	int32_t lowest_uv = course_dips_uv(course) - margin_uv(swing_uv);
	usec_t soonest = NO_FORECAST;

	/* Dips that have repeated are minutes old. The next one starts from the present pause. */
	if (has_mild_bursts(course))
		lowest_uv = MIN(lowest_uv, course_pause_uv(course) - swing_uv - swing_uv / 2);

	FOREACH (scale, course->scales) {
		usec_t left = forecast(course, scale, floor_uv);

		soonest = MIN(soonest, left);
	}
	return (struct voltage_outlook){ lowest_uv - floor_uv, soonest };
}
