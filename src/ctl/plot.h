/* A quantity over time, in characters, as wide as the terminal. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct plot_point {
	int64_t time_s;
	double value;
	bool charging;
};

struct plot {
	const struct plot_point *points; /* at least one, oldest first */
	size_t count;
	int64_t end_s;
	double top; /* of an axis from 0; or 0, to fit the axis to the values */
};

void plot_print(const struct plot *plot);
