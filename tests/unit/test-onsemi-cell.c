#include "unit.h"

#include <errno.h>

#include "chips/onsemi-cell.h"
#include "config/config.h"

#define NONE (-1) /* the table has no such entry, so the last one above it holds */

static void lc709203f_apa_is_table_7_of_the_datasheet(void **state UNUSED)
{
	static const int rows[][4] = {
		/* mAh, types 01 and 03, type 06, type 07 */
		{ 100, 0x08, 0x0D, 0x07 },  { 200, 0x0B, 0x15, 0x0C },	{ 500, 0x10, 0x20, 0x18 },
		{ 1000, 0x19, NONE, 0x28 }, { 2000, 0x2D, NONE, 0x40 }, { 3000, 0x36, NONE, 0x4D },
	};

	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		const int *row = rows[i], uah = row[0] * MILLI;

		assert_int_equal(onsemi_apa(CHIP_LC709203F, CELL_TYPE_01, uah), row[1]);
		assert_int_equal(onsemi_apa(CHIP_LC709203F, CELL_TYPE_03, uah), row[1]);
		assert_int_equal(onsemi_apa(CHIP_LC709203F, CELL_TYPE_06, uah),
				 row[2] == NONE ? 0x20 : row[2]);
		assert_int_equal(onsemi_apa(CHIP_LC709203F, CELL_TYPE_07, uah), row[3]);
	}
	assert_int_equal(onsemi_apa(CHIP_LC709203F, CELL_TYPE_04, 2600 * MILLI), 0x1A);
	assert_int_equal(onsemi_apa(CHIP_LC709203F, CELL_TYPE_05, 2600 * MILLI), 0x0D);
}

static void lc709204f_apa_is_table_4_of_the_note(void **state UNUSED)
{
	static const int rows[][4] = {
		/* mAh, type 01, type 06, type 07 */
		{ 50, 0x13, 0x0C, 0x03 },   { 100, 0x15, 0x0E, 0x05 },	{ 200, 0x18, 0x11, 0x07 },
		{ 500, 0x21, 0x17, 0x0D },  { 1000, 0x2D, 0x1E, 0x13 }, { 2000, 0x3A, 0x28, 0x19 },
		{ 3000, 0x3F, 0x30, 0x1C }, { 4000, 0x42, 0x34, NONE }, { 5000, 0x44, 0x36, NONE },
		{ 6000, 0x45, 0x37, NONE },
	};

	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		const int *row = rows[i], uah = row[0] * MILLI;

		assert_int_equal(onsemi_apa(CHIP_LC709204F, CELL_TYPE_01, uah), row[1]);
		assert_int_equal(onsemi_apa(CHIP_LC709204F, CELL_TYPE_06, uah), row[2]);
		assert_int_equal(onsemi_apa(CHIP_LC709204F, CELL_TYPE_07, uah),
				 row[3] == NONE ? 0x1C : row[3]);
	}
	assert_int_equal(onsemi_apa(CHIP_LC709204F, CELL_TYPE_04, 2600 * MILLI), 0x10);
	assert_int_equal(onsemi_apa(CHIP_LC709204F, CELL_TYPE_05, 2600 * MILLI), 0x06);
}

static void the_notes_worked_example_is_0x34(void **state UNUSED)
{
	assert_int_equal(onsemi_apa(CHIP_LC709204F, CELL_TYPE_01, 1500 * MILLI), 0x34);
}

static void the_profile_depends_on_the_part(void **state UNUSED)
{
	static const struct {
		int code, charge_mv, mah, profile;
	} cases[] = {
		{ 0x0301, 4200, 2000, 1 },	 { 0x1001, 4200, 2000, 0 },
		{ 0x0706, 4200, 2000, -ENOENT }, { 0x0504, 4200, 2600, -ENOENT },
		{ 0x0301, 4350, 500, 0 },	 { 0x0301, 4350, 499, -ENOENT },
		{ 0x0601, 4350, 499, 0 },	 { 0x0601, 4200, 100, 1 },
		{ 0x0706, 4350, 300, 1 },	 { 0x0706, 4400, 3000, 0 },
		{ 0x1001, 4350, 3000, 3 },	 { 0x1001, 4400, 3000, 4 },
		{ 0x1001, 4100, 3000, 0 },
	};

	FOREACH (each, cases) {
		const struct onsemi_part *part = onsemi_part(each->code);
		struct onsemi_tuning tuning = { 0 };
		struct battery_config config;

		battery_config_init(&config, part->chip, "1", each->mah * MILLI);
		config.charge_voltage_uv = each->charge_mv * MILLI;
		assert_int_equal(onsemi_tune(&config, part, &tuning) ?: tuning.profile,
				 each->profile);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(lc709203f_apa_is_table_7_of_the_datasheet),
		cmocka_unit_test(lc709204f_apa_is_table_4_of_the_note),
		cmocka_unit_test(the_notes_worked_example_is_0x34),
		cmocka_unit_test(the_profile_depends_on_the_part),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
