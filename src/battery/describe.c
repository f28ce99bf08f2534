#include "battery/describe.h"

#include "base/text.h"

static int32_t nominal_voltage_uv(const struct battery_config *config)
{
	static const struct point by_charge_voltage[] = {
		{ 4200 * MILLI, 3700 * MILLI },
		{ 4350 * MILLI, 3800 * MILLI },
		{ 4400 * MILLI, 3850 * MILLI },
	};

	return interpolate(by_charge_voltage, ARRAY_SIZE(by_charge_voltage),
			   config->charge_voltage_uv);
}

/*
 * A chip learns its rate over a tenth of the battery, so after a change of load ours is better. Its
 * time also rests on its own charge, so it is no guide where that has been corrected.
 */
static int64_t choose_time(const struct battery *battery, enum field field, int64_t ours_s)
{
	int64_t chips_s = reading_get(&battery->last, field, 0);
	bool agrees = 10 * llabs(chips_s - ours_s) <= ours_s;
	bool corrected =
		abs(battery->usable.charge_ppm - battery->last.value[FIELD_CHARGE]) > PERCENT;

	return chips_s && !corrected && (agrees || !battery->estimator.measured) ? chips_s : ours_s;
}

/* The chip's own figure comes first, and else the capacity that discharges have shown. */
static int32_t health_ppm(const struct battery *battery)
{
	int64_t share_ppm = charge_maps_capacity_ppm(&battery->usable.lessons.maps);
	int64_t learned_ppm = share_ppm * battery_gauge_capacity_uah(battery) /
			      battery->config->design_capacity_uah;

	return reading_get(&battery->last, FIELD_HEALTH,
			   battery->config->correction ? learned_ppm : 0);
}

/* A dip to the empty voltage harms neither the cell nor a board whose cut-off is lower. */
static bool is_at_empty_voltage(const struct battery *battery)
{
	const struct cutoff *cutoff = &battery->usable.lessons.cutoff;
	int32_t known_uv = cutoff_known_uv(cutoff, battery->config);

	return battery->last.value[FIELD_VOLTAGE] <=
	       (known_uv == UNSET ? battery->config->empty_voltage_uv : known_uv);
}

static void describe_motion(const struct battery *battery, struct supply *supply)
{
	int32_t rate = battery->estimator.rate, current_ua = battery_steady_current_ua(battery);
	int32_t termination_rate = (int64_t)battery->config->termination_current_ua * FULL_PPM /
				   battery_capacity_uah(battery);

	if (supply->state == STATE_DISCHARGING)
		supply->time_to_empty_s =
			choose_time(battery, FIELD_TIME_TO_EMPTY,
				    estimate_time_to_empty(supply->charge_ppm,
							   battery_discharge_rate(battery)));
	else if (supply->state == STATE_CHARGING)
		supply->time_to_full_s = choose_time(
			battery, FIELD_TIME_TO_FULL,
			estimate_time_to_full(supply->charge_ppm, rate, termination_rate));
	else
		return;

	int64_t rate_uw = current_ua == UNSET ? supply->energy_full_uwh * rate / FULL_PPM
					      : llabs(current_ua) * supply->voltage_uv / UNIT;

	supply->rate_uw = divide_rounded(rate_uw, MILLI) * MILLI;
}

/* What is shown then reaches a level exactly when the usable charge does. */
static int32_t rounded_up_ppm(int32_t charge_ppm)
{
	return (charge_ppm + SHOWN_STEP_PPM - 1) / SHOWN_STEP_PPM * SHOWN_STEP_PPM;
}

struct supply battery_describe(const struct battery *battery)
{
	const struct battery_config *config = battery->config;
	const struct reading *reading = &battery->last;
	int64_t nominal_uv = nominal_voltage_uv(config);
	int32_t usable_ppm = rounded_up_ppm(battery->usable.charge_ppm);
	int32_t charge_ppm = config->correction ? usable_ppm : reading->value[FIELD_CHARGE];
	int64_t full_uah = battery_capacity_uah(battery);

	if (!reading_has(reading, FIELD_FULL_CAPACITY))
		full_uah = full_uah * reading_get(reading, FIELD_HEALTH, FULL_PPM) / FULL_PPM;

	struct supply supply = {
		.kind = KIND_BATTERY,
		.chemistry = config->technology == TECHNOLOGY_LI_POLY ? CHEMISTRY_LI_POLYMER
								      : CHEMISTRY_LI_ION,
		.powers_system = true,
		.rechargeable = true,
		.present = true,
		.has_history = true,
		.removable = config->removable,
		.state = battery->tracker.state,
		.coarse_level = LEVEL_NONE,
		.charge_ppm = charge_ppm,
		.withheld_ppm = usable_ppm - charge_ppm,
		.health_ppm = MIN(health_ppm(battery), FULL_PPM),
		.cycles = reading_get(reading, FIELD_CYCLES, battery->discharged_ppm / FULL_PPM)
				  ?: -1,
		.voltage_uv = reading->value[FIELD_VOLTAGE],
		.voltage_min_design_uv = config->empty_voltage_uv,
		.voltage_max_design_uv = config->charge_voltage_uv,
		.temperature_dc = reading_get(reading, FIELD_TEMPERATURE, 0),
		.energy_full_uwh = full_uah * nominal_uv / UNIT,
		.energy_design_uwh = config->design_capacity_uah * nominal_uv / UNIT,
		.at_empty_voltage = is_at_empty_voltage(battery),
		.at_floor = usable_is_at_floor(&battery->usable),
		.recovering = battery->usable.recovering,
		.calibrating = battery->usable.lessons.cutoff.calibrating,
	};

	supply.energy_uwh = supply.energy_full_uwh * supply.charge_ppm / FULL_PPM;
	describe_motion(battery, &supply);

	TEXT_SET(supply.name, "%s", config->name);
	TEXT_SET(supply.vendor, "%s", config->vendor);
	TEXT_SET(supply.model, "%s", config->model);
	TEXT_SET(supply.serial, "%s", config->serial);
	return supply;
}
