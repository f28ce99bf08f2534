/* Decimal numbers as any country writes them: 4.2, 4,2, 2 000, 2.000,5 or 2e3. */
#pragma once

#include <stdint.h>

#define NUMBER_ONE 1000000
#define NUMBER_HUGE (INT64_MAX / 100) /* stands for anything larger */

/* In millionths. "2,000" has two readings, since the comma may be either kind of mark. */
struct number {
	unsigned count;
	int64_t readings[2];
};

/* Returns what follows the number at the start of the text, or NULL if there is none. */
const char *number_scan(const char *text, struct number *number);
