/* The parts of the usable charge, on courses and traces whose right answer is plain. */
#include "unit.h"

#include "battery/charge-map.h"
#include "battery/li-ion.h"
#include "battery/voltage-course.h"

#define FLOOR_UV (3000 * MILLI)
#define POLL (5 * SECOND)

static struct voltage_course course;
static struct charge_maps maps;
static struct charge_trace trace;
static usec_t now;

static int begin(void **state UNUSED)
{
	course = (struct voltage_course){ 0 };
	maps = (struct charge_maps){ 0 };
	now = HOUR;
	return 0;
}

static void voltage_runs(int from_mv, int to_mv, usec_t span)
{
	for (usec_t passed = POLL; passed <= span; passed += POLL)
		course_add(&course, from_mv * MILLI + (to_mv - from_mv) * MILLI * passed / span,
			   now += POLL);
}

static void a_straight_fall_is_carried_on_at_any_pace(void **state UNUSED)
{
	for (usec_t span = 10 * MINUTE; span <= 10 * HOUR; span *= 4) {
		begin(NULL);
		voltage_runs(3610, 3210, span);
		assert_near(course_outlook(&course, FLOOR_UV).left / SECOND, span / 2 / SECOND,
			    span / 20 / SECOND);
	}
}

static void a_step_of_the_load_gives_no_forecast(void **state UNUSED)
{
	voltage_runs(3600, 3600, 10 * MINUTE);
	for (int poll = 0; poll < 100; poll++) {
		voltage_runs(3200, 3200, POLL);
		assert_true(course_outlook(&course, FLOOR_UV).left == NO_FORECAST);
	}
}

static usec_t forecast_after_growing_falls(int from_mv)
{
	begin(NULL);
	voltage_runs(from_mv, from_mv, 10 * MINUTE);
	for (int fall_mv = 10; fall_mv <= 40; from_mv -= fall_mv, fall_mv *= 2)
		voltage_runs(from_mv, from_mv - fall_mv, 30 * SECOND);
	return course_outlook(&course, FLOOR_UV).left;
}

static void growing_falls_are_a_knee_only_under_the_plateau(void **state UNUSED)
{
	assert_true(forecast_after_growing_falls(3600) < 5 * MINUTE);
	assert_true(forecast_after_growing_falls(3800) == NO_FORECAST);
}

static void only_a_dip_that_repeats_counts(void **state UNUSED)
{
	for (int dips = 0; dips < 3; dips++) {
		voltage_runs(3700, 3700, 2 * MINUTE - POLL);
		assert_int_equal(course_dips_uv(&course), 3700 * MILLI);
		voltage_runs(2900, 2900, POLL);
	}
	assert_int_equal(course_dips_uv(&course), 2900 * MILLI);
	assert_true(course_outlook(&course, FLOOR_UV).headroom_uv < 0);
}

static void the_typical_curve_and_its_inverse_agree(void **state UNUSED)
{
	const struct battery_config config = { .charge_voltage_uv = 4350 * MILLI };

	assert_int_equal(li_ion_resting_uv(&config, FULL_PPM), 4350 * MILLI);
	for (int32_t ppm = 0; ppm <= FULL_PPM; ppm += PERCENT)
		assert_near(li_ion_charge_ppm(&config, li_ion_resting_uv(&config, ppm)), ppm, 10);
}

static void gauge_runs(int from_percent, int to_percent, usec_t span, int degrees)
{
	for (usec_t passed = 0; passed < span; passed += POLL)
		charge_trace_add(&trace,
				 from_percent * PERCENT + (to_percent - from_percent) * PERCENT *
								  (passed + POLL) / span,
				 degrees * DEGREE, now += POLL);
}

static void counter_ends_at(int percent, usec_t span, int degrees)
{
	trace.count = 0;
	gauge_runs(100, percent, span, degrees);
	charge_maps_teach(&maps, &trace, 0, true);
}

static int32_t usable_at(int percent)
{
	return charge_map_usable_ppm(&maps.maps[0], percent * PERCENT);
}

static void a_tail_at_the_gauges_bottom_is_measured_by_time(void **state UNUSED)
{
	trace.count = 0;
	gauge_runs(100, 5, 3 * HOUR, 25);
	gauge_runs(5, 1, HOUR, 25);
	charge_maps_teach(&maps, &trace, 0, false);

	assert_near(usable_at(5), 25 * PERCENT, PERCENT);
	assert_near(usable_at(3), 12 * PERCENT, PERCENT);
	assert_int_equal(usable_at(100), FULL_PPM);
	assert_int_equal(charge_maps_capacity_ppm(&maps), 0);
}

static void a_short_stretch_teaches_nothing(void **state UNUSED)
{
	trace.count = 0;
	gauge_runs(50, 30, HOUR, 25);
	charge_maps_teach(&maps, &trace, 0, true);
	assert_int_equal(maps.count, 0);
}

static void a_loss_is_believed_by_steps_and_a_gain_at_once(void **state UNUSED)
{
	counter_ends_at(10, 2 * HOUR, 25);
	counter_ends_at(40, 80 * MINUTE, 25);
	assert_near(charge_maps_capacity_ppm(&maps), 81 * PERCENT, PERCENT / 2);
	counter_ends_at(5, 2 * HOUR, 25);
	assert_near(charge_maps_capacity_ppm(&maps), 95 * PERCENT, PERCENT / 2);
	assert_int_equal(maps.count, 1);
}

static void each_load_keeps_its_own_map(void **state UNUSED)
{
	counter_ends_at(5, 10 * HOUR, 25);
	counter_ends_at(30, HOUR, 25);

	trace.count = 0;
	gauge_runs(100, 90, HOUR, 25);
	assert_near(charge_maps_choose(&maps, &trace)->gauge_ppm[0], 5 * PERCENT, PERCENT / 2);
}

static void a_cold_map_is_not_used_on_a_warm_day(void **state UNUSED)
{
	counter_ends_at(40, HOUR, -5);
	assert_int_equal(charge_maps_capacity_ppm(&maps), 0);

	trace.count = 0;
	gauge_runs(100, 90, 10 * MINUTE, 22);
	assert_null(charge_maps_choose(&maps, &trace));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_setup(a_straight_fall_is_carried_on_at_any_pace, begin),
		cmocka_unit_test_setup(a_step_of_the_load_gives_no_forecast, begin),
		cmocka_unit_test(growing_falls_are_a_knee_only_under_the_plateau),
		cmocka_unit_test_setup(only_a_dip_that_repeats_counts, begin),
		cmocka_unit_test(the_typical_curve_and_its_inverse_agree),
		cmocka_unit_test_setup(a_tail_at_the_gauges_bottom_is_measured_by_time, begin),
		cmocka_unit_test_setup(a_short_stretch_teaches_nothing, begin),
		cmocka_unit_test_setup(a_loss_is_believed_by_steps_and_a_gain_at_once, begin),
		cmocka_unit_test_setup(each_load_keeps_its_own_map, begin),
		cmocka_unit_test_setup(a_cold_map_is_not_used_on_a_warm_day, begin),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
