/* A thermistor's resistances, as copied from its datasheet. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#define MAX_THERMISTOR_ROWS 1024

/* The LC70920xF's model of a thermistor: equations 3 and 4 of onsemi's application note AND9985. */
#define NOMINAL_OHM 10000.0
#define NOMINAL_K 298.2

struct thermistor_row {
	int32_t temperature_dc;
	double ohm;
	unsigned line;
};

struct thermistor_table {
	struct thermistor_row rows[MAX_THERMISTOR_ROWS]; /* at least two, the coldest first */
	size_t count;
};

static inline double row_kelvin(const struct thermistor_row *row)
{
	return NOMINAL_K + (row->temperature_dc - 250) / 10.0;
}

/* NULL is standard input. Returns 0 or BAD_INPUT. */
int thermistor_table_read(const char *path, struct thermistor_table *table);
