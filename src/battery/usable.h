/*
 * The usable charge: what this board can still draw from this battery. There are two witnesses. The
 * gauge's charge, read through what earlier discharges have taught, sets the figure over most of
 * the way. The voltage bounds it: from above as it falls to the floor, and from below while it is
 * healthy. So the figure reaches the action level when the voltage says that it is time.
 */
#pragma once

#include "battery/charge-map.h"
#include "battery/cutoff.h"
#include "battery/recovery.h"
#include "battery/supply.h"

/* What outlives the daemon. Starts zeroed. */
struct lessons {
	struct charge_maps maps;
	struct cutoff cutoff;
	int32_t overdraft_ppm; /* drawn since the last full charge while a counter stood at 0 */
};

struct usable_input {
	const struct battery_config *config;
	const struct policy_config *policy;
	usec_t now;

	int32_t gauge_ppm, voltage_uv;
	int32_t temperature_dc; /* or UNSET */
	bool gauge_counts;	/* it measures the current */
	bool gauge_jumped;
	bool gauge_settling; /* after a new estimate, so that it may rise with no charger */

	enum charge_state state;
	bool charger_is_hidden; /* there is neither a current nor a mains source to show one */
	int32_t rate;		/* of the discharge in ppm per hour, or 0 */
};

/* Starts zeroed. Only usable.c writes it, but for the lessons. */
struct usable {
	struct lessons lessons;

	int32_t charge_ppm;
	int32_t mapped_ppm; /* the gauge's charge through the map, whose slope is the rate */
	bool contradicted;  /* the voltage is far too high for the gauge's charge, and stands in */
	bool held;	    /* the gauge says that it is time to act, and the voltage does not */
	bool recovering; /* the charge is at the action level, but a charger seems to have come */

	struct voltage_course course;
	struct voltage_outlook outlook;
	struct charge_map map; /* the one in use */
	struct charge_trace trace;

	bool begun, after_gap, on_charger, taught;
	bool empty; /* the charge is at the action level */
	usec_t updated_at, discharged_at, above_bottom_at;
	int32_t gauge_ppm;  /* it does not rise in a discharge, and a counter's goes on under 0 */
	int32_t target_ppm; /* what the charge follows */
	struct recovery recovery;

	bool calibration_runs; /* its discharge has begun */
	int32_t lowest_calibrating_ppm;

	/* When the voltage last lowered the charge, or 0, and the headroom at that time. */
	usec_t lowered_at;
	int32_t lowered_headroom_uv;
};

/* Takes an accepted reading. Returns true if mapped_ppm does not continue from its last value. */
bool usable_update(struct usable *usable, const struct usable_input *input);

/* The battery went unwatched, as in a sleep, but the discharge goes on. */
void usable_note_gap(struct usable *usable);

/* The next reading does not follow from the last, as after a new estimate. */
void usable_restart(struct usable *usable);

/* Returns whether the voltage leaves time only for the shortest countdown and the shutdown. */
bool usable_is_at_floor(const struct usable *usable);

/* Returns the longest pause in which the voltage cannot come to the floor unseen. */
usec_t usable_longest_pause(const struct usable *usable);
