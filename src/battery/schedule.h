/* When to read a battery next. Each poll costs a wake-up, so: as late as stays true. */
#pragma once

#include "battery/battery.h"

/* What else would tell the daemon of a change. */
struct vigil {
	bool has_interrupt;
	bool near_shutdown; /* the critical action is being proven or counted down */
};

usec_t schedule_next_poll(const struct battery *battery, struct vigil vigil, usec_t now);

/* After this many failures in a row: 1 s, doubling up to a minute. */
usec_t schedule_back_off(unsigned failures);
