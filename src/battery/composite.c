#include "battery/composite.h"

#include "base/macros.h"

/* The first battery that is on the move decides; full and empty need all to agree. */
static enum charge_state merge(enum charge_state so_far, enum charge_state next)
{
	static const enum charge_state precedence[] = { STATE_UNKNOWN, STATE_PENDING_CHARGE };

	if (so_far == STATE_CHARGING || so_far == STATE_DISCHARGING)
		return so_far;
	if (next == STATE_CHARGING || next == STATE_DISCHARGING || next == so_far)
		return next;

	FOREACH (state, precedence)
		if (so_far == *state || next == *state)
			return *state;
	return STATE_UNKNOWN;
}

static int64_t per_hour(int64_t energy_uwh, int64_t divisor)
{
	return divisor > 0 ? energy_uwh * 3600 / divisor : 0;
}

void composite_add(struct composite *composite, const struct supply *supply)
{
	struct supply *sum = &composite->sum;

	if (supply->kind == KIND_LINE_POWER) {
		composite->mains_lines++;
		composite->mains_online += supply->online;
	}
	if (supply->kind != KIND_BATTERY || !supply->powers_system || !supply->present)
		return;

	sum->kind = supply->kind;
	sum->state = composite->batteries++ ? merge(sum->state, supply->state) : supply->state;
	sum->updated_s = MAX(sum->updated_s, supply->updated_s);
	sum->energy_uwh += supply->energy_uwh;
	sum->energy_full_uwh += supply->energy_full_uwh;
	sum->recovering |= supply->recovering;
	sum->calibrating |= supply->calibrating;
	sum->rate_uw += supply->rate_uw;
	sum->time_to_empty_s = supply->time_to_empty_s;
	sum->time_to_full_s = supply->time_to_full_s;

	/* A fixed battery whose bus fails still holds what it held. */
	if (supply->state != STATE_UNKNOWN || !supply->removable) {
		composite->fitted++;
		composite->at_floor += supply->at_floor;
		composite->at_empty_voltage += supply->at_empty_voltage;
	}
	composite->charge_sum_ppm += supply->charge_ppm;
	composite->withheld_uwh += supply->energy_full_uwh * supply->withheld_ppm / FULL_PPM;
	sum->withheld_ppm = supply->withheld_ppm;
	composite->to_empty_uw += per_hour(supply->energy_uwh, supply->time_to_empty_s);
	composite->to_full_uw +=
		per_hour(supply->energy_full_uwh - supply->energy_uwh, supply->time_to_full_s);
}

struct supply composite_describe(const struct composite *composite)
{
	struct supply sum = composite->sum;

	sum.powers_system = true;
	sum.present = composite->batteries > 0;
	sum.coarse_level = LEVEL_NONE;
	sum.at_floor = composite->fitted > 0 && composite->at_floor == composite->fitted;
	sum.at_empty_voltage =
		composite->fitted > 0 && composite->at_empty_voltage == composite->fitted;
	sum.charge_ppm = composite->charge_sum_ppm / MAX(composite->batteries, 1);
	if (composite->batteries < 2)
		return sum;

	if (sum.energy_full_uwh > 0) {
		sum.charge_ppm = MIN(divide_rounded(sum.energy_uwh * FULL_PPM, sum.energy_full_uwh),
				     (int64_t)FULL_PPM);
		sum.withheld_ppm = composite->withheld_uwh * FULL_PPM / sum.energy_full_uwh;
	}
	sum.time_to_empty_s = sum.state == STATE_DISCHARGING
				      ? per_hour(sum.energy_uwh, composite->to_empty_uw)
				      : 0;
	sum.time_to_full_s =
		sum.state == STATE_CHARGING
			? per_hour(sum.energy_full_uwh - sum.energy_uwh, composite->to_full_uw)
			: 0;
	return sum;
}
