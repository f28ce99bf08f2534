#include "battery/battery.h"

#include "battery/li-ion.h"
#include "battery/plausibility.h"
#include "battery/voltage-bound.h"

#define FASTEST_RATE (5 * FULL_PPM)
#define NOISE_UA (2 * MILLI)

/* onsemi's application note has an error of 30 points converge in about this time. */
#define SETTLING_TIME HOUR

/* A load only lowers the voltage, so an estimate this high cannot be far out. */
#define SURE_SEED_PPM (95 * PERCENT)

/* In the pauses of a load, a gauge that goes by voltage regains up to a point for each 100 mV. */
#define SWING_UV_PER_PERCENT (100 * MILLI)

void battery_init(struct battery *battery, const struct battery_config *config,
		  const struct policy_config *policy, const struct driver *driver)
{
	*battery = (struct battery){ .config = config, .policy = policy };
	battery_set_driver(battery, driver);
	battery_forget(battery);
}

void battery_set_driver(struct battery *battery, const struct driver *driver)
{
	battery->has_crc = driver->format.crc;
	battery->estimator.step_ppm = MAX(driver->charge_step_ppm, SHOWN_STEP_PPM);
}

void battery_forget_lessons(struct battery *battery)
{
	uint32_t boot = battery->usable.lessons.cutoff.boot;

	battery->usable.lessons = (struct lessons){ .cutoff.boot = boot };
	battery->estimator.constant_power = false;
	usable_restart(&battery->usable);
}

void battery_forget_life(struct battery *battery)
{
	battery_forget_lessons(battery);
	battery->discharged_ppm = 0;
	battery->estimator.learned = 0;
}

void battery_forget(struct battery *battery)
{
	battery_forget_life(battery);
	battery_expect_correction(battery);
}

void battery_expect_correction(struct battery *battery)
{
	battery->last = battery->unconfirmed = (struct reading){ 0 };
	battery->usable.lessons.overdraft_ppm = 0;
	usable_restart(&battery->usable);
	battery->counted_down_ppm = UNSET;
	battery->after_gap = true;
}

void battery_note_reseed(struct battery *battery, usec_t now)
{
	battery->settling_until = now + SETTLING_TIME;
	battery_expect_correction(battery);
}

bool battery_charge_is_stale(const struct battery *battery, const struct reading *reading)
{
	int32_t resting_uv = li_ion_resting_uv(battery->config, reading->value[FIELD_CHARGE]);

	return llabs((int64_t)reading->value[FIELD_VOLTAGE] - resting_uv) > POLARISATION_UV;
}

void battery_note_gap(struct battery *battery)
{
	battery->after_gap = true;
}

void battery_lose(struct battery *battery)
{
	battery->tracker = (struct charge_tracker){ 0 };
	battery->unconfirmed = (struct reading){ 0 };
	battery->after_gap = true;
}

static enum verdict judge(const struct battery *battery, const struct reading *reading, usec_t now)
{
	usec_t watched = battery->after_gap ? 0 : now - battery->read_at;

	if (battery_has_reading(battery) &&
	    charge_jumps(&battery->last, reading, ppm_moved(battery->recent_rate, watched)))
		return READING_JUMPED;
	if (!battery->has_crc && fields_jump(&battery->last, reading))
		return READING_DOUBTED;
	return READING_ACCEPTED;
}

static bool confirms(const struct battery *battery, const struct reading *reading)
{
	return battery->unconfirmed.valid && !charge_jumps(&battery->unconfirmed, reading, 0) &&
	       (battery->has_crc || !fields_jump(&battery->unconfirmed, reading));
}

/* A bad sample of something that changes over months is no reason to publish another value. */
static void keep_slow_fields(struct reading *reading, const struct reading *last)
{
	for (enum field field = 0; field < FIELD_COUNT; field++)
		if (SLOW_FIELDS & BIT(field) & last->valid & ~reading->valid)
			reading_set(reading, field, last->value[field]);
}

int32_t battery_gauge_capacity_uah(const struct battery *battery)
{
	return reading_get(&battery->last, FIELD_FULL_CAPACITY,
			   battery->config->design_capacity_uah);
}

