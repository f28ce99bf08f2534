/*
 * The voltage at which the board stops working: as configured, as learned, or as feared.
 *
 * A board cannot report its own death. So while the voltage is one that it might die of, that
 * voltage is kept on the disk, and an orderly stop takes it off again. If a later boot finds it
 * there, it is suspected. It is learned once the battery has been charged, unless the board has
 * first gone on working under it, as it does after a crash.
 */
#pragma once

#include "battery/voltage-course.h"
#include "config/settings.h"

/* All of it is saved. Each voltage is 0 if there is none. */
struct cutoff {
	int32_t learned_uv, suspected_uv, at_risk_uv;
	int32_t at_risk_ppm; /* the gauge's charge at the last voltage of risk */
	uint32_t boot;	     /* tells one boot from the next; 0 if it is unknown */

	int32_t lowest_uv; /* at which the board has worked */
	int32_t safe_uv;   /* likewise, but while the gauge was well clear of its bottom */

	bool calibrating; /* the user has asked to run the board until it loses power */
};

/* Returns the higher of the configured and the learned cut-off, or UNSET. */
int32_t cutoff_known_uv(const struct cutoff *cutoff, const struct battery_config *config);

/* Returns the voltage down to which the battery is used. */
int32_t cutoff_floor_uv(const struct cutoff *cutoff, const struct battery_config *config);

/*
 * While the cut-off is unknown, returns the voltage under which the board might die: its lowest
 * safe one, or else where many boards do. Returns UNSET if that is no higher than the floor.
 */
int32_t cutoff_feared_uv(const struct cutoff *cutoff, const struct battery_config *config);

/* Call this on what has just been loaded from the disk. */
void cutoff_begin(struct cutoff *cutoff, uint32_t boot);

/* The gauge has lost its power. Above a protection's voltage, that means a pulled battery. */
void cutoff_note_gauge_reset(struct cutoff *cutoff);

/* Learns a suspected cut-off if the gauge shows a charge since. Returns whether it did. */
bool cutoff_confirm(struct cutoff *cutoff, int32_t gauge_ppm);

/* Call this after each reading in a discharge. */
void cutoff_follow_discharge(struct cutoff *cutoff, const struct battery_config *config,
			     const struct voltage_course *course, int32_t gauge_ppm);

/* The discharge ends, the daemon stops or the host sleeps, so a loss of power from now on says
 * nothing. */
void cutoff_stop_watching(struct cutoff *cutoff);
