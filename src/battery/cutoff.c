#include "battery/cutoff.h"

#include "base/macros.h"
#include "battery/charge-map.h"

/* A board whose 3.3 V regulator is fed by the cell dies at up to this voltage. */
#define COMMON_CUTOFF_UV (3450 * MILLI)

/* A loss of power above the first had another cause. In a calibration, the second applies. */
#define HIGHEST_CUTOFF_UV (3550 * MILLI)
#define HIGHEST_CALIBRATED_UV (3750 * MILLI)

#define HIGHEST_PROTECTION_UV (3100 * MILLI)

/* A cut-off moves with the load and the temperature, and a dip can pass between two polls. */
#define SPREAD_UV (50 * MILLI)

/* Each new voltage of risk costs a write to the disk. */
#define RISK_STEP_UV (10 * MILLI)

/* A gauge that goes by voltage rises by less when the cell merely rests. */
#define CHARGED_PPM (10 * PERCENT)

int32_t cutoff_known_uv(const struct cutoff *cutoff, const struct battery_config *config)
{
	return MAX(config->cutoff_voltage_uv, cutoff->learned_uv ?: UNSET);
}

int32_t cutoff_floor_uv(const struct cutoff *cutoff, const struct battery_config *config)
{
	if (cutoff->calibrating)
		return config->empty_voltage_uv;
	return MAX(cutoff_known_uv(cutoff, config), config->empty_voltage_uv);
}

int32_t cutoff_feared_uv(const struct cutoff *cutoff, const struct battery_config *config)
{
	int32_t feared_uv = MIN(cutoff->safe_uv ?: COMMON_CUTOFF_UV, COMMON_CUTOFF_UV);

	if (cutoff->calibrating || cutoff_known_uv(cutoff, config) != UNSET ||
	    feared_uv <= config->empty_voltage_uv)
		return UNSET;
	return feared_uv;
}

static void learn(struct cutoff *cutoff, int32_t voltage_uv)
{
	cutoff->learned_uv = voltage_uv;
	cutoff->suspected_uv = 0;
	cutoff->calibrating = false;
}

/* If the boot is the same, only the daemon has ended. */
void cutoff_begin(struct cutoff *cutoff, uint32_t boot)
{
	if (boot && cutoff->boot && boot != cutoff->boot) {
		cutoff->suspected_uv = cutoff->at_risk_uv ?: cutoff->suspected_uv;
		cutoff->calibrating = false;
	}
	cutoff->at_risk_uv = 0;
	cutoff->boot = boot;
}

void cutoff_note_gauge_reset(struct cutoff *cutoff)
{
	if (cutoff->suspected_uv > HIGHEST_PROTECTION_UV)
		cutoff->suspected_uv = 0;
}

static bool is_at_risk(const struct cutoff *cutoff, const struct voltage_course *course)
{
	int32_t highest_uv = HIGHEST_CUTOFF_UV;
	int32_t least_fall_uv = cutoff->at_risk_uv ? RISK_STEP_UV : VOLTAGE_RISE_UV;

	if (cutoff->calibrating)
		highest_uv = HIGHEST_CALIBRATED_UV;
	else if (cutoff->lowest_uv)
		highest_uv = MIN(highest_uv, cutoff->lowest_uv + SPREAD_UV);
	return course_dips_uv(course) <= highest_uv && course_fall_uv(course) >= least_fall_uv;
}

void cutoff_follow_discharge(struct cutoff *cutoff, const struct battery_config *config,
			     const struct voltage_course *course, int32_t gauge_ppm)
{
	int32_t dips_uv = course_dips_uv(course), trough_uv = course_trough_uv(course);

	if (dips_uv < cutoff->suspected_uv - VOLTAGE_RISE_UV)
		cutoff->suspected_uv = 0;
	if (course_level_uv(course) < cutoff->learned_uv - 2 * SPREAD_UV)
		cutoff->learned_uv = course_level_uv(course);
	if (cutoff->calibrating && dips_uv <= config->empty_voltage_uv)
		learn(cutoff, trough_uv);

	if (!is_at_risk(cutoff, course)) {
		cutoff->at_risk_uv = 0;
	} else if (trough_uv <= cutoff->at_risk_uv - RISK_STEP_UV ||
		   trough_uv >= cutoff->at_risk_uv + SPREAD_UV) {
		cutoff->at_risk_uv = trough_uv;
		cutoff->at_risk_ppm = gauge_ppm;
	}

	/* If the end of each discharge counted as safe, each would go lower until the board died.
	 */
	if (dips_uv < (cutoff->lowest_uv ?: HIGHEST_CUTOFF_UV))
		cutoff->lowest_uv = dips_uv;
	if (dips_uv < (cutoff->safe_uv ?: COMMON_CUTOFF_UV) && gauge_ppm > 2 * GAUGE_BOTTOM_PPM)
		cutoff->safe_uv = dips_uv;
}

bool cutoff_confirm(struct cutoff *cutoff, int32_t gauge_ppm)
{
	if (!cutoff->suspected_uv || gauge_ppm < cutoff->at_risk_ppm + CHARGED_PPM)
		return false;
	learn(cutoff, cutoff->suspected_uv);
	return true;
}

void cutoff_stop_watching(struct cutoff *cutoff)
{
	cutoff->at_risk_uv = 0;
}
