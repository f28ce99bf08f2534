#include "battery/alarms.h"

#define EVENTS (BIT(ALARM_BATTERY_SWAPPED) | BIT(ALARM_CHIP_RESET))
#define EVENT_LIFE (10 * MINUTE)
#define VOLTAGE_HYSTERESIS_UV (100 * MILLI)

static const struct rule {
	enum field field;
	int sign; /* of the way that is bad */
	int32_t hysteresis;
} rules[ALARM_THRESHOLD_COUNT] = {
	[ALARM_CHARGE_LOW] = { FIELD_CHARGE, -1, PERCENT / 2 },
	[ALARM_CHARGE_HIGH] = { FIELD_CHARGE, 1, PERCENT / 2 },
	[ALARM_VOLTAGE_LOW] = { FIELD_VOLTAGE, -1, VOLTAGE_HYSTERESIS_UV },
	[ALARM_VOLTAGE_HIGH] = { FIELD_VOLTAGE, 1, VOLTAGE_HYSTERESIS_UV / 4 },
	[ALARM_TEMPERATURE_LOW] = { FIELD_TEMPERATURE, -1, 2 * DEGREE },
	[ALARM_TEMPERATURE_HIGH] = { FIELD_TEMPERATURE, 1, 2 * DEGREE },
};

static bool is_beyond(const struct rule *rule, int32_t threshold, const struct reading *reading,
		      bool was_active)
{
	if (threshold == UNSET)
		return false;
	if (!reading_has(reading, rule->field))
		return was_active;

	return rule->sign * (reading->value[rule->field] - threshold) >=
	       (was_active ? -rule->hysteresis : 0);
}

static int32_t next_charge_level(const struct policy_config *policy, int32_t charge_ppm)
{
	const int32_t levels[] = { policy->low_ppm, policy->critical_ppm, policy->action_ppm };

	FOREACH (level, levels)
		if (charge_ppm > *level && *level > 0)
			return *level;
	return UNSET;
}

void alarms_update(struct alarms *alarms, const struct battery_config *config,
		   const struct policy_config *policy, const struct reading *reading,
		   const struct usable *usable, usec_t now)
{
	int32_t floor_uv = cutoff_floor_uv(&usable->lessons.cutoff, config);
	const struct alarm_config *set = &config->alarms;
	const int32_t thresholds[ALARM_THRESHOLD_COUNT] = {
		[ALARM_CHARGE_LOW] = policy->low_ppm,
		[ALARM_CHARGE_HIGH] = set->charge_high_ppm,
		[ALARM_VOLTAGE_LOW] = set->voltage_low_uv == UNSET ? floor_uv : set->voltage_low_uv,
		[ALARM_VOLTAGE_HIGH] = set->voltage_high_uv,
		[ALARM_TEMPERATURE_LOW] = set->temperature_low_dc,
		[ALARM_TEMPERATURE_HIGH] = set->temperature_high_dc,
	};

	if (now >= alarms->events_until)
		alarms->events = 0;
	if (reading->alarms & EVENTS)
		alarms->events_until = now + EVENT_LIFE;
	alarms->events |= reading->alarms & EVENTS;

	uint32_t active = reading->alarms | alarms->events;
	struct reading corrected = *reading;

	/* The chip's flag of a low charge goes by its own figure, which may be known to be too low.
	 */
	if (config->correction) {
		corrected.value[FIELD_CHARGE] = usable->charge_ppm;
		if (usable->charge_ppm > reading->value[FIELD_CHARGE] + PERCENT)
			active &= ~BIT(ALARM_CHARGE_LOW);
	}
	for (enum alarm alarm = 0; alarm < ALARM_THRESHOLD_COUNT; alarm++) {
		if (is_beyond(&rules[alarm], thresholds[alarm], &corrected,
			      alarms->active & BIT(alarm)))
			active |= BIT(alarm);
		alarms->thresholds[alarm] = active & BIT(alarm) ? UNSET : thresholds[alarm];
	}
	alarms->active = active;

	/* These two have a further level below the first. */
	alarms->thresholds[ALARM_CHARGE_LOW] =
		next_charge_level(policy, reading->value[FIELD_CHARGE]);
	if (active & BIT(ALARM_VOLTAGE_LOW) &&
	    reading->value[FIELD_VOLTAGE] > floor_uv + VOLTAGE_HYSTERESIS_UV)
		alarms->thresholds[ALARM_VOLTAGE_LOW] = floor_uv;
}
