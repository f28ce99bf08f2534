/* `temperature = FILE`: a file in millidegrees, such as a thermal zone's. */
#pragma once

#include "config/settings.h"

/* UNSET if the file fails. That is logged once, with `failing` to remember it by. */
int32_t thermometer_read(const struct battery_config *config, bool *failing);
