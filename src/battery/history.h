/* Which readings go into a battery's history, and when each of them was taken. */
#pragma once

#include "battery/supply.h"

#define HISTORY_SPAN_S (7 * 24 * 3600)

enum history_type {
	HISTORY_CHARGE,	    /* ppm */
	HISTORY_RATE,	    /* µW */
	HISTORY_VOLTAGE,    /* µV */
	HISTORY_TIME_EMPTY, /* s */
	HISTORY_TIME_FULL,  /* s */
	HISTORY_TYPE_COUNT,
};

/* Both clocks at one moment: clock_now() and clock_wall_s(). */
struct instant {
	usec_t now;
	int64_t wall_s;
};

/*
 * The wall clock may be wrong, so a sample also tells the time for which the history has been
 * recorded. That goes on from one run of the daemon to the next, and never jumps.
 */
struct sample {
	uint32_t wall_s, recorded_s;
	uint16_t run;
	uint8_t state;
	bool after_gap; /* the battery was not watched all the way from the sample before */
	uint32_t values[HISTORY_TYPE_COUNT];
};

struct sampler {
	struct sample last;
	usec_t origin;	   /* when recorded_s was 0 */
	usec_t paid_until; /* each sample costs time, which bounds their number */
	bool gap;
};

/* Begins a run. `previous` is the newest sample of the run before, or NULL. */
void sampler_start(struct sampler *sampler, const struct sample *previous, usec_t now);

/* Makes the next reading worth keeping, like a run's first. */
void sampler_forget(struct sampler *sampler);

/* Returns whether the reading is worth keeping; if so, sampler->last is its sample. */
bool sampler_take(struct sampler *sampler, const struct supply *supply, struct instant at);

/* A sample with no values that stands for the present. */
struct sample sampler_present(const struct sampler *sampler, struct instant at);

/* Returns 0 to go on. Anything else ends the walk, and is its result. */
typedef int (*sample_visitor)(const struct sample *sample, void *context);

/* Samples wherever they are kept. */
struct history_source {
	int (*walk)(void *keeper, sample_visitor visit, void *context); /* newest first */
	void *keeper;
	struct sample present;
};

typedef int (*placed_visitor)(const struct sample *sample, int64_t time_s, void *context);

/*
 * Visits the samples of the last `span_s`, newest first, each with its time on today's clock. That
 * never rises, and is negative before 1970. Returns -ENODATA if there is no sample of any age.
 */
int history_walk(const struct history_source *source, uint32_t span_s, placed_visitor visit,
		 void *context);
