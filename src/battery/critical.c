#include "battery/critical.h"

#include "base/macros.h"

#define READINGS_NEEDED 3
#define SHORTEST_RUN (3 * SECOND) /* or several batteries could give all three at once */

void critical_arm(struct critical *critical, usec_t not_before)
{
	*critical = (struct critical){ .not_before = not_before };
}

void critical_miss(struct critical *critical)
{
	critical->readings = 0;
}

void critical_waive(struct critical *critical, const struct supply *sum)
{
	critical->phase = CRITICAL_WAIVED;
	critical->waived.charge_ppm = supply_usable_ppm(sum);
	critical->waived.at_empty_voltage = sum->at_empty_voltage;
}

static bool has_worsened(const struct critical *critical, const struct supply *sum)
{
	return supply_usable_ppm(sum) <= critical->waived.charge_ppm - PERCENT ||
	       (sum->at_empty_voltage && !critical->waived.at_empty_voltage);
}

void critical_observe(struct critical *critical, const struct policy_config *policy,
		      const struct supply *sum, usec_t now)
{
	int32_t charge_ppm = supply_usable_ppm(sum);
	bool draining = sum->state == STATE_DISCHARGING || sum->state == STATE_EMPTY;
	bool at_level = charge_ppm <= policy->action_ppm || sum->at_empty_voltage;
	bool wavering =
		critical->phase != CRITICAL_CALM && charge_ppm <= policy->action_ppm + JITTER_PPM;

	if (!sum->present || sum->calibrating || !draining || !(at_level || wavering)) {
		critical_arm(critical, critical->not_before);
		return;
	}
	if (critical->phase == CRITICAL_ACTED ||
	    (critical->phase == CRITICAL_WAIVED && !has_worsened(critical, sum)))
		return;

	if (critical->phase == CRITICAL_CALM || critical->phase == CRITICAL_WAIVED) {
		critical_arm(critical, critical->not_before);
		critical->phase = CRITICAL_SUSPECTED;
		rise_begin(&critical->rise, charge_ppm);
	}
	if (rise_follow(&critical->rise, charge_ppm, now) || sum->recovering ||
	    (!at_level && critical->phase != CRITICAL_PROVEN)) {
		critical->phase = CRITICAL_SUSPECTED;
		critical->readings = 0;
		return;
	}

	if (critical->readings++ == 0)
		critical->since = now;
	if (critical->readings >= READINGS_NEEDED && now - critical->since >= SHORTEST_RUN &&
	    now >= critical->not_before)
		critical->phase = CRITICAL_PROVEN;
}
