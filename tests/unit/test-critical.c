#include "unit.h"

#include "battery/critical.h"

static const struct policy_config policy = { .action_ppm = 2 * PERCENT };
static struct critical critical;
static usec_t now;

static int begin(void **state UNUSED)
{
	now = HOUR;
	critical_arm(&critical, now);
	return 0;
}

static enum critical_phase see(int tenths, enum charge_state state)
{
	const struct supply sum = { .present = true, .state = state, .charge_ppm = tenths * 1000 };

	now += 2 * SECOND;
	critical_observe(&critical, &policy, &sum, now);
	return critical.phase;
}

static enum critical_phase drain(int tenths)
{
	return see(tenths, STATE_DISCHARGING);
}

static void it_takes_three_readings_in_a_row(void **state UNUSED)
{
	assert_int_equal(drain(21), CRITICAL_CALM);
	assert_int_equal(drain(20), CRITICAL_SUSPECTED);
	assert_int_equal(drain(20), CRITICAL_SUSPECTED);
	critical_miss(&critical);
	assert_int_equal(drain(20), CRITICAL_SUSPECTED);
	assert_int_equal(drain(20), CRITICAL_SUSPECTED);
	assert_int_equal(drain(20), CRITICAL_PROVEN);
	assert_int_equal(see(20, STATE_CHARGING), CRITICAL_CALM);
}

static void a_rise_of_one_step_holds_it_off_for_two_minutes(void **state UNUSED)
{
	drain(10);
	for (int i = 0; i < 60; i++)
		assert_int_equal(drain(11), CRITICAL_SUSPECTED);
	drain(11);
	drain(11);
	assert_int_equal(drain(11), CRITICAL_PROVEN);
}

static void jitter_on_the_way_down_does_not_put_it_off(void **state UNUSED)
{
	static const int steps[] = { 20, 19, 20, 19, 18, 19, 18, 17, 18 };

	for (size_t i = 0; i < ARRAY_SIZE(steps); i++)
		assert_int_equal(drain(steps[i]), i < 2 ? CRITICAL_SUSPECTED : CRITICAL_PROVEN);
	assert_int_equal(drain(19), CRITICAL_SUSPECTED);
}

static void a_noisy_gauge_cannot_put_it_off_for_long(void **state UNUSED)
{
	static const int noise[] = { 0, 2, -1, 1, -2, 0, 2 };

	/* C/5 takes a tenth of a point in nine readings. */
	for (int i = 0; i < 9 * 18; i++) {
		enum critical_phase phase = drain(22 - i / 9 + noise[i % ARRAY_SIZE(noise)]);

		if (i >= 9 * 6)
			assert_int_equal(phase, CRITICAL_PROVEN);
	}
	assert_int_equal(drain(10), CRITICAL_SUSPECTED);
}

static void just_above_the_level_proves_nothing(void **state UNUSED)
{
	drain(20);
	for (int i = 0; i < 100; i++)
		assert_int_equal(drain(21), CRITICAL_SUSPECTED);
	assert_int_equal(drain(26), CRITICAL_CALM);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_setup(it_takes_three_readings_in_a_row, begin),
		cmocka_unit_test_setup(a_rise_of_one_step_holds_it_off_for_two_minutes, begin),
		cmocka_unit_test_setup(jitter_on_the_way_down_does_not_put_it_off, begin),
		cmocka_unit_test_setup(a_noisy_gauge_cannot_put_it_off_for_long, begin),
		cmocka_unit_test_setup(just_above_the_level_proves_nothing, begin),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
