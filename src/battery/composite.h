/* All supplies as one: UPower's DisplayDevice. */
#pragma once

#include "battery/supply.h"

/* Starts zeroed. */
struct composite {
	struct supply sum;
	unsigned batteries, fitted, at_empty_voltage, at_floor;
	unsigned mains_lines, mains_online;
	int64_t charge_sum_ppm, withheld_uwh;
	int64_t to_empty_uw, to_full_uw; /* the mean powers that the batteries' own times imply */
};

void composite_add(struct composite *composite, const struct supply *supply);

/* The caller judges it. */
struct supply composite_describe(const struct composite *composite);
