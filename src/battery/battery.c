#include "battery/battery.h"

#include "battery/plausibility.h"

#define SHOWN_STEP_PPM (PERCENT / 10)
#define FASTEST_RATE (5 * FULL_PPM)
#define NOISE_UA (2 * MILLI)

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

void battery_forget_life(struct battery *battery)
{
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
	battery->counted_down_ppm = UNSET;
	battery->after_gap = true;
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

static int64_t ppm_moved(int64_t rate, usec_t span)
{
	return rate * (span / MILLISECOND) / (HOUR / MILLISECOND);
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

int32_t battery_capacity_uah(const struct battery *battery)
{
	return reading_get(&battery->last, FIELD_FULL_CAPACITY,
			   battery->config->design_capacity_uah);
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
	int32_t charge_ppm = battery->last.value[FIELD_CHARGE];
	int32_t current_rate = battery_steady_current_ua(battery);

	if (current_rate != UNSET) {
		current_rate = (int64_t)current_rate * FULL_PPM / battery_capacity_uah(battery);
		battery->recent_rate = abs(current_rate);
	}
	if (afresh || direction != battery->estimator.direction)
		estimator_restart(&battery->estimator, direction, charge_ppm, now);
	estimator_update(&battery->estimator, charge_ppm, current_rate, now);
}

bool battery_follow_mains(struct battery *battery, enum mains mains, usec_t now)
{
	if (!battery_has_reading(battery) || battery->tracker.state == STATE_UNKNOWN ||
	    battery->tracker.mains == mains)
		return false;

	charge_tracker_update(&battery->tracker, battery->config, &battery->last, mains, now);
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
	battery->last = *reading;
	battery->read_at = now;
	battery->after_gap = false;

	/* A jump is no trend; but a battery that was on its way down still is. */
	if (afresh) {
		bool falling = battery->tracker.trend.direction == FALLING;

		trend_restart(&battery->tracker.trend, charge_ppm, now);
		battery->tracker.trend.direction = falling ? FALLING : FLAT;
	}
	charge_tracker_update(&battery->tracker, battery->config, reading, mains, now);
	estimate(battery, afresh, now);
	alarms_update(&battery->alarms, battery->config, battery->policy, reading, now);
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
