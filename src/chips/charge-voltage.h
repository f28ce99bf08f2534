/* Whether a chip can gauge a cell that is charged to the configured charge_voltage. */
#pragma once

#include "chips/driver.h"

/*
 * Returns true if charge_voltage deserves a warning, which then holds the cause and the remedy in
 * whole sentences. Otherwise the warning is empty.
 */
bool charge_voltage_warning(const struct battery_config *config, char warning[static PROBLEM_SIZE]);
