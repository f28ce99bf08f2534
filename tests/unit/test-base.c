#include "unit.h"

#include <math.h>

#include "base/crc8.h"
#include "base/text.h"
#include "base/units.h"
#include "random.h"

static void crc_matches_the_published_examples(void **state UNUSED)
{
	static const struct {
		uint8_t bytes[9], size, crc;
	} examples[] = {
		{ { '1', '2', '3', '4', '5', '6', '7', '8', '9' }, 9, 0xF4 },
		{ { 0x16, 0x09, 0x17, 0xC2, 0x0E }, 5, 0x86 },
		{ { 0x16, 0x09, 0x55, 0xAA }, 4, 0x3B },
		{ { 0x16, 0x0D, 0x17, 0x62, 0x00 }, 5, 0xEC },
		{ { 0x16, 0x15, 0x01, 0x00 }, 4, 0x64 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(examples); i++)
		assert_int_equal(crc8(0, examples[i].bytes, examples[i].size), examples[i].crc);
}

static void division_rounds_halves_away_from_zero(void **state UNUSED)
{
	assert_int_equal(divide_rounded(103, 2), 52);
	assert_int_equal(divide_rounded(-103, 2), -52);
	assert_int_equal(divide_rounded(14, 10), 1);
}

static void interpolation_is_flat_beyond_the_ends(void **state UNUSED)
{
	static const struct point curve[] = { { -10, 440 }, { 0, 320 }, { 10, 160 } };

	assert_int_equal(interpolate(curve, ARRAY_SIZE(curve), -40), 440);
	assert_int_equal(interpolate(curve, ARRAY_SIZE(curve), -5), 380);
	assert_int_equal(interpolate(curve, ARRAY_SIZE(curve), 0), 320);
	assert_int_equal(interpolate(curve, ARRAY_SIZE(curve), 99), 160);
}

static void division_and_interpolation_agree_with_floating_point(void **state UNUSED)
{
	unsigned short seed[3] = { 1, 2, 3 };

	for (int round = 0; round < ROUNDS; round++) {
		int64_t size = INT64_C(1) << round % 30;
		int64_t dividend = random_between(seed, -size * UNIT, size * UNIT);
		int64_t divisor = random_between(seed, 1, size);

		assert_near(divide_rounded(dividend, divisor), llround((double)dividend / divisor),
			    0);

		struct point low = { -divisor, random_between(seed, -size, size) };
		struct point high = { size, random_between(seed, -size, size) };
		int32_t x = random_between(seed, low.x, high.x);
		double y = low.y + (double)(high.y - low.y) * (x - low.x) / (high.x - low.x);

		assert_true(fabs(interpolate((struct point[]){ low, high }, 2, x) - y) < 0.501);
	}
}

static void cut_text_stays_valid_utf8(void **state UNUSED)
{
	char text[5];

	TEXT_SET(text, "%s", "mΩΩ");
	assert_string_equal(text, "mΩ");
	TEXT_SET(text, "%s", "a\xFF\n");
	assert_string_equal(text, "a??");
	TEXT_SET(text, "%s", "\xED\xA0\x80"); /* a surrogate */
	assert_string_equal(text, "???");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(crc_matches_the_published_examples),
		cmocka_unit_test(division_rounds_halves_away_from_zero),
		cmocka_unit_test(interpolation_is_flat_beyond_the_ends),
		cmocka_unit_test(division_and_interpolation_agree_with_floating_point),
		cmocka_unit_test(cut_text_stays_valid_utf8),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
