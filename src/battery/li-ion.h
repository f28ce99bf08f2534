/*
 * The resting voltage of a typical LiCoO2 cell. No other lithium-ion chemistry rests higher at the
 * same charge, and a load only lowers the voltage. So a discharging cell of unknown make holds at
 * least the charge that this curve gives for its voltage.
 */
#pragma once

#include "config/settings.h"

int32_t li_ion_resting_uv(const struct battery_config *config, int32_t charge_ppm);
int32_t li_ion_charge_ppm(const struct battery_config *config, int32_t resting_uv);

/* The mean resting voltage of a 4.2 V cell between two charges. */
int32_t li_ion_mean_uv(int32_t from_ppm, int32_t to_ppm);