int32_t battery_capacity_uah(const struct battery *battery)
{
	const struct charge_map *map = &battery->usable.map;
	int64_t share_ppm = FULL_PPM - (map->counted ? map->gauge_ppm[0] : 0);

	return MAX(battery_gauge_capacity_uah(battery) * share_ppm / FULL_PPM, 1);
}

int32_t battery_steady_current_ua(const struct battery *battery)
{
	const struct reading *reading = &battery->last;
	int32_t current_ua = reading_get(reading, FIELD_AVERAGE_CURRENT,
					 reading_get(reading, FIELD_CURRENT, UNSET));

	return current_ua > -NOISE_UA && current_ua < NOISE_UA ? 0 : current_ua;
}

int32_t battery_current_ua(const struct battery *battery)
{
	const struct estimator *estimator = &battery->estimator;
	int64_t rate = (int64_t)estimator->direction * estimator->rate;
	int64_t derived_ua = rate * battery_capacity_uah(battery) / FULL_PPM;

	return reading_get(&battery->last, FIELD_CURRENT, CLAMP(derived_ua, -INT32_MAX, INT32_MAX));
}

/* Falls count from the last real rise, so that jitter adds no cycles; nor does a correction. */
static void count_cycles(struct battery *battery, int32_t charge_ppm, bool corrected)
{
	int32_t *mark = &battery->counted_down_ppm;

	if (*mark == UNSET || corrected || charge_ppm > *mark + JITTER_PPM) {
		*mark = charge_ppm;
	} else if (charge_ppm < *mark) {
		battery->discharged_ppm += *mark - charge_ppm;
		*mark = charge_ppm;
	}
}

static void estimate(struct battery *battery, bool afresh, usec_t now)
{
	enum charge_state state = battery->tracker.state;
	enum direction direction = state == STATE_CHARGING	? RISING
				   : state == STATE_DISCHARGING ? FALLING
								: FLAT;
	int32_t charge_ppm = battery->usable.mapped_ppm;
	int32_t current_rate = battery_steady_current_ua(battery);

	if (current_rate != UNSET) {
		int64_t rate = (int64_t)current_rate * FULL_PPM / battery_capacity_uah(battery);

		current_rate = CLAMP(rate, -INT32_MAX, INT32_MAX);
		battery->recent_rate = abs(current_rate);
	}
	if (afresh || direction != battery->estimator.direction)
		estimator_restart(&battery->estimator, direction, charge_ppm, now);
	estimator_update(&battery->estimator, charge_ppm, current_rate, now);
	if (direction != FALLING || afresh)
		battery->body_rate = 0;
	if (direction == FALLING && battery->usable.gauge_ppm > 2 * GAUGE_BOTTOM_PPM)
		battery->body_rate = battery->estimator.rate;
}

/*
 * Near its bottom, a gauge that goes by voltage may slow down while the load stays as it was. A map
 * makes up for that, but then turns each of the gauge's small steps into a large one.
 */
int32_t battery_discharge_rate(const struct battery *battery)
{
	const struct usable *usable = &battery->usable;
	bool magnified = !usable->map.counted && usable->mapped_ppm > 2 * usable->gauge_ppm;

	if (battery->estimator.direction != FALLING)
		return 0;
	if (magnified && battery->body_rate)
		return battery->body_rate;
	return MAX(estimator_coming_rate(&battery->estimator), battery->body_rate);
}

/* A settling gauge may rise by any amount, so then only a higher voltage shows a charger. */
static void follow_charge_state(struct battery *battery, enum mains mains, usec_t now)
{
	const struct voltage_course *course = &battery->usable.course;
	struct reading reading = battery->last;
	int32_t drift_ppm = (int64_t)course_swing_uv(course) * PERCENT / SWING_UV_PER_PERCENT;
	int32_t trough_uv = course_trough_uv(course) ?: reading.value[FIELD_VOLTAGE];

	if (battery_is_settling(battery) && mains != MAINS_ONLINE &&
	    battery->tracker.state != STATE_CHARGING &&
	    reading.value[FIELD_VOLTAGE] < trough_uv + course_swing_uv(course) + VOLTAGE_RISE_UV) {
		drift_ppm = FULL_PPM;
		reading_drop(&reading, FIELD_CHARGING);
	}
	charge_tracker_update(&battery->tracker, battery->config, &reading, mains, drift_ppm, now);
}

