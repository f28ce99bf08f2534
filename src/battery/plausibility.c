#include "battery/plausibility.h"

#include <stdlib.h>

#define CHARGE_JUMP_PPM (3 * PERCENT)

/* With `per_capacity`, the bounds are percentages of the design capacity. */
static const struct limit {
	int32_t lowest, highest;
	bool per_capacity;
	int32_t jump; /* 0 for a field that may jump */
} limits[FIELD_COUNT] = {
	[FIELD_CHARGE] = { .lowest = 0, .highest = FULL_PPM },
	[FIELD_VOLTAGE] = { 2000 * MILLI, 5000 * MILLI, .jump = 150 * MILLI },
	[FIELD_CURRENT] = { -2000, 2000, .per_capacity = true },
	[FIELD_AVERAGE_CURRENT] = { -2000, 2000, .per_capacity = true },
	[FIELD_TEMPERATURE] = { LOWEST_TEMPERATURE_DC, HIGHEST_TEMPERATURE_DC, .jump = 3 * DEGREE },
	[FIELD_FULL_CAPACITY] = { 10, 200, .per_capacity = true, .jump = 20 * MILLI },
	[FIELD_HEALTH] = { PERCENT, 2 * FULL_PPM, .jump = PERCENT },
	[FIELD_CYCLES] = { 0, 30000, .jump = 1 },
	[FIELD_TIME_TO_EMPTY] = { .lowest = 1, .highest = 240 * 3600 },
	[FIELD_TIME_TO_FULL] = { .lowest = 1, .highest = 20 * 3600 },
	[FIELD_CHARGING] = { .lowest = 0, .highest = 1 },
};

bool plausibility_filter(struct reading *reading, const struct battery_config *config)
{
	for (enum field field = 0; field < FIELD_COUNT; field++) {
		const struct limit *limit = &limits[field];
		int64_t scale = limit->per_capacity ? config->design_capacity_uah / 100 : 1;

		if (reading->value[field] < limit->lowest * scale ||
		    reading->value[field] > limit->highest * scale)
			reading_drop(reading, field);
	}
	return reading_has(reading, FIELD_CHARGE) && reading_has(reading, FIELD_VOLTAGE);
}

static int64_t step(const struct reading *before, const struct reading *after, enum field field)
{
	return llabs((int64_t)after->value[field] - before->value[field]);
}

bool charge_jumps(const struct reading *before, const struct reading *after, int64_t expected_ppm)
{
	return step(before, after, FIELD_CHARGE) > CHARGE_JUMP_PPM + expected_ppm;
}

bool fields_jump(const struct reading *before, const struct reading *after)
{
	if (before->valid != after->valid)
		return true;

	for (enum field field = 0; field < FIELD_COUNT; field++)
		if (limits[field].jump && reading_has(after, field) &&
		    step(before, after, field) >= limits[field].jump)
			return true;
	return false;
}
