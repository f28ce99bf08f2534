/*
 * What the voltage has lately done, and when it will reach a floor.
 *
 * The knee at the end of a discharge passes in two minutes at 2C and in two hours at C/20, and a
 * load's bursts may last seconds or minutes. So the voltage is kept at several time scales, each
 * twice as coarse as the one before, and any scale at which it falls regularly gives a forecast.
 */
#pragma once

#include <stdbool.h>

#include "base/units.h"

#define COURSE_SCALES 7 /* bins of 15 s to 16 minutes */
#define COURSE_BINS 7

#define NO_FORECAST INT64_MAX

/* A smaller rise of the voltage may be noise. */
#define VOLTAGE_RISE_UV (20 * MILLI)

struct voltage_bin {
	usec_t start;
	int32_t peak_uv, trough_uv;
	int32_t recovery_uv; /* the largest rise, which is how far a burst had pulled it down */
};

struct voltage_scale {
	usec_t width;
	unsigned count;
	int32_t jitter_uv; /* how far the peaks have lately risen from one bin to the next */
	struct voltage_bin bins[COURSE_BINS]; /* the newest first */
};

struct voltage_sample {
	usec_t at;
	int32_t uv;
};

/* Starts zeroed. */
struct voltage_course {
	struct voltage_scale scales[COURSE_SCALES];
	struct voltage_sample latest, previous;
};

struct voltage_outlook {
	int32_t headroom_uv; /* of the dips above the floor, less a margin; it may be negative */
	usec_t left;	     /* until the dips reach the floor, or NO_FORECAST */
};

void course_add(struct voltage_course *course, int32_t voltage_uv, usec_t now);

/* The rest mean nothing before the first sample. */

struct voltage_outlook course_outlook(const struct voltage_course *course, int32_t floor_uv);

/* Returns the highest voltage of the last 15 to 30 s, which no brief sag lowers. */
int32_t course_level_uv(const struct voltage_course *course);

/* Returns the lowest voltage that keeps coming back. One dip does not count, however deep. */
int32_t course_dips_uv(const struct voltage_course *course);

/* These return the lowest voltage of the last quarter of an hour, and the largest rise in it. */
int32_t course_trough_uv(const struct voltage_course *course);
int32_t course_recovery_uv(const struct voltage_course *course);

/* Returns how far bursts have pulled the voltage down at least twice in that time. */
int32_t course_swing_uv(const struct voltage_course *course);

/* Returns whether the load swings the voltage so much that there may be no forecast. */
bool course_is_bursty(const struct voltage_course *course);

/* Returns the voltage in the load's pauses, even while one long burst hides it. */
int32_t course_pause_uv(const struct voltage_course *course);

/* Returns whether the voltage in those pauses is in the knee, whatever the cell's chemistry. */
bool course_pauses_have_collapsed(const struct voltage_course *course);

/* Returns how far the peaks have sunk in the last minutes or hours. */
int32_t course_fall_uv(const struct voltage_course *course);
