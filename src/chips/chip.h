/* A battery's chips as the daemon and the tools use them. driver.h describes the operations. */
#pragma once

#include "chips/driver.h"

const struct driver *chip_driver(enum chip_type type);

/* The battery_check to give config_load(). */
void chip_check_config(const struct battery_config *battery, struct diagnostics *diagnostics);

/* Touches no hardware. Both settings must outlive the chip. */
int chip_new(const struct battery_config *config, const struct policy_config *policy,
	     struct chip **ret);
void chip_free(struct chip *chip);
DEFINE_CLEANUP(struct chip *, chip_free)

/* Takes the bus; on failure, chip->problem says why. */
int chip_open(struct chip *chip);
void chip_close(struct chip *chip);

bool chip_supports(const struct chip *chip, enum operation operation);

/* Makes ready for the first chip_step() of an operation. */
void chip_begin(struct chip *chip, enum operation operation);

/*
 * One call of the operation; one that the driver lacks is finished at once. After any error but
 * CHIP_START_AGAIN, chip->problem gives the cause and the remedy.
 */
int chip_step(struct chip *chip, enum operation operation);

/* After this many failed steps of one operation: ms until the next try, or 0 to give up. */
int chip_retry_delay(unsigned failures);

/* Every readable register of an identified chip. */
int chip_dump(struct chip *chip, const struct dump_sink *sink);
