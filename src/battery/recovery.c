#include "battery/recovery.h"

#include "base/macros.h"

/* A load that swings the voltage by more also makes a gauge that goes by voltage rise and fall. */
#define STEADY_SWING_UV (50 * MILLI)

void recovery_begin(struct recovery *recovery, const struct voltage_course *course,
		    int32_t gauge_ppm)
{
	*recovery = (struct recovery){
		.lowest_uv = course_dips_uv(course),
		.step_uv = course_recovery_uv(course) * 5 / 4 + VOLTAGE_RISE_UV,
	};
	if (course_is_bursty(course))
		recovery->pause_uv = course_pause_uv(course);
	rise_begin(&recovery->rise, gauge_ppm);
}

/* The recovery is over when the voltage is back down, as it soon is if the charger is too weak. */
bool recovery_follow(struct recovery *recovery, const struct voltage_course *course,
		     int32_t gauge_ppm)
{
	int32_t voltage_uv = course->latest.uv;
	bool gauge_is_rising = rise_follow(&recovery->rise, gauge_ppm, course->latest.at);

	recovery->lowest_uv = MIN(recovery->lowest_uv, voltage_uv);
	if (voltage_uv >
	    MAX(recovery->lowest_uv + recovery->step_uv, recovery->pause_uv + VOLTAGE_RISE_UV))
		recovery->voltage_is_up = true;
	else if (voltage_uv <= recovery->lowest_uv + recovery->step_uv / 2)
		recovery->voltage_is_up = false;

	return recovery->voltage_is_up ||
	       (gauge_is_rising && course_swing_uv(course) <= STEADY_SWING_UV);
}
