#include "sim/random.h"

#include <math.h>

double random_unit(uint64_t *state)
{
	/* SplitMix64, which does well even from seeds such as 1, 2 and 3. */
	uint64_t bits = *state += 0x9e3779b97f4a7c15;

	bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9;
	bits = (bits ^ bits >> 27) * 0x94d049bb133111eb;
	return ((bits ^ bits >> 31) >> 11) * 0x1p-53;
}

double random_normal(uint64_t *state)
{
	/* The Box-Muller transform. */
	double radius = sqrt(-2 * log(1 - random_unit(state)));

	return radius * cos(2 * M_PI * random_unit(state));
}
