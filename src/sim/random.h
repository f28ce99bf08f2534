/* Seeded random numbers. Each call returns the next of the sequence that *state seeds. */
#pragma once

#include <stdint.h>

/* Uniform in [0, 1). */
double random_unit(uint64_t *state);
/* Normal, with a mean of 0 and a standard deviation of 1. */
double random_normal(uint64_t *state);
