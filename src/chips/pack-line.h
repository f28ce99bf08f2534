/* The way to a pack's monitor, and what it says of the pack. Each function may return a delay. */
#pragma once

#include "chips/ffg1040-relay.h"
#include "chips/pack-memory.h"

/* The pack's ID is not the one that was known. */
#define PACK_CHANGED CHIP_START_AGAIN

struct pack_line {
	struct chip *chip;
	struct i2c_device device;
	struct relay relay;
	uint64_t relay_counters[COUNTER_COUNT]; /* apart from those of the host's bus */
	struct ffg3105 monitor;

	struct ffg3105_id ids[FFG3105_IDS];
	bool has_ids;
	bool polling;	/* as far as is known */
	bool rehearsed; /* the relay has been seen to write what it is given */

	/* Within one operation. */
	bool reached, measuring;
	unsigned waits;
};

void pack_line_init(struct pack_line *line, struct chip *chip);

/* Stops autonomous polling, if it runs. */
int pack_line_hold(struct pack_line *line);

/* Holds, identifies the monitor and reads its IDs, unless `reached` is set already. */
int pack_line_reach(struct pack_line *line);

/* Whatever pack is reached next counts as another. */
void pack_line_forget(struct pack_line *line);

/* After pack_line_reach(). */
int pack_line_measure(struct pack_line *line, struct ffg3105_sample *sample);

/* The first ID that is programmed and passes its check, or 0. */
uint64_t pack_line_id(const struct pack_line *line);
bool pack_line_id_is_damaged(const struct pack_line *line);
bool pack_line_is_listed(const struct pack_line *line);

/* The cause of an error from any of the above, and its remedy. */
void pack_line_explain(const struct pack_line *line, int error, char text[static PROBLEM_SIZE]);
