#include "battery/recovery.h"

#include "base/macros.h"

/* A load that swings the voltage by more also makes a gauge that goes by voltage rise and fall. */
#define STEADY_SWING_UV (50 * MILLI)

/* A charger shows in the gauge by then. If nothing has, it was the load that had eased. */
#define STEP_LIFE (3 * MINUTE)

void recovery_begin(struct recovery *recovery, const struct voltage_course *course,
		    int32_t gauge_ppm)
{
	*recovery = (struct recovery){
		.load_is_steady = course_swing_uv(course) <= STEADY_SWING_UV,
		.lowest_uv = course_dips_uv(course),
		.step_uv = course_recovery_uv(course) * 5 / 4 + VOLTAGE_RISE_UV,
	};
	if (course_is_bursty(course))
		recovery->pause_uv = course_pause_uv(course);
	rise_begin(&recovery->rise, gauge_ppm);
}

/* The voltage is soon back down if the charger is too weak. */
static bool voltage_is_up(struct recovery *recovery, struct voltage_sample sample)
{
	int32_t stepped_uv = recovery->lowest_uv + recovery->step_uv;

	recovery->lowest_uv = MIN(recovery->lowest_uv, sample.uv);
	if (sample.uv > MAX(stepped_uv, recovery->pause_uv + VOLTAGE_RISE_UV))
		recovery->up_since = recovery->up_since ?: sample.at;
	else if (sample.uv <= recovery->lowest_uv + recovery->step_uv / 2)
		recovery->up_since = 0;
	return recovery->up_since && sample.at - recovery->up_since < STEP_LIFE;
}

bool recovery_follow(struct recovery *recovery, const struct voltage_course *course,
		     int32_t gauge_ppm, bool charger_is_hidden)
{
	bool gauge_is_rising = rise_follow(&recovery->rise, gauge_ppm, course->latest.at);

	if (voltage_is_up(recovery, course->latest) && charger_is_hidden)
		return true;
	return gauge_is_rising && recovery->load_is_steady;
}
