#include "folder.h"

#include <errno.h>

#include "battery/history-query.h"
#include "battery/statistics.h"
#include "store/history-file.h"
#include "store/history-store.h"

#define FILE_NAME "BAT0.0.history"
#define START_S ((int64_t)1800000000)
#define DAY_S ((int64_t)24 * 3600)

#define history_test(test) cmocka_unit_test_setup_teardown(test, set_up, remove_folder)

static struct history_store store;
static struct supply supply;
static struct instant clocks;

static unsigned count;
static struct {
	int64_t time_s, thousandths;
	enum charge_state state;
} points[40000];

static void boot(int64_t wall_s)
{
	clocks = (struct instant){ 5 * SECOND, wall_s };
	history_open(&store, &folder, key, clocks.now);
}

static void reboot(int64_t wall_s)
{
	assert_int_equal(history_flush(&store), 0);
	boot(wall_s);
}

static int set_up(void **state)
{
	TRY(make_folder(state));
	supply = (struct supply){ .present = true,
				  .state = STATE_DISCHARGING,
				  .rate_uw = 1500000,
				  .voltage_uv = 3800000,
				  .time_to_empty_s = 7200 };
	boot(START_S);
	return 0;
}

static void pass(int64_t seconds)
{
	clocks.now += seconds * SECOND;
	clocks.wall_s += seconds;
}

static void poll_after(int64_t seconds, int32_t charge_ppm)
{
	pass(seconds);
	supply.charge_ppm = charge_ppm;
	history_add(&store, &supply, clocks);
}

/* A percent a minute, both ends included. */
static void drain(int from, int to)
{
	for (int percent = from; percent >= to; percent--)
		poll_after(60, percent * PERCENT);
}

static int collect(uint32_t time_s, double value, enum charge_state state, void *context UNUSED)
{
	assert_true(count < ARRAY_SIZE(points));
	points[count].time_s = time_s;
	points[count].thousandths = (int64_t)(value * 1000 + 0.5);
	points[count++].state = state;
	return 0;
}

/* Returns the number of points, which must be in order. */
static int query(const char *type, uint32_t timespan_s, uint32_t resolution)
{
	struct history_source source = history_source(&store, clocks);

	count = 0;
	TRY(history_query(&source, type, timespan_s, resolution, collect, NULL));
	for (unsigned i = 1; i < count; i++)
		assert_true(timespan_s ? points[i].time_s <= points[i - 1].time_s
				       : points[i].time_s >= points[i - 1].time_s);
	return count;
}

static void assert_drained(int from, int to)
{
	assert_int_equal(query("charge", 0, 0), from - to + 1);
	for (unsigned i = 0; i < count; i++)
		assert_int_equal(points[i].thousandths, (from - i) * 1000);
}

static void version_1_still_opens(void **state UNUSED)
{
	static const struct {
		const char *type;
		int count, first;
	} series[] = {
		{ "rate", 3, 1500 },	     { "voltage", 4, 3871 }, { "time-empty", 3, 7200000 },
		{ "time-full", 1, 3000000 }, { "charge", 4, 64200 },
	};

	copy_fixture("version-1.history", FILE_NAME);
	boot(START_S + DAY_S);
	FOREACH (one, series) {
		assert_int_equal(query(one->type, 0, 0), one->count);
		assert_int_equal(points[0].thousandths, one->first);
	}
	assert_int_equal(points[0].time_s, START_S);
	assert_int_equal(points[0].state, STATE_DISCHARGING);
	assert_int_equal(points[3].time_s, START_S + 4000);
	assert_int_equal(points[3].state, STATE_CHARGING);
	assert_string_equal(logged, "");
}

static void a_timespan_gives_the_newest_first(void **state UNUSED)
{
	drain(100, 1);
	assert_true(store.pending_count < 10);
	assert_int_equal(query("charge", 600, 100), 11);
	assert_int_equal(points[0].time_s, clocks.wall_s);
	assert_int_equal(points[0].thousandths, 1000);
	assert_int_equal(points[10].thousandths, 11000);
	assert_drained(100, 1);

	pass(700);
	assert_int_equal(query("charge", 600, 100), 0);
}

