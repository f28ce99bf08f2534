/* When to shut the machine down. */
#pragma once

#include "battery/supply.h"

enum critical_phase {
	CRITICAL_CALM,
	CRITICAL_SUSPECTED, /* at the level, but the proof is not complete */
	CRITICAL_PROVEN,    /* count down, then act */
	CRITICAL_WAIVED,    /* by the user, until it gets worse */
	CRITICAL_ACTED,
};

struct critical {
	enum critical_phase phase;
	usec_t not_before;

	/* The present run of readings at the level. */
	unsigned readings;
	usec_t since;
	struct rise rise;

	struct {
		int32_t charge_ppm;
		bool at_empty_voltage;
	} waived;
};

/* Begins anew, and will prove nothing before that time. */
void critical_arm(struct critical *critical, usec_t not_before);

/* For the sum of all batteries, after each good reading and after nothing else. */
void critical_observe(struct critical *critical, const struct policy_config *policy,
		      const struct supply *sum, usec_t now);

/* A poll failed, so the readings so far are not "in a row". A complete proof stands. */
void critical_miss(struct critical *critical);

void critical_waive(struct critical *critical, const struct supply *sum);
