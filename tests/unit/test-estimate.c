/* Properties of the estimates, over seeded random batteries. A failure names its seed. */
#include "unit.h"

#include "battery/estimate.h"
#include "random.h"

#define SEEDS 200
#define ONE_C FULL_PPM

#define assert_that(condition)                                     \
	do {                                                       \
		if (!(condition))                                  \
			fail_msg("seed %u: %s", seed, #condition); \
	} while (0)

static unsigned seed;
static unsigned short generator[3];

static struct estimator estimator;
static double true_ppm;
static usec_t now, poll_every;

static bool next_seed(void)
{
	generator[0] = generator[1] = generator[2] = ++seed * 40503U;
	return seed <= SEEDS;
}

static int64_t between(int64_t least, int64_t most)
{
	return random_between(generator, least, most);
}

static bool within(int64_t value, int64_t wanted, int percent)
{
	return 100 * llabs(value - wanted) <= percent * wanted;
}

static int32_t shown_ppm(void)
{
	return (int32_t)true_ppm / estimator.step_ppm * estimator.step_ppm;
}

/* A fine or a coarse gauge, on a host that has been up for as much as a year. */
static void begin(enum direction direction)
{
	estimator = (struct estimator){ .step_ppm = between(0, 1) ? PERCENT : PERCENT / 10 };
	true_ppm = direction == FALLING ? between(95 * PERCENT, FULL_PPM) : between(0, 5 * PERCENT);
	now = between(0, 365 * (24 * HOUR));
	poll_every = between(2 * SECOND, 10 * SECOND);
	estimator_restart(&estimator, direction, shown_ppm(), now);
}

static void run_for(usec_t span, int32_t rate)
{
	for (usec_t end = now + span; now < end;) {
		now += poll_every;
		true_ppm += estimator.direction * (double)rate * (double)poll_every / HOUR;
		estimator_update(&estimator, shown_ppm(), UNSET, now);
	}
}

static void run_through(int points, int32_t rate)
{
	run_for(points * HOUR * PERCENT / rate, rate);
}

static void a_steady_rate_is_found_and_kept(void **state UNUSED)
{
	for (seed = 0; next_seed();) {
		int32_t rate = between(ONE_C / 10, ONE_C);

		begin(between(0, 1) ? RISING : FALLING);
		run_through(15, rate);
		for (int stretch = 0; stretch < 15; stretch++) {
			run_through(5, rate);
			assert_that(estimator.measured && within(estimator.rate, rate, 3));
		}
		assert_that(estimator.learned ==
			    (estimator.direction == FALLING ? estimator.rate : 0));
	}
}

static void a_lasting_change_of_load_is_followed(void **state UNUSED)
{
	for (seed = 0; next_seed();) {
		int32_t rates[] = { between(ONE_C / 20, ONE_C / 4), between(3 * ONE_C / 4, ONE_C) };
		int first = between(0, 1);

		begin(FALLING);
		run_through(between(20, 60), rates[first]);
		run_through(15, rates[!first]);
		assert_that(within(estimator.rate, rates[!first], 15));
		run_through(15, rates[!first]);
		assert_that(within(estimator.rate, rates[!first], 10));
	}
}

static void bursts_even_out(void **state UNUSED)
{
	for (seed = 0; next_seed();) {
		usec_t burst = between(20 * SECOND, 2 * MINUTE), gap = burst * between(2, 4);
		int32_t base = between(ONE_C / 20, ONE_C / 5), peak = between(ONE_C / 2, ONE_C);

		begin(FALLING);
		double from_ppm = true_ppm;
		usec_t since = now;

		while (true_ppm > 10 * PERCENT) {
			run_for(burst, peak);
			run_for(gap, base);

			int64_t mean = (int64_t)(from_ppm - true_ppm) * HOUR / (now - since);

			assert_that(true_ppm > 60 * PERCENT || within(estimator.rate, mean, 12));
		}
	}
}

static void a_rest_is_not_held_against_the_load_after_it(void **state UNUSED)
{
	for (seed = 0; next_seed();) {
		int32_t rate = between(ONE_C / 10, ONE_C);

		begin(FALLING);
		run_through(between(15, 60), rate);
		run_for(HOUR, 0);
		assert_that(estimator.rate == 0);
		run_through(15, rate);
		assert_that(within(estimator.rate, rate, 3));
	}
}

static void no_readings_make_a_time_that_upower_would_not(void **state UNUSED)
{
	for (seed = 0; next_seed();) {
		int32_t charge_ppm = between(0, FULL_PPM), reach_ppm = FULL_PPM >> between(0, 10);

		begin(between(FALLING, RISING));
		for (int poll = 0; poll < 1000; poll++) {
			int32_t current_rate =
				between(0, 1) ? UNSET : between(-50 * ONE_C, 50 * ONE_C);

			charge_ppm += between(-reach_ppm, reach_ppm);
			charge_ppm = CLAMP(charge_ppm, 0, FULL_PPM);
			now += between(0, 30 * (24 * HOUR)) >> between(0, 45);
			estimator_update(&estimator, charge_ppm, current_rate, now);

			assert_that(estimator.rate >= 0 && estimator.learned >= 0);
			assert_in_range(estimate_time_to_empty(charge_ppm, estimator.rate), 0,
					240 * 3600);
			assert_in_range(estimate_time_to_full(charge_ppm, estimator.rate,
							      between(0, ONE_C)),
					0, 20 * 3600);
		}
	}
}

static void times_move_the_right_way_with_charge_and_rate(void **state UNUSED)
{
	for (seed = 0; next_seed();) {
		int32_t less = between(0, FULL_PPM), more = between(less, FULL_PPM);
		int32_t slow = between(ONE_C / 10, ONE_C), fast = between(slow, 3 * ONE_C);
		int32_t end = between(ONE_C / 50, ONE_C / 10);
		int64_t to_empty_s = estimate_time_to_empty(more, slow);
		int64_t to_full_s = estimate_time_to_full(less, slow, end);

		assert_that(estimate_time_to_empty(less, slow) <= to_empty_s);
		assert_that(estimate_time_to_empty(more, fast) <= to_empty_s);
		assert_that(estimate_time_to_full(more, slow, end) <= to_full_s);
		assert_that(estimate_time_to_full(less, fast, end) <= to_full_s);

		/* The taper can only add to what the constant current alone would take. */
		assert_that(to_full_s + 20 >= estimate_time_to_empty(FULL_PPM - less, slow));
		assert_that(estimate_time_to_full(FULL_PPM, slow, end) == 0);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_steady_rate_is_found_and_kept),
		cmocka_unit_test(a_lasting_change_of_load_is_followed),
		cmocka_unit_test(bursts_even_out),
		cmocka_unit_test(a_rest_is_not_held_against_the_load_after_it),
		cmocka_unit_test(no_readings_make_a_time_that_upower_would_not),
		cmocka_unit_test(times_move_the_right_way_with_charge_and_rate),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