static int refuse(uint32_t time_s UNUSED, double value UNUSED, enum charge_state state UNUSED,
		  void *calls)
{
	++*(int *)calls;
	return -ENOBUFS;
}

static void errors_are_told_apart(void **state UNUSED)
{
	assert_int_equal(query("charge", 0, 10), -ENODATA);
	drain(100, 1);
	assert_int_equal(query("", 0, 10), -EINVAL);
	assert_int_equal(query("Charge", 0, 10), -EINVAL);

	struct history_source source = history_source(&store, clocks);
	int calls = 0;

	assert_int_equal(history_query(&source, "charge", 0, 0, refuse, &calls), -ENOBUFS);
	assert_int_equal(history_query(&source, "charge", 9999, 5, refuse, &calls), -ENOBUFS);
	assert_int_equal(calls, 2);
}

static void points_are_averaged_within_one_state(void **state UNUSED)
{
	drain(100, 1);
	assert_int_equal(query("charge", UINT32_MAX, UINT32_MAX), 100);
	assert_int_equal(query("charge", 0, 100), 100);
	assert_int_equal(query("charge", 0, 10), 10);
	assert_int_equal(points[0].thousandths, 95500);
	assert_int_equal(points[0].time_s, START_S + 330);

	supply.state = STATE_CHARGING;
	poll_after(0, 2 * PERCENT);
	assert_int_equal(query("charge", 0, 1), 2);
	assert_int_equal(points[0].thousandths, 50500);
	assert_int_equal(points[1].state, STATE_CHARGING);
}

static void repeats_and_unknowns_are_not_points(void **state UNUSED)
{
	drain(50, 41);
	supply.state = STATE_UNKNOWN;
	drain(0, 0);
	assert_drained(50, 41);
	assert_int_equal(query("rate", 0, 0), 1);
	assert_int_equal(points[0].time_s, START_S + 60);
	assert_int_equal(query("time-full", 0, 0), 0);

	supply.rate_uw = 0;
	supply.state = STATE_CHARGING;
	drain(99, 99);
	assert_int_equal(query("rate", 0, 0), 1);
	supply.state = STATE_FULL;
	drain(100, 100);
	assert_int_equal(query("rate", 0, 0), 2);
}

static void noise_at_rest_is_not_written(void **state UNUSED)
{
	drain(50, 50);
	history_flush(&store);
	for (int i = 0; i < 10000; i++) {
		supply.voltage_uv = 3790000 + i * 7919 % 20000;
		supply.rate_uw = 1480000 + i * 7919 % 40000;
		supply.time_to_empty_s = 7000 + i % 400;
		poll_after(60, 50 * PERCENT + (i % 3 - 1) * PERCENT / 10);
		history_flush(&store);
	}
	assert_int_equal(size_of(FILE_NAME), HISTORY_HEADING_SIZE + HISTORY_RECORD_SIZE);
}

static void the_fastest_poll_gives_a_bounded_file(void **state UNUSED)
{
	for (int i = 0; i < 10 * DAY_S; i++) {
		clocks.now += 100 * MILLISECOND;
		clocks.wall_s += i % 10 == 0;
		supply.state = i % 2 ? STATE_CHARGING : STATE_DISCHARGING;
		poll_after(0, i % 100 * PERCENT);
	}
	assert_in_range(size_of(FILE_NAME) / HISTORY_RECORD_SIZE, 2800, 2950);
}

static void a_change_of_state_is_kept_amid_a_bursty_load(void **state UNUSED)
{
	for (int i = 0; i < 100; i++)
		poll_after(1, i * PERCENT);
	supply.state = STATE_CHARGING;
	poll_after(1, 0);
	assert_true(query("charge", 1, 0) > 0);
	assert_int_equal(points[0].state, STATE_CHARGING);
}

static void old_samples_go_once_a_day(void **state UNUSED)
{
	off_t size = 0;
	int rewrites = 0;

	for (int i = 0; i < 12 * 24 - 1; i++) {
		poll_after(3600, i % 100 * PERCENT);
		assert_int_equal(history_flush(&store), 0);
		rewrites += size_of(FILE_NAME) <= size;
		size = size_of(FILE_NAME);
		assert_true(size / HISTORY_RECORD_SIZE <= 8 * 24 + 1);
		assert_int_equal(query("charge", 0, 0), MIN(i, 7 * 24) + 1);
	}
	assert_int_equal(rewrites, 4);
}

