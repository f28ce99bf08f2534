/*
 * What real physics adds to a pack: diffusion, relaxation and heat. It is an equivalent circuit
 * with two RC pairs, whose source follows the charge at the electrodes' surface.
 */
#pragma once

#include <stdint.h>

struct pack;

/* All are 0 in a rested pack, and negative in a discharge. */
struct dynamics {
	double lead_percent;   /* the surface charge less the mean charge */
	double fast_v, slow_v; /* across the RC pairs */
};

/* Sets the pack's open_circuit_v, source_v and series_ohm. */
void dynamics_refresh(struct pack *pack);
/* Moves the pack's dynamics and temperature on. Its derived values must be up to date. */
void dynamics_tick(struct pack *pack, double current_a, double ambient_c, int64_t elapsed_us);
