#include "battery/supply.h"

#include "base/macros.h"

static enum warning_level warning(const struct supply *supply, const struct policy_config *policy,
				  enum warning_level before)
{
	/* Such devices run for days on their last tenth, and never shut the machine down. */
	static const struct policy_config input_device = {
		.low_ppm = 10 * PERCENT,
		.critical_ppm = 5 * PERCENT,
		.action_ppm = -FULL_PPM,
	};

	if (supply->state != STATE_DISCHARGING)
		return WARNING_NONE;
	if (supply->kind == KIND_MOUSE || supply->kind == KIND_KEYBOARD ||
	    supply->kind == KIND_TOUCHPAD)
		policy = &input_device;

	const int32_t levels_ppm[] = {
		[WARNING_LOW] = policy->low_ppm,
		[WARNING_CRITICAL] = policy->critical_ppm,
		[WARNING_ACTION] = policy->action_ppm,
	};

	for (enum warning_level level = WARNING_ACTION; level >= WARNING_LOW; level--)
		if (supply_usable_ppm(supply) <=
		    levels_ppm[level] + (before >= level ? JITTER_PPM : 0))
			return level;
	return WARNING_NONE;
}

enum fill {
	FILL_CAUTION,
	FILL_LOW,
	FILL_GOOD,
	FILL_FULL,
};

static enum fill fill(const struct supply *supply, const struct policy_config *policy,
		      bool charging)
{
	static const enum fill coarse[] = {
		[LEVEL_NORMAL] = FILL_LOW,
		[LEVEL_HIGH] = FILL_GOOD,
		[LEVEL_FULL] = FILL_FULL,
	};

	if (supply->coarse_level == LEVEL_UNKNOWN && charging)
		return FILL_GOOD;
	if (supply->coarse_level != LEVEL_NONE)
		return coarse[supply->coarse_level];
	if (supply->charge_ppm <= policy->low_ppm)
		return FILL_CAUTION;
	return supply->charge_ppm < 30 * PERCENT   ? FILL_LOW
	       : supply->charge_ppm < 60 * PERCENT ? FILL_GOOD
						   : FILL_FULL;
}

static const char *icon(const struct supply *supply, const struct policy_config *policy)
{
	static const char *const icons[][2] = {
		[FILL_CAUTION] = { "battery-caution-symbolic",
				   "battery-caution-charging-symbolic" },
		[FILL_LOW] = { "battery-low-symbolic", "battery-low-charging-symbolic" },
		[FILL_GOOD] = { "battery-good-symbolic", "battery-good-charging-symbolic" },
		[FILL_FULL] = { "battery-full-symbolic", "battery-full-charging-symbolic" },
	};
	bool charging = supply->state == STATE_CHARGING || supply->state == STATE_PENDING_CHARGE;

	if (supply->kind == KIND_LINE_POWER)
		return "ac-adapter-symbolic";
	if (!supply->present || supply->state == STATE_UNKNOWN)
		return "battery-missing-symbolic";
	if (supply->state == STATE_EMPTY)
		return "battery-empty-symbolic";
	if (supply->state == STATE_FULL)
		return "battery-full-charged-symbolic";
	return icons[fill(supply, policy, charging)][charging];
}

void supply_judge(struct supply *supply, const struct policy_config *policy,
		  enum warning_level before)
{
	supply->warning = warning(supply, policy, before);
	supply->icon = icon(supply, policy);
}
