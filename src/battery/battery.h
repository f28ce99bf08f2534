/* One battery as its readings show it. Pure logic: the caller supplies readings and time. */
#pragma once

#include "battery/alarms.h"
#include "battery/charge-state.h"
#include "battery/estimate.h"
#include "battery/usable.h"

#define SHOWN_STEP_PPM (PERCENT / 10)

enum verdict {
	READING_ACCEPTED,
	READING_IMPLAUSIBLE,
	READING_DOUBTED, /* perhaps damaged on the bus: read again at once */
	READING_JUMPED,	 /* perhaps one bad sample: read again in a moment */
};

struct battery {
	const struct battery_config *config;
	const struct policy_config *policy;
	bool has_crc;

	/* Each is empty until there is one. */
	struct reading last, unconfirmed;
	usec_t read_at;
	bool after_gap;
	int32_t recent_rate; /* ppm per hour between the last two readings, or from the current */

	struct charge_tracker tracker;
	struct usable usable;
	struct estimator estimator;
	int32_t body_rate;     /* the estimator's last, before the charge came near the bottom */
	usec_t settling_until; /* the gauge may still be correcting a new estimate */
	struct alarms alarms;

	int64_t discharged_ppm;	  /* over its life */
	int32_t counted_down_ppm; /* the charge that discharged_ppm has reached, or UNSET */
};

/* Forgets everything. The settings must outlive the battery. */
void battery_init(struct battery *battery, const struct battery_config *config,
		  const struct policy_config *policy, const struct driver *driver);

void battery_set_driver(struct battery *battery, const struct driver *driver);

/* It is another battery: its cycles and its usual rate start from nothing. */
void battery_forget_life(struct battery *battery);

/* As battery_forget_life(), and the next reading is not held against the last. */
void battery_forget(struct battery *battery);

/* The gauge was told to estimate the charge afresh, so a jump is neither news nor wear. */
void battery_expect_correction(struct battery *battery);

/* The gauge has estimated the charge from a voltage that may have been under load. */
void battery_note_reseed(struct battery *battery, usec_t now);

static inline bool battery_is_settling(const struct battery *battery)
{
	return battery->read_at < battery->settling_until;
}

/* Returns whether a reading's charge is further from its voltage than any load explains. */
bool battery_charge_is_stale(const struct battery *battery, const struct reading *reading);

/* Drops what discharges have taught: the maps, the cut-off and the kind of load. */
void battery_forget_lessons(struct battery *battery);

enum verdict battery_offer(struct battery *battery, const struct reading *raw, enum mains mains,
			   usec_t now);

/* For a change of mains that no reading has shown yet. Returns whether there was one. */
bool battery_follow_mains(struct battery *battery, enum mains mains, usec_t now);

/* It went unwatched, or its gauge began anew: no rate or trend may span that. */
void battery_note_gap(struct battery *battery);

/* Its readings have stopped: the state is unknown until the next one, and the values stay. */
void battery_lose(struct battery *battery);

static inline bool battery_has_reading(const struct battery *battery)
{
	return battery->last.valid != 0;
}

/* As measured, or else as the slope of the charge implies. Positive when charging. */
int32_t battery_current_ua(const struct battery *battery);

/* The chip's average if it has one, with noise taken as 0; UNSET if it measures no current. */
int32_t battery_steady_current_ua(const struct battery *battery);

/* Returns the rate of discharge to expect, in ppm of usable charge per hour; 0 is unknown. */
int32_t battery_discharge_rate(const struct battery *battery);

/* Returns what 100 % of the gauge's charge stands for: as measured, or else as designed. */
int32_t battery_gauge_capacity_uah(const struct battery *battery);

/* Returns what 100 % of the usable charge stands for. */
int32_t battery_capacity_uah(const struct battery *battery);