static void endless_restarts_give_a_bounded_file(void **state UNUSED)
{
	for (int run = 0; run < 1100; run++) {
		for (int i = 0; i < 32; i++)
			poll_after(0, i * PERCENT);
		reboot(START_S);
	}
	assert_in_range(query("charge", 0, 0), 24576, 32768);
	assert_int_equal(query("charge", 0, 150), 1);
}

static void a_pause_between_runs_stays_a_pause(void **state UNUSED)
{
	drain(90, 81);
	reboot(START_S + DAY_S);
	drain(80, 71);
	assert_drained(90, 71);
	assert_int_equal(points[0].time_s, START_S + 60);
	assert_int_equal(points[10].time_s, START_S + DAY_S + 60);

	reboot(START_S + 7 * DAY_S + 3600);
	assert_drained(80, 71);
}

static const int64_t wrong_clocks_s[] = { 0, START_S - 4000 * DAY_S, START_S - 90 * DAY_S,
					  START_S + 3000 * DAY_S, (int64_t)UINT32_MAX + 99 };

static void drain_in_a_right_run_and_a_wrong_one(int64_t wrong_s)
{
	history_forget(&store);
	boot(START_S);
	drain(90, 81);
	reboot(wrong_s);
	drain(80, 71);
}

static void setting_the_clock_dates_the_run_so_far(void **state UNUSED)
{
	FOREACH (wrong_s, wrong_clocks_s) {
		drain_in_a_right_run_and_a_wrong_one(*wrong_s);
		assert_drained(90, 71);

		clocks.wall_s = START_S + DAY_S;
		for (int run = 0; run < 2; run++) {
			assert_drained(90, 71);
			assert_int_equal(points[0].time_s, START_S + 60);
			assert_int_equal(points[19].time_s, START_S + DAY_S);
			poll_after(60, 71 * PERCENT);
			reboot(START_S + 2 * DAY_S);
		}
	}
}

static void a_run_with_a_wrong_clock_spares_the_others(void **state UNUSED)
{
	FOREACH (wrong_s, wrong_clocks_s) {
		drain_in_a_right_run_and_a_wrong_one(*wrong_s);
		reboot(START_S + DAY_S);
		drain(70, 61);

		assert_true(query("charge", 0, 0) >= 20);
		assert_int_equal(points[0].thousandths, 90000);
		assert_int_equal(points[0].time_s, START_S + 60);
		assert_int_equal(points[count - 1].time_s, clocks.wall_s);
	}
}

static void a_jump_within_a_run_keeps_the_timespan_true(void **state UNUSED)
{
	drain(90, 81);
	FOREACH (wrong_s, wrong_clocks_s) {
		clocks.wall_s = *wrong_s;
		assert_int_equal(query("charge", 150, 0), 3);
		assert_drained(90, 81);
	}
}

static void damage_costs_only_its_own_samples(void **state UNUSED)
{
	uint8_t data[1024];

	drain(90, 81);
	history_flush(&store);
	size_t size = get_file(FILE_NAME, data, sizeof(data));
	data[HISTORY_HEADING_SIZE + 4 * HISTORY_RECORD_SIZE + 13] ^= 1;
	put_file(FILE_NAME, data, size - 5);

	boot(clocks.wall_s);
	drain(80, 71);
	history_flush(&store);
	assert_int_equal(query("charge", 0, 0), 18);
	assert_int_equal(points[4].thousandths, 85000);
	assert_int_equal(points[8].thousandths, 80000);
	assert_int_equal(lines_logged(), 1);
	assert_contains(logged, FILE_NAME " is damaged");
}

