/*
 * The LC709204F's log registers and cycle count, which a reset clears. In chip->learned they are
 * registers 0x24 to 0x2D, then 0x17 as last read, then the cycles from before the last reset.
 */
#pragma once

#include "chips/driver.h"

#define LOG_WORDS 10

struct lc709204f_log {
	uint16_t words[LOG_WORDS];
	uint16_t cycles;
};

int lc709204f_log_read(struct chip *chip, struct lc709204f_log *log);

/* Puts a log into chip->learned and the details, once it is known that no reset tore it. */
void lc709204f_log_keep(struct chip *chip, const struct lc709204f_log *log);

/* The cycles of the battery's whole life. */
uint16_t lc709204f_log_cycles(const struct learned *learned);

/*
 * Each gives the chip the log in chip->learned: after a reset, or in place of another battery's.
 * They leave it asleep, since its logs move while it operates.
 */
int lc709204f_log_restore(struct chip *chip);
int lc709204f_log_replace(struct chip *chip);
