#include "battery/critical.h"

#include "base/macros.h"

#define READINGS_NEEDED 3
#define SHORTEST_RUN (3 * SECOND) /* or several batteries could give all three at once */
#define JITTER_STEP_PPM (PERCENT / 10)
#define RISE_LIFE (2 * MINUTE) /* at C/20, the charge gains 0.1 % in 72 s */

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
	critical->waived.charge_ppm = sum->charge_ppm;
	critical->waived.at_empty_voltage = sum->at_empty_voltage;
}

static bool has_worsened(const struct critical *critical, const struct supply *sum)
{
	return sum->charge_ppm <= critical->waived.charge_ppm - PERCENT ||
	       (sum->at_empty_voltage && !critical->waived.at_empty_voltage);
}

/* A rise that ends lower than it began was noise, and the next one has to be larger. */
static void learn_jitter(struct critical *critical, int32_t charge_ppm)
{
	if (charge_ppm >= critical->lowest_ppm)
		return;
	if (critical->rose)
		critical->jitter_ppm = MIN(critical->jitter_ppm + JITTER_STEP_PPM, JITTER_PPM);
	critical->rose = false;
	critical->lowest_ppm = charge_ppm;
	critical->ceiling_ppm = charge_ppm + critical->jitter_ppm;
	critical->rising_until = 0;
}

/* A gauge with no current and no mains line has only this to show of a charger. */
static bool is_rising(struct critical *critical, int32_t charge_ppm, usec_t now)
{
	learn_jitter(critical, charge_ppm);
	if (charge_ppm > critical->ceiling_ppm) {
		critical->rose = true;
		critical->ceiling_ppm = charge_ppm;
		critical->rising_until = now + RISE_LIFE;
	} else if (charge_ppm < critical->ceiling_ppm - critical->jitter_ppm) {
		critical->ceiling_ppm = charge_ppm + critical->jitter_ppm;
		critical->rising_until = 0;
	}
	return now < critical->rising_until;
}

void critical_observe(struct critical *critical, const struct policy_config *policy,
		      const struct supply *sum, usec_t now)
{
	bool draining = sum->state == STATE_DISCHARGING || sum->state == STATE_EMPTY;
	bool at_level = sum->charge_ppm <= policy->action_ppm || sum->at_empty_voltage;
	bool wavering = critical->phase != CRITICAL_CALM &&
			sum->charge_ppm <= policy->action_ppm + JITTER_PPM;

	if (!sum->present || !draining || !(at_level || wavering)) {
		critical_arm(critical, critical->not_before);
		return;
	}
	if (critical->phase == CRITICAL_ACTED ||
	    (critical->phase == CRITICAL_WAIVED && !has_worsened(critical, sum)))
		return;

	if (critical->phase == CRITICAL_CALM || critical->phase == CRITICAL_WAIVED) {
		critical_arm(critical, critical->not_before);
		critical->phase = CRITICAL_SUSPECTED;
		critical->ceiling_ppm = critical->lowest_ppm = sum->charge_ppm;
		critical->jitter_ppm = JITTER_STEP_PPM;
	}
	if (is_rising(critical, sum->charge_ppm, now) ||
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
