/* Numbers with units. A text is accepted if exactly one of its readings is in range. */
#pragma once

#include <stdint.h>

#include "config/ini.h"

#define QUANTITY_TEXT_SIZE 40

enum dimension {
	DIMENSION_VOLTAGE,	    /* µV */
	DIMENSION_CURRENT,	    /* µA */
	DIMENSION_CAPACITY,	    /* µAh */
	DIMENSION_RESISTANCE,	    /* µΩ */
	DIMENSION_TIME,		    /* µs */
	DIMENSION_CHARGE,	    /* ppm */
	DIMENSION_TEMPERATURE,	    /* 0.1 °C */
	DIMENSION_TEMPERATURE_STEP, /* 0.1 K */
	DIMENSION_B_CONSTANT,	    /* K */
};

struct quantity {
	enum dimension dimension;
	int64_t min, max;
	bool or_zero;	      /* 0 is in range too */
	bool whole;	      /* in the unit that it is shown in */
	int32_t capacity_uah; /* what 1C stands for */
};

/* As the readers in values.h. */
int value_quantity(const struct ini_entry *entry, const struct quantity *quantity, int64_t *ret);

/* Only that it is a number and a unit, for when an earlier error leaves the range unknown. */
int value_check_unit(const struct ini_entry *entry, enum dimension dimension);

/* Exact, in one unit per dimension, and never ambiguous. Returns `text`. */
const char *quantity_format(const struct quantity *quantity, int64_t value,
			    char text[static QUANTITY_TEXT_SIZE]);
