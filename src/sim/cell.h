/*
 * A cell is the place in the device that holds a pack, with its load and its charger. Chip models
 * only read it. Current is positive into the pack.
 */
#pragma once

#include "sim/pack.h"
#include "sim/random.h"

struct cell {
	struct pack *pack; /* NULL while the battery is out */
	double ambient_c;

	double load_a, load_w;
	double burst_a, burst_w; /* on top of the load, at random times */
	int64_t burst_time_us, burst_gap_us;
	bool bursting;
	int64_t burst_left_us;
	double brownout_v; /* 0 for never */
	bool browned_out;  /* the board is off, and draws nothing */

	double noise_v; /* a standard deviation; may be BY_PHYSICS */
	uint64_t seed;
	uint64_t burst_state; /* starts as the seed */
	int64_t age_us;

	bool charger;		  /* plugged in */
	double charger_current_a; /* shared with the load */
	double charger_voltage_v; /* 0 for the curve's own */
	double termination_a;
	bool charged; /* the charger has finished */

	double current_a; /* now */
	double voltage_v; /* now; 0 with no pack or a tripped one */
	double moved_ah;  /* in the tick that has just passed */
	/* What a chip measures now: the current and the voltage with their noise. */
	double measured_a, measured_v;
};

extern const struct setting cell_settings[];

void cell_init(struct cell *cell);

/* Whether the cell holds a pack that gives power. */
bool cell_is_live(const struct cell *cell);

/* Whether the charger is plugged in and gives at least what the load draws. */
bool cell_charger_carries_load(const struct cell *cell);

/* Works out the derived values again after a change. */
void cell_refresh(struct cell *cell);

void cell_tick(struct cell *cell, int64_t elapsed_us);
