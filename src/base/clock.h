#pragma once

#include "base/units.h"

/* Time since boot, host sleep included. It never jumps, so every interval is measured on it. */
usec_t clock_now(void);

/* How long the host has slept since boot. */
usec_t clock_slept(void);

/* Unix time, for stamps only: on a board with no RTC it jumps. */
int64_t clock_wall_s(void);
