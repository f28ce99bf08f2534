#include "battery/voltage-course.h"

#include <string.h>

#include "base/macros.h"

#define FINEST_BIN (15 * SECOND)

/* The newest bins of this scale cover a quarter of an hour. */
#define BURST_SCALE 4
#define RECENT_BINS 4

#define JITTER_MEMORY_BINS 32
#define HORIZON_BINS 18

/* A smaller fall from bin to bin may be one step of the gauge's converter. */
#define LEAST_FALL_UV (3 * MILLI)

#define GAUGE_ERROR_UV (10 * MILLI)
#define LARGEST_MARGIN_UV (150 * MILLI)

static usec_t bin_width(unsigned scale)
{
	return FINEST_BIN << scale;
}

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

		if (scale->count == 0 || now - bin->start >= bin_width(i))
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

bool course_is_falling(const struct voltage_course *course)
{
	for (unsigned i = BURST_SCALE - 1; i < COURSE_SCALES; i++) {
		const struct voltage_bin *bins = course->scales[i].bins;

		if (course->scales[i].count > 2 && bins[2].peak_uv > bins[1].peak_uv &&
		    bins[1].peak_uv - course_level_uv(course) >= LEAST_FALL_UV)
			return true;
	}
	return false;
}

/* The next burst may be stronger than those that the polls have caught. */
static int32_t margin_uv(int32_t swing_uv)
{
	return CLAMP(swing_uv / 3, GAUGE_ERROR_UV, LARGEST_MARGIN_UV);
}

/* Returns how far the peaks fell into this bin from the one before it, per usual width. */
static int64_t fall_uv(const struct voltage_bin *bin, usec_t width)
{
	return (bin[1].peak_uv - bin[0].peak_uv) * width / (bin[0].start - bin[1].start);
}

/*
 * A cell that runs down falls in every bin, and by similar amounts. A change of load makes one fall
 * far larger than its neighbours, and noise makes some of them rises.
 */
static bool falls_regularly(const struct voltage_scale *scale, usec_t width)
{
	if (scale->count < COURSE_BINS)
		return false;

	for (unsigned i = 0; i < COURSE_BINS - 1; i++)
		if (fall_uv(&scale->bins[i], width) < MAX(LEAST_FALL_UV, scale->jitter_uv / 2))
			return false;
	for (unsigned i = 0; i < COURSE_BINS - 2; i++) {
		int64_t newer_uv = fall_uv(&scale->bins[i], width);
		int64_t older_uv = fall_uv(&scale->bins[i + 1], width);

		if (newer_uv > 3 * older_uv || older_uv > 2 * newer_uv)
			return false;
	}
	return true;
}

/*
 * Carries the peaks on, since the load is lightest there and so most alike from bin to bin. Their
 * fall goes on changing as it has: it dies away after a rise of the load, and it grows in the knee,
 * where the floor comes in half the time that a straight line gives.
 */
static usec_t forecast(const struct voltage_scale *scale, usec_t width, int32_t floor_uv,
		       usec_t now)
{
	const struct voltage_bin *newest = scale->bins, *oldest = newest + COURSE_BINS - 3;
	int32_t swing_uv = largest_recoveries(scale).second;
	int64_t above_uv = MAX(newest->peak_uv - swing_uv - margin_uv(swing_uv) - floor_uv, 0);
	int64_t growth_percent = 100 * (fall_uv(newest, width) + fall_uv(newest + 1, width)) /
				 (fall_uv(oldest, width) + fall_uv(oldest + 1, width));
	usec_t straight = above_uv * width / fall_uv(newest, width);
	usec_t bent = straight * 100 / CLAMP(growth_percent * growth_percent / 100, 1, 200);

	if (bent >= HORIZON_BINS * width)
		return NO_FORECAST;
	return MAX(newest->start + bent - now, 0);
}

struct voltage_outlook course_outlook(const struct voltage_course *course, int32_t floor_uv)
{
	int32_t lowest_uv = course_dips_uv(course) - margin_uv(course_swing_uv(course));
	struct voltage_outlook outlook = { lowest_uv - floor_uv, NO_FORECAST };

	for (unsigned i = 0; i < COURSE_SCALES; i++) {
		const struct voltage_scale *scale = &course->scales[i];

		if (!falls_regularly(scale, bin_width(i)))
			continue;

		usec_t left = forecast(scale, bin_width(i), floor_uv, course->latest.at);

		outlook.left = MIN(outlook.left, left);
	}
	return outlook;
}
