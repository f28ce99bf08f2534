/* From the battery's settings to the GG25L's parameters. */
#pragma once

#include "chips/driver.h"

/* Outside their registers' range for settings that gg25l_check() refuses. */
int64_t gg25l_cc_cnf(const struct battery_config *config);
int64_t gg25l_vm_cnf(const struct battery_config *config);
int32_t gg25l_ocv_offset(const struct battery_config *config, unsigned point);

/* These stop at the ends of their registers' range. An UNSET alarm never fires. */
uint16_t gg25l_vm_cnf_at(const struct battery_config *config, int32_t temperature_dc);
uint8_t gg25l_current_thres(const struct battery_config *config);
uint8_t gg25l_alarm_soc(int32_t charge_ppm);
uint8_t gg25l_alarm_voltage(int32_t voltage_uv);

/* The cell's resting voltage at a charge, on the curve that the chip uses. */
int32_t gg25l_resting_uv(const struct battery_config *config, int32_t charge_ppm);

/* What a current adds to the resting voltage. */
int32_t gg25l_polarisation_uv(const struct battery_config *config, int32_t current_ua);

battery_check gg25l_check;

struct cell_curve gg25l_describe_curve(const struct battery_config *config);
