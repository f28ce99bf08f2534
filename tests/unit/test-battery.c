#include "unit.h"

#include "battery/describe.h"
#include "battery/schedule.h"

static const struct policy_config policy = { .low_ppm = 20 * PERCENT,
					     .critical_ppm = 5 * PERCENT,
					     .action_ppm = 2 * PERCENT };
static struct battery_config config;
static struct battery battery;
static usec_t now;

static void begin(bool crc)
{
	battery_config_init(&config, CHIP_LC709203F, "1", 1900 * MILLI);
	battery_init(&battery, &config, &policy,
		     &(struct driver){ .format.crc = crc, .charge_step_ppm = PERCENT / 10 });
	now = HOUR;
}

static struct reading at(int tenths)
{
	struct reading reading = { 0 };

	reading_set(&reading, FIELD_CHARGE, tenths * (PERCENT / 10));
	reading_set(&reading, FIELD_VOLTAGE, 3800 * MILLI);
	return reading;
}

static struct reading with(struct reading reading, enum field field, int32_t value)
{
	reading_set(&reading, field, value);
	return reading;
}

static enum verdict offer(struct reading reading, usec_t later)
{
	now += later;
	return battery_offer(&battery, &reading, MAINS_UNKNOWN, now);
}

static void take(struct reading reading, usec_t later)
{
	if (offer(reading, later) != READING_ACCEPTED)
		assert_int_equal(offer(reading, SECOND), READING_ACCEPTED);
}

static void one_sample_of_60_wh_in_a_7_wh_pack_leaves_no_trace(void **state UNUSED)
{
	begin(false);
	take(with(at(500), FIELD_FULL_CAPACITY, 1800 * MILLI), 0);
	assert_int_equal(offer(with(at(500), FIELD_FULL_CAPACITY, 16200 * MILLI), MINUTE),
			 READING_ACCEPTED);
	assert_int_equal(battery_describe(&battery).energy_full_uwh, 6660000);

	take(with(at(500), FIELD_FULL_CAPACITY, 1700 * MILLI), MINUTE);
	assert_int_equal(battery_describe(&battery).energy_full_uwh, 6290000);
}

static void without_a_crc_every_step_is_read_twice(void **state UNUSED)
{
	struct reading warm = with(at(500), FIELD_TEMPERATURE, 250);

	begin(false);
	assert_int_equal(offer(warm, 0), READING_DOUBTED);
	assert_int_equal(offer(warm, 0), READING_ACCEPTED);
	assert_int_equal(offer(with(warm, FIELD_TEMPERATURE, 0), MINUTE), READING_DOUBTED);
	assert_int_equal(offer(warm, 0), READING_ACCEPTED);
	assert_int_equal(battery_describe(&battery).temperature_dc, 250);

	begin(true);
	assert_int_equal(offer(warm, 0), READING_ACCEPTED);
	assert_int_equal(offer(with(warm, FIELD_TEMPERATURE, 500), MINUTE), READING_ACCEPTED);
}

static void two_different_jumps_do_not_confirm_each_other(void **state UNUSED)
{
	begin(true);
	take(at(640), 0);
	assert_int_equal(offer(at(0), MINUTE), READING_JUMPED);
	assert_int_equal(offer(at(1000), SECOND), READING_JUMPED);
	assert_int_equal(offer(at(640), SECOND), READING_ACCEPTED);
	assert_int_equal(offer(at(1000), SECOND), READING_JUMPED);
}

static void jitter_changes_no_state_and_counts_no_cycle(void **state UNUSED)
{
	begin(true);
	for (int i = 0; i < 5000; i++) {
		take(at(500 + i % 3 * 2), 30 * SECOND);
		assert_int_equal(battery.tracker.state, STATE_DISCHARGING);
	}
	assert_int_equal(battery.discharged_ppm, 0);
}

static void a_slow_recovery_is_not_a_charger(void **state UNUSED)
{
	begin(true);
	for (int tenths = 500; tenths < 540; tenths++) {
		take(at(tenths), 10 * MINUTE);
		assert_int_equal(battery.tracker.candidate, STATE_DISCHARGING);
	}
}

static void partial_discharges_add_up_to_cycles(void **state UNUSED)
{
	begin(true);
	for (int round = 0; round < 5; round++) {
		for (int tenths = 900; tenths > 400; tenths -= 10)
			take(at(tenths), MINUTE);
		for (int tenths = 400; tenths < 900; tenths += 10)
			take(at(tenths), MINUTE);
	}
	assert_int_equal(battery.discharged_ppm, 250 * PERCENT);
	assert_int_equal(battery_describe(&battery).cycles, 2);
}

static void a_rate_whose_load_is_gone_becomes_unknown(void **state UNUSED)
{
	begin(true);
	for (int tenths = 900; tenths > 800; tenths -= 5)
		take(at(tenths), 36 * SECOND);
	assert_near(battery_describe(&battery).time_to_empty_s, 805 * 72 / 10, 5);

	for (int i = 0; i < 21; i++)
		take(at(805), 30 * SECOND);
	assert_int_equal(battery_describe(&battery).time_to_empty_s, 0);
	assert_int_equal(battery_describe(&battery).rate_uw, 0);
}

static void back_off_doubles_up_to_a_minute(void **state UNUSED)
{
	assert_int_equal(schedule_back_off(1), SECOND);
	assert_int_equal(schedule_back_off(3), 4 * SECOND);
	assert_int_equal(schedule_back_off(7), MINUTE);
	assert_int_equal(schedule_back_off(100000), MINUTE);
}

static void a_steep_slope_in_the_largest_battery_keeps_its_sign(void **state UNUSED)
{
	begin(true);
	config.design_capacity_uah = 100 * UNIT;
	for (int tenths = 800; tenths >= 740; tenths -= 10)
		take(at(tenths), SECOND);
	assert_int_equal(battery_current_ua(&battery), -INT32_MAX);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(one_sample_of_60_wh_in_a_7_wh_pack_leaves_no_trace),
		cmocka_unit_test(without_a_crc_every_step_is_read_twice),
		cmocka_unit_test(two_different_jumps_do_not_confirm_each_other),
		cmocka_unit_test(jitter_changes_no_state_and_counts_no_cycle),
		cmocka_unit_test(a_slow_recovery_is_not_a_charger),
		cmocka_unit_test(partial_discharges_add_up_to_cycles),
		cmocka_unit_test(a_rate_whose_load_is_gone_becomes_unknown),
		cmocka_unit_test(a_steep_slope_in_the_largest_battery_keeps_its_sign),
		cmocka_unit_test(back_off_doubles_up_to_a_minute),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
