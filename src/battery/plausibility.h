/* What a battery cannot have done. */
#pragma once

#include "chips/reading.h"
#include "config/settings.h"

/* Drops each impossible field. Returns false if the charge or the voltage was among them. */
bool plausibility_filter(struct reading *reading, const struct battery_config *config);

/* More of a change in charge than `expected_ppm` and the gauge's own corrections explain. */
bool charge_jumps(const struct reading *before, const struct reading *after, int64_t expected_ppm);

/* A step in any other field that, with no CRC, a damaged transfer could equally explain. */
bool fields_jump(const struct reading *before, const struct reading *after);
