/* What one poll of a chip yields. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/macros.h"
#include "base/units.h"

enum field {
	FIELD_CHARGE,	       /* ppm; every reading has it */
	FIELD_VOLTAGE,	       /* µV; every reading has it */
	FIELD_CURRENT,	       /* µA, positive when charging */
	FIELD_AVERAGE_CURRENT, /* µA, where the chip itself averages */
	FIELD_TEMPERATURE,     /* 0.1 °C */
	FIELD_FULL_CAPACITY,   /* µAh, as measured */
	FIELD_HEALTH,	       /* ppm of the design capacity */
	FIELD_CYCLES,	       /* over the battery's life, chip resets included */
	FIELD_TIME_TO_EMPTY,   /* s */
	FIELD_TIME_TO_FULL,    /* s */
	FIELD_CHARGING,	       /* 1 when charging; 0 when discharging or idle */
	FIELD_COUNT,
};

/* Those that change over months. */
#define SLOW_FIELDS (BIT(FIELD_FULL_CAPACITY) | BIT(FIELD_HEALTH) | BIT(FIELD_CYCLES))

/* Beyond these, a sensor is broken or misread. */
#define LOWEST_TEMPERATURE_DC (-40 * DEGREE)
#define HIGHEST_TEMPERATURE_DC (100 * DEGREE)

enum alarm {
	ALARM_CHARGE_LOW,
	ALARM_CHARGE_HIGH,
	ALARM_VOLTAGE_LOW,
	ALARM_VOLTAGE_HIGH,
	ALARM_TEMPERATURE_LOW,
	ALARM_TEMPERATURE_HIGH,
	/* Those above have a threshold, and the daemon also raises them from the values. */
	ALARM_THRESHOLD_COUNT,
	ALARM_BATTERY_SWAPPED = ALARM_THRESHOLD_COUNT,
	ALARM_CHIP_RESET,
	ALARM_PACK_MONITOR,
	ALARM_PACK_NOT_LISTED,
	ALARM_PACK_VOLTAGE_HIGH,
	ALARM_COUNT,
};

struct reading {
	uint32_t valid; /* BIT(enum field) */
	int32_t value[FIELD_COUNT];
	uint32_t alarms; /* BIT(enum alarm): what the chip has flagged since the last acknowledge */
};

static inline void reading_set(struct reading *reading, enum field field, int32_t value)
{
	reading->value[field] = value;
	reading->valid |= BIT(field);
}

static inline void reading_drop(struct reading *reading, enum field field)
{
	reading->valid &= ~BIT(field);
}

static inline bool reading_has(const struct reading *reading, enum field field)
{
	return reading->valid & BIT(field);
}

/* The field's value, or `otherwise` if the reading lacks it. */
static inline int32_t reading_get(const struct reading *reading, enum field field,
				  int32_t otherwise)
{
	return reading_has(reading, field) ? reading->value[field] : otherwise;
}

/* As D-Bus spells it, such as "voltage-low". */
const char *alarm_name(enum alarm alarm);
