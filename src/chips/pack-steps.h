/* The steps from which pack.c puts each operation together, and the state that they share. */
#pragma once

#include "chips/pack-line.h"

enum pack_step {
	STEP_END,
	STEP_GAUGE,
	STEP_HOLD,
	STEP_REACH,
	STEP_NAME,
	STEP_RECALL,
	STEP_WATCH,
	STEP_MEASURE,
	STEP_STARTED,
	STEP_INSPECT,
	STEP_STORE,
	STEP_RELEASE,
	STEP_REPORT,
	STEP_COUNT,
};

struct pack {
	struct pack_line line;
	struct pack_memory memory;
	struct chip *chip;
	int32_t temperature_dc;

	/* The gauge has the state of `gauged_id`, or one begun while the pack was unknown. */
	uint64_t gauged_id;
	bool has_gauged, started_blind, swapped;

	unsigned polls; /* since the last visit */
	usec_t visited, on_trial_until;
	int32_t visited_ppm;
	int32_t last_voltage_uv;
	uint32_t stop_alarms; /* why autonomous polling last stopped */
	bool halted;	      /* by itself; it is not started again before the next visit */

	uint32_t troubles;	  /* BIT(enum pack_step) of those that failed when last taken */
	unsigned troubled_visits; /* in a row */
	bool troubles_logged;
	char problem[PROBLEM_SIZE];

	/* Within one operation. */
	enum operation operation;
	unsigned position;
	bool visiting, wants_reach, retried;
};

/* Each returns as an operation does, and at once if there is nothing for it to do. */
extern int (*const pack_steps[STEP_COUNT])(struct pack *pack);

/* UNSET if there is none, or one that no battery has: a gauge might stop at that. */
int32_t pack_temperature_dc(const struct pack *pack);

/* NULL withdraws the last one. */
void pack_keep_sample(struct pack *pack, const struct ffg3105_sample *sample);
