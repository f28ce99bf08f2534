/* For property tests. Each has its own fixed seed, so a failure comes again on any machine. */
#pragma once

#include <stdint.h>
#include <stdlib.h>

#define ROUNDS 2000

static inline int64_t random_between(unsigned short seed[static 3], int64_t min, int64_t max)
{
	return min + (int64_t)(erand48(seed) * (double)(max - min + 1));
}