/* Returns whether the charge that the estimator follows has broken off from its course. */
static bool follow_usable_charge(struct battery *battery, bool jumped, usec_t now)
{
	const struct reading *reading = &battery->last;
	const struct usable_input input = {
		.config = battery->config,
		.policy = battery->policy,
		.now = now,
		.gauge_ppm = reading->value[FIELD_CHARGE],
		.voltage_uv = reading->value[FIELD_VOLTAGE],
		.temperature_dc = reading_get(reading, FIELD_TEMPERATURE, UNSET),
		.gauge_counts = reading_has(reading, FIELD_CURRENT),
		.gauge_jumped = jumped,
		.gauge_settling = battery_is_settling(battery),
		.state = battery->tracker.state,
		.charger_is_hidden = battery->tracker.mains == MAINS_UNKNOWN &&
				     !reading_has(reading, FIELD_CURRENT),
		.rate = battery_discharge_rate(battery),
	};

	return usable_update(&battery->usable, &input);
}

bool battery_follow_mains(struct battery *battery, enum mains mains, usec_t now)
{
	if (!battery_has_reading(battery) || battery->tracker.state == STATE_UNKNOWN ||
	    battery->tracker.mains == mains)
		return false;

	follow_charge_state(battery, mains, now);
	estimate(battery, false, now);
	return true;
}

static void accept_reading(struct battery *battery, const struct reading *reading, bool jumped,
			   enum mains mains, usec_t now)
{
	int32_t charge_ppm = reading->value[FIELD_CHARGE];
	int64_t moved_ppm = abs(charge_ppm - battery->last.value[FIELD_CHARGE]);
	int64_t rate = moved_ppm * HOUR / MAX(now - battery->read_at, SECOND);
	bool afresh = jumped || battery->after_gap;

	count_cycles(battery, charge_ppm, jumped && rate > FASTEST_RATE);
	battery->recent_rate = battery->after_gap || rate > FASTEST_RATE ? 0 : rate;
	if (battery->after_gap) {
		usable_note_gap(&battery->usable);
		if (charge_ppm >= SURE_SEED_PPM)
			battery->settling_until = 0;
	}
	battery->last = *reading;
	battery->read_at = now;
	battery->after_gap = false;

	/* A jump is no trend; but a battery that was on its way down still is. */
	if (afresh) {
		bool falling = battery->tracker.trend.direction == FALLING;

		trend_restart(&battery->tracker.trend, charge_ppm, now);
		battery->tracker.trend.direction = falling ? FALLING : FLAT;
	}
	follow_charge_state(battery, mains, now);
	estimate(battery, follow_usable_charge(battery, jumped, now), now);
	alarms_update(&battery->alarms, battery->config, battery->policy, reading, &battery->usable,
		      now);
}

enum verdict battery_offer(struct battery *battery, const struct reading *raw, enum mains mains,
			   usec_t now)
{
	struct reading reading = *raw;

	if (!plausibility_filter(&reading, battery->config))
		return READING_IMPLAUSIBLE;

	keep_slow_fields(&reading, &battery->last);
	reading.value[FIELD_CHARGE] =
		divide_rounded(reading.value[FIELD_CHARGE], SHOWN_STEP_PPM) * SHOWN_STEP_PPM;

	enum verdict verdict = judge(battery, &reading, now);

	if (confirms(battery, &reading)) {
		reading.alarms |= battery->unconfirmed.alarms;
	} else if (verdict != READING_ACCEPTED) {
		battery->unconfirmed = reading;
		return verdict;
	}

	battery->unconfirmed = (struct reading){ 0 };
	accept_reading(battery, &reading, verdict == READING_JUMPED, mains, now);
	return READING_ACCEPTED;
}
