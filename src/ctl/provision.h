/* The only code of gaugerd's that writes one-time or limited-life memory. */
#pragma once

#include "ctl/direct.h"

struct provision {
	struct place place;
	bool confirmed; /* else nothing is written */

	uint32_t user_id;
	int32_t temperature_dc; /* as the user gives it, or UNSET */

	uint64_t ids[FFG3105_IDS]; /* 0 leaves one alone */
	uint32_t keyword;
};

/* Each checks the chip, prints its plan and, if confirmed, carries it out. */
int provision_lc709204f(const struct provision *request);
int provision_ffg3105(const struct provision *request);

/* For a plan's end: says what an unconfirmed run has not done, and returns whether to go on. */
bool provision_go_ahead(const struct provision *request);

/*
 * From here to the program's end, a signal such as Ctrl-C's only makes interrupted() true, so that
 * the protocol can stop at a safe point and put the chip back in its normal mode.
 */
void defer_interruptions(void);
bool interrupted(void);
