#pragma once

#include "battery/battery.h"

/* What to publish of a battery that has a reading. The caller adds the time, and judges it. */
struct supply battery_describe(const struct battery *battery);
