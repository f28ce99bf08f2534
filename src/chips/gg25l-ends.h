/* The corrections that ST leaves to the host, at both ends of the charge. */
#pragma once

#include "config/settings.h"

/* Half a minute in slots, and the slot under way. Polls should come once a slot during a sag. */
#define SAG_SLOT (5 * SECOND)
#define SAG_SLOTS 7

/* How far the voltage has lately stayed down in the band above empty_voltage. Starts zeroed. */
struct gg25l_sag {
	int32_t least_uv[SAG_SLOTS]; /* the newest first */
	usec_t slot_ends_at;
};

/* Returns whether this voltage is in the band, or below it. */
bool gg25l_sag_note(struct gg25l_sag *sag, const struct battery_config *config, int32_t voltage_uv,
		    usec_t now);

/*
 * The charge that the load can still draw: it shrinks to nothing as the voltage sinks through the
 * band. Only a voltage that has stayed down for half a minute counts, so a load spike does not.
 */
int32_t gg25l_early_empty(const struct gg25l_sag *sag, const struct battery_config *config,
			  int32_t charge_ppm);

/*
 * The coulomb counter runs against the design capacity, so a smaller cell gives out with some of
 * the chip's charge left: the stranded charge. Returns what that is after a reading in a discharge,
 * of which early empty made `shown_ppm`.
 */
int32_t gg25l_learn_stranded(int32_t stranded_ppm, int32_t charge_ppm, int32_t shown_ppm);

/* What the time to empty should count on. */
int32_t gg25l_usable_charge(int32_t stranded_ppm, int32_t charge_ppm, int32_t shown_ppm);

enum gg25l_taper {
	TAPER_NONE,
	TAPER_FALLING, /* at the charge voltage, and near the termination current */
	TAPER_ENDED,
};

/* Moves `taper` on. Returns REG_SOC held at 99 % until the charge ends, and 100 % as it does. */
uint16_t gg25l_end_of_charge(enum gg25l_taper *taper, const struct battery_config *config,
			     uint16_t soc, int32_t voltage_uv, int32_t current_ua);
