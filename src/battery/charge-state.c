#include "battery/charge-state.h"

/* Gauges often stop short of 100 % when the charger does. */
#define FULL_FROM_PPM (98 * PERCENT)
#define NEARLY_FULL_PPM (95 * PERCENT)

#define MAINS_SETTLING (10 * SECOND)
#define SETTLING_POLL (2 * SECOND)
#define FLAG_PATIENCE (2 * MINUTE)

#define SHORTEST_HOLD (4 * SECOND)
#define LONGEST_HOLD (256 * SECOND)
#define CALM (10 * MINUTE)

/* Under C/200, or within the offset error of a sense amplifier. */
static int32_t idle_current_ua(const struct battery_config *config)
{
	return MAX(config->design_capacity_uah / 200, 4 * MILLI);
}

/* Only a current tells discharging from idle. */
static enum direction flow(const struct charge_tracker *tracker,
			   const struct battery_config *config, const struct reading *reading,
			   usec_t now)
{
	if (reading_has(reading, FIELD_CURRENT)) {
		int32_t current_ua = reading->value[FIELD_CURRENT];

		/* Once the plug is old news, the chip's average says more than one sample. */
		if (tracker->mains == MAINS_ONLINE && now - tracker->mains_since > FLAG_PATIENCE &&
		    current_ua > idle_current_ua(config))
			current_ua = reading_get(reading, FIELD_AVERAGE_CURRENT, current_ua);
		if (abs(current_ua) <= idle_current_ua(config))
			return FLAT;
		return current_ua > 0 ? RISING : FALLING;
	}
	if (tracker->mains == MAINS_OFFLINE)
		return FLAT;
	return reading_get(reading, FIELD_CHARGING, tracker->trend.direction == RISING) ? RISING
											: FLAT;
}

static enum charge_state while_filling(const struct charge_tracker *tracker,
				       const struct battery_config *config,
				       const struct reading *reading)
{
	int32_t full_ppm = tracker->state == STATE_FULL ? FULL_FROM_PPM : FULL_PPM;
	bool tapered = reading_get(reading, FIELD_CURRENT, 0) <= config->termination_current_ua;

	return reading->value[FIELD_CHARGE] >= full_ppm && tapered ? STATE_FULL : STATE_CHARGING;
}

static enum charge_state idle_on_mains(const struct charge_tracker *tracker,
				       const struct reading *reading, usec_t now)
{
	int32_t charge_ppm = reading->value[FIELD_CHARGE];
	usec_t patience = reading_has(reading, FIELD_CURRENT)	 ? 0
			  : reading_has(reading, FIELD_CHARGING) ? FLAG_PATIENCE
								 : TREND_STALL;

	if (tracker->state == STATE_FULL && charge_ppm >= NEARLY_FULL_PPM)
		return STATE_FULL;
	if (tracker->trend.direction == FALLING)
		return STATE_DISCHARGING;
	if (charge_ppm < FULL_FROM_PPM && now - tracker->mains_since < patience)
		return STATE_CHARGING;
	return charge_ppm >= NEARLY_FULL_PPM ? STATE_FULL : STATE_PENDING_CHARGE;
}

static enum charge_state evidence(const struct charge_tracker *tracker,
				  const struct battery_config *config,
				  const struct reading *reading, usec_t now)
{
	enum direction direction = flow(tracker, config, reading, now);
	int32_t charge_ppm = reading->value[FIELD_CHARGE];
	bool was_filling = tracker->state == STATE_CHARGING || tracker->state == STATE_FULL;
	bool falling = tracker->trend.direction == FALLING;

	if (now < tracker->settled_at && tracker->mains == MAINS_OFFLINE)
		return STATE_DISCHARGING;
	if (direction == RISING)
		return while_filling(tracker, config, reading);
	if (now < tracker->settled_at && direction == FLAT) {
		if (charge_ppm >= FULL_FROM_PPM)
			return STATE_FULL;
		return reading_has(reading, FIELD_CURRENT) ? STATE_DISCHARGING : STATE_CHARGING;
	}

	/* A full battery may help the charger through a burst without being on its way down. */
	if (direction == FALLING &&
	    (falling || tracker->state != STATE_FULL || tracker->mains != MAINS_ONLINE))
		return STATE_DISCHARGING;
	if (tracker->mains == MAINS_ONLINE)
		return idle_on_mains(tracker, reading, now);
	if (tracker->mains == MAINS_UNKNOWN && was_filling && !falling &&
	    charge_ppm >= NEARLY_FULL_PPM)
		return STATE_FULL;
	return STATE_DISCHARGING;
}

static void propose(struct charge_tracker *tracker, enum charge_state state, usec_t now)
{
	bool falling = tracker->trend.direction == FALLING;

	if (now - tracker->candidate_since > CALM)
		tracker->hold = SHORTEST_HOLD;
	if (state != tracker->candidate)
		tracker->candidate_since = now;
	tracker->candidate = state;
	if (now < tracker->settled_at)
		tracker->state = state;
	if (state == tracker->state)
		return;

	/* A weak charger gains a little between bursts: it has to turn the trend to count. */
	if (state == STATE_CHARGING && falling &&
	    (tracker->mains == MAINS_ONLINE || tracker->hold > 4 * SHORTEST_HOLD))
		return;
	if (now < tracker->candidate_since + tracker->hold &&
	    !(state == STATE_DISCHARGING && falling))
		return;

	tracker->state = state;
	tracker->hold = MIN(4 * tracker->hold, LONGEST_HOLD);
}

void charge_tracker_update(struct charge_tracker *tracker, const struct battery_config *config,
			   const struct reading *reading, enum mains mains, int32_t drift_ppm,
			   usec_t now)
{
	int32_t charge_ppm = reading->value[FIELD_CHARGE];
	bool first = tracker->state == STATE_UNKNOWN;

	if (!first && mains == tracker->mains) {
		bool rise_is_likely = mains == MAINS_ONLINE && tracker->trend.direction != FALLING;

		trend_follow(&tracker->trend, charge_ppm,
			     rise_is_likely ? 3 * PERCENT / 10 : PERCENT + drift_ppm, now);
		propose(tracker, evidence(tracker, config, reading, now), now);
		return;
	}

	*tracker = (struct charge_tracker){
		.mains = mains,
		.mains_since = now,
		.settled_at = first || mains == MAINS_UNKNOWN ? 0 : now + MAINS_SETTLING,
		.hold = SHORTEST_HOLD,
	};
	trend_restart(&tracker->trend, charge_ppm, now);
	tracker->state = tracker->candidate = evidence(tracker, config, reading, now);
}

usec_t charge_tracker_deadline(const struct charge_tracker *tracker, usec_t now)
{
	if (now < tracker->settled_at)
		return MIN(now + SETTLING_POLL, tracker->settled_at);
	return tracker->candidate == tracker->state ? 0 : tracker->candidate_since + tracker->hold;
}
