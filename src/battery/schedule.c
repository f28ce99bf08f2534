#include "battery/schedule.h"

#define WITH_BOTH_LINES (2 * MINUTE)
#define WITH_MAINS_LINE MINUTE
#define WITH_NO_MAINS (30 * SECOND) /* only a poll can notice the charger */
#define NEARLY_EMPTY (15 * SECOND)
#define NEAR_SHUTDOWN (2 * SECOND)
#define SHORTEST (5 * SECOND)

/* The shown charge stays within a point of the chip's. */
#define STRIDE_PPM (7 * PERCENT / 10)
#define NEARLY_EMPTY_UV (150 * MILLI)

static usec_t adaptive_pause(const struct battery *battery, bool has_interrupt, usec_t now)
{
	const struct reading *reading = &battery->last;
	int64_t rate = MAX(battery->recent_rate, battery->estimator.rate);
	bool rate_unknown = now - battery->estimator.started_at < WITH_NO_MAINS;
	usec_t pause = battery->tracker.mains == MAINS_UNKNOWN || rate_unknown ? WITH_NO_MAINS
		       : has_interrupt					       ? WITH_BOTH_LINES
									       : WITH_MAINS_LINE;

	if (rate == 0)
		return pause;
	if (battery->tracker.state == STATE_DISCHARGING &&
	    (reading->value[FIELD_CHARGE] <= battery->policy->critical_ppm ||
	     reading->value[FIELD_VOLTAGE] <= battery->config->empty_voltage_uv + NEARLY_EMPTY_UV))
		pause = NEARLY_EMPTY;
	return CLAMP(STRIDE_PPM * HOUR / rate, SHORTEST, pause);
}

usec_t schedule_next_poll(const struct battery *battery, struct vigil vigil, usec_t now)
{
	usec_t deadline = charge_tracker_deadline(&battery->tracker, now);
	usec_t pause =
		battery->config->poll_interval ?: adaptive_pause(battery, vigil.has_interrupt, now);

	if (vigil.near_shutdown)
		pause = MIN(pause, NEAR_SHUTDOWN);
	return deadline > now ? MIN(pause, deadline - now) : pause;
}

usec_t schedule_back_off(unsigned failures)
{
	return MIN(SECOND << CLAMP((int)failures - 1, 0, 6), MINUTE);
}
