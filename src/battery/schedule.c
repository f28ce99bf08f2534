#include "battery/schedule.h"

#define WITH_BOTH_LINES (2 * MINUTE)
#define WITH_MAINS_LINE MINUTE
#define WITH_NO_MAINS (30 * SECOND) /* only a poll can notice the charger */
#define NEARLY_EMPTY (15 * SECOND)
#define NEAR_SHUTDOWN (2 * SECOND)
#define SHORTEST (5 * SECOND)

/* The shown charge stays within a point of the chip's. */
#define STRIDE_PPM (7 * PERCENT / 10)

static int32_t fastest_rate(const struct battery *battery)
{
	return MAX(battery->recent_rate, battery->estimator.rate);
}

static usec_t adaptive_pause(const struct battery *battery, bool has_interrupt, usec_t now)
{
	int64_t rate = fastest_rate(battery);
	bool rate_unknown = now - battery->estimator.started_at < WITH_NO_MAINS;
	usec_t pause = battery->tracker.mains == MAINS_UNKNOWN || rate_unknown ? WITH_NO_MAINS
		       : has_interrupt					       ? WITH_BOTH_LINES
									       : WITH_MAINS_LINE;

	return rate == 0 ? pause : CLAMP(STRIDE_PPM * HOUR / rate, SHORTEST, pause);
}

/* Even a poll_interval must give way to these, or the end would come between two polls. */
static usec_t longest_safe_pause(const struct battery *battery)
{
	usec_t pause = MAX(usable_longest_pause(&battery->usable), SHORTEST);
	bool nearly_empty = battery->usable.charge_ppm <= battery->policy->critical_ppm;

	if (battery->tracker.state != STATE_DISCHARGING)
		return HOUR;
	if (nearly_empty && fastest_rate(battery) > 0)
		return MIN(pause, NEARLY_EMPTY);
	return pause;
}

usec_t schedule_next_poll(const struct battery *battery, struct vigil vigil, usec_t now)
{
	usec_t deadline = charge_tracker_deadline(&battery->tracker, now);
	usec_t pause =
		battery->config->poll_interval ?: adaptive_pause(battery, vigil.has_interrupt, now);

	pause = MIN(pause, longest_safe_pause(battery));
	if (vigil.near_shutdown)
		pause = MIN(pause, NEAR_SHUTDOWN);
	return deadline > now ? MIN(pause, deadline - now) : pause;
}

usec_t schedule_back_off(unsigned failures)
{
	return MIN(SECOND << CLAMP((int)failures - 1, 0, 6), MINUTE);
}