static void newer_and_foreign_files_are_kept(void **state UNUSED)
{
	put_file(FILE_NAME, "gaugerd history 2\n", 18);
	put_file("BAT0.1.history", "gauge", 5);
	boot(START_S);
	drain(90, 21);
	assert_drained(90, 21);
	assert_int_equal(history_forget(&store), 0);
	assert_int_equal(query("charge", 0, 0), -ENODATA);
	drain(21, 21);
	assert_drained(21, 21);

	assert_int_equal(count_files(), 2);
	assert_file_holds(FILE_NAME, "gaugerd history 2\n", 18);
	assert_file_holds("BAT0.1.history", "gauge", 5);
	assert_int_equal(lines_logged(), 2);
	assert_contains(logged, "newer version");
}

static void a_write_cut_short_is_taken_up_again(void **state UNUSED)
{
	drain(90, 81);
	limit_file_size(150);
	int error = history_flush(&store);
	limit_file_size(RLIM_INFINITY);

	assert_int_equal(error, -EFBIG);
	assert_drained(90, 81);
	reboot(clocks.wall_s);
	assert_drained(90, 81);
	assert_int_equal(lines_logged(), 2);
	assert_contains(logged, "works again");
}

static void with_no_disk_the_batch_still_answers(void **state UNUSED)
{
	put_file("file", "", 0);
	folder.path = "file";
	drain(100, 1);
	assert_drained(HISTORY_BATCH, 1);
	assert_int_equal(lines_logged(), 1);
}

static struct statistic statistics[STATISTICS_COUNT];

/* Returns how many percents have data. */
static int tally(const char *type)
{
	struct history_source source = history_source(&store, clocks);
	int measured = 0;

	TRY(statistics_query(&source, type, statistics));
	FOREACH (statistic, statistics) {
		measured += statistic->accuracy > 0;
		assert_true(statistic->accuracy > 0 || statistic->value == 0);
	}
	return measured;
}

static void statistics_compare_each_percent_with_the_mean(void **state UNUSED)
{
	assert_int_equal(tally("charge"), -EINVAL);
	assert_int_equal(tally("discharging"), 0);

	for (int run = 0; run < 2; run++) {
		drain(51, 48);
		poll_after(240, 47 * PERCENT);
		poll_after(120, 45 * PERCENT);
		reboot(clocks.wall_s + 999);
	}
	assert_int_equal(tally("charging"), 0);
	assert_int_equal(tally("discharging"), 4);

	/* 240 s and 60 s, against a mean of 105 s. */
	assert_near((int)(statistics[47].value * 1000), 1285, 1);
	assert_near((int)(statistics[45].value * 1000), -428, 1);
	assert_int_equal((int)statistics[47].accuracy, 40);

	supply.state = STATE_CHARGING;
	for (int percent = 97; percent <= 100; percent++)
		poll_after(60, percent * PERCENT);
	assert_int_equal(tally("charging"), 2);
	assert_int_equal((int)statistics[100].accuracy, 20);
}

static void statistics_leave_out_sleep_and_jumps(void **state UNUSED)
{
	drain(90, 87);
	history_note_gap(&store);
	pass(8 * 3600);
	drain(86, 83);
	drain(79, 77);
	assert_int_equal(tally("discharging"), 6);
	FOREACH (statistic, statistics)
		assert_near((int)(statistic->value * 1000), 0, 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		history_test(version_1_still_opens),
		history_test(a_timespan_gives_the_newest_first),
		history_test(errors_are_told_apart),
		history_test(points_are_averaged_within_one_state),
		history_test(repeats_and_unknowns_are_not_points),
		history_test(noise_at_rest_is_not_written),
		history_test(the_fastest_poll_gives_a_bounded_file),
		history_test(a_change_of_state_is_kept_amid_a_bursty_load),
		history_test(old_samples_go_once_a_day),
		history_test(endless_restarts_give_a_bounded_file),
		history_test(a_pause_between_runs_stays_a_pause),
		history_test(setting_the_clock_dates_the_run_so_far),
		history_test(a_run_with_a_wrong_clock_spares_the_others),
		history_test(a_jump_within_a_run_keeps_the_timespan_true),
		history_test(damage_costs_only_its_own_samples),
		history_test(newer_and_foreign_files_are_kept),
		history_test(a_write_cut_short_is_taken_up_again),
		history_test(with_no_disk_the_batch_still_answers),
		history_test(statistics_compare_each_percent_with_the_mean),
		history_test(statistics_leave_out_sleep_and_jumps),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
