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
	STEP_LIMIT,
	STEP_STORE,
	STEP_RELEASE,
	STEP_REPORT,
	STEP_COUNT,
};

struct pack {
	struct pack_line line;
	struct pack_memory memory;
	struct chip *chip;
	struct ffg3105_sample sample; /* the last that was believed */
	int32_t temperature_dc;	      /* with the offset; UNSET if there is no sample */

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
	bool at_limit; /* polling has stopped on limit_sample, which is yet to be confirmed */
	struct ffg3105_sample limit_sample;
};

/* Each returns as an operation does, and at once if there is nothing for it to do. */
extern int (*const pack_steps[STEP_COUNT])(struct pack *pack);

/* UNSET if there is none, or one that no battery has: a gauge might stop at that. */
int32_t pack_temperature_dc(const struct pack *pack);

/* NULL withdraws the last one. */
void pack_keep_sample(struct pack *pack, const struct ffg3105_sample *sample);

static inline int pack_succeed(struct pack *pack, enum pack_step step)
{
	pack->troubles &= ~BIT(step);
	return 0;
}

static inline bool pack_is_autonomous(const struct pack *pack)
{
	return pack->chip->config->pack.link == PACK_AUTONOMOUS;
}

/* The step that measures and keeps a sample, if the pack is being visited and was reached. */
int pack_measure(struct pack *pack);

/* pack-polling.c */

int pack_watch(struct pack *pack);
int pack_find_stop(struct pack *pack);
int pack_judge_limit(struct pack *pack);
int pack_release(struct pack *pack);
