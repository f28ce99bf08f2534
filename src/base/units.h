/*
 * Quantities are integers in the kernel's units, named by suffix: _uv, _ua, _uah, _uw, _uwh, _uohm,
 * _dc (0.1 °C) and _s. Charge is _ppm, in millionths of full. Times on the event loop are usec_t.
 */
#pragma once

#include <stddef.h>
#include <stdint.h>

typedef int64_t usec_t;

#define MILLISECOND ((usec_t)1000)
#define SECOND (1000 * MILLISECOND)
#define MINUTE (60 * SECOND)
#define HOUR (60 * MINUTE)

#define MILLI 1000   /* micro-units in a milli-unit */
#define UNIT 1000000 /* micro-units in a whole one */
#define DEGREE 10

#define PERCENT 10000
#define FULL_PPM (100 * PERCENT)

/* In a quantity that may be missing. */
#define UNSET INT32_MIN

struct point {
	int32_t x, y;
};

/* To the nearest, halves away from zero. The divisor is positive. */
int64_t divide_rounded(int64_t dividend, int64_t divisor);

/* Returns how far a charge moves in `span`, at a rate in ppm per hour. */
int64_t ppm_moved(int64_t rate, usec_t span);

/* Linear between points of rising x, flat beyond the ends. */
int32_t interpolate(const struct point *curve, size_t count, int32_t x);
