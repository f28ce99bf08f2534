#include "folder.h"

#include <errno.h>

#include "base/crc32.h"
#include "store/state-format.h"

static struct state_store store;

static void restart(void)
{
	folder.failing = 0;
	state_open(&store, &folder, key);
}

static int save(int64_t mark)
{
	return state_save(&store, &(struct saved_state){ .discharged_ppm = mark });
}

/* -1 if there is no state. */
static int64_t load(void)
{
	struct saved_state saved = { .discharged_ppm = -1 };
	bool found = state_load(&store, &saved);

	assert_int_equal(found, saved.discharged_ppm >= 0);
	return saved.discharged_ppm;
}

static void save_two(void)
{
	restart();
	assert_int_equal(save(1), 1);
	assert_int_equal(save(2), 1);
}

static void crc_matches_the_published_check_value(void **state UNUSED)
{
	assert_int_equal(crc32_of("123456789", 9), 0xCBF43926);
}

static void version_1_still_opens(void **state UNUSED)
{
	static const uint16_t words[] = { 0x0025, 0x1068, 0x0BB8, 0xFFFF };
	struct saved_state saved;

	copy_fixture("version-1.state", "BAT0.3.state");
	restart();
	assert_true(state_load(&store, &saved));
	assert_int_equal(saved.chip, CHIP_LC709204F);
	assert_int_equal(saved.learned.charge_ppm, 642000);
	assert_int_equal(saved.learned.voltage_uv, 3871000);
	assert_int_equal(saved.learned.count, ARRAY_SIZE(words));
	assert_memory_equal(saved.learned.words, words, sizeof(words));
	assert_int_equal(saved.discharged_ppm, 5037250000);
	assert_int_equal(saved.discharge_ppm_per_hour, 181000);
	assert_int_equal(state_save(&store, &saved), 0);
}

static void any_state_that_is_saved_can_be_read(void **state UNUSED)
{
	struct saved_state saved = {
		.chip = CHIP_LC709204F,
		.learned = { INT32_MAX, INT32_MAX, 99, { 0 } },
		.discharged_ppm = INT64_MAX,
		.discharge_ppm_per_hour = UNSET,
		.lessons = { .maps.count = 99,
			     .cutoff = { .learned_uv = -1, .at_risk_uv = INT32_MAX } },
	};

	FOREACH (map, saved.lessons.maps.maps) {
		*map = (struct charge_map){ .rate = INT32_MAX, .temperature_dc = INT32_MAX };
		FOREACH (gauge_ppm, map->gauge_ppm)
			*gauge_ppm = INT32_MIN;
	}
	saved.learned.words[LEARNED_WORDS - 1] = 0xABCD;
	restart();
	assert_int_equal(state_save(&store, &saved), 1);
	assert_true(state_load(&store, &saved));
	assert_int_equal(saved.learned.charge_ppm, FULL_PPM);
	assert_int_equal(saved.learned.count, LEARNED_WORDS);
	assert_int_equal(saved.learned.words[LEARNED_WORDS - 1], 0xABCD);
	assert_int_equal(saved.discharge_ppm_per_hour, 0);
}

static void version_2_opens_whole(void **state UNUSED)
{
	struct saved_state saved = { 0 };
	const struct cutoff *cutoff = &saved.lessons.cutoff;
	const struct charge_map *maps = saved.lessons.maps.maps;

	copy_fixture("version-2.state", "BAT0.0.state");
	restart();
	assert_true(state_load(&store, &saved));
	assert_int_equal(saved.learned.count, 3);
	assert_true(saved.constant_power && !cutoff->calibrating);
	assert_int_equal(cutoff->learned_uv, 3312000);
	assert_int_equal(cutoff->suspected_uv, 3350000);
	assert_int_equal(cutoff->at_risk_uv, 3341000);
	assert_int_equal(cutoff->at_risk_ppm, 231000);
	assert_int_equal(cutoff->boot, 0x9c1f02ab);
	assert_int_equal(cutoff->lowest_uv, 3318000);
	assert_int_equal(cutoff->safe_uv, 3402000);
	assert_int_equal(saved.lessons.overdraft_ppm, 12000);

	assert_int_equal(saved.lessons.maps.count, 2);
	assert_true(maps[0].counted && maps[0].rate == 412000 && maps[0].temperature_dc == 240);
	assert_int_equal(charge_map_usable_ppm(&maps[0], 60 * PERCENT), 50 * PERCENT);
	assert_true(!maps[1].counted && maps[1].temperature_dc == UNSET);
	assert_int_equal(charge_map_usable_ppm(&maps[1], 0), 20 * PERCENT);
	assert_int_equal(state_save(&store, &saved), 0);
}

static void the_stranded_charge_of_version_1_becomes_a_map(void **state UNUSED)
{
	struct saved_state saved = { 0 };

	copy_fixture("version-1-gg25l.state", "BAT0.0.state");
	restart();
	assert_true(state_load(&store, &saved));
	assert_int_equal(saved.learned.count, 3);
	assert_int_equal(saved.learned.words[2], 0x3f56);
	assert_int_equal(charge_maps_capacity_ppm(&saved.lessons.maps), 80 * PERCENT);
}

static void the_last_two_generations_are_kept(void **state UNUSED)
{
	restart();
	assert_int_equal(load(), -1);
	for (int mark = 0; mark < 5; mark++) {
		assert_int_equal(save(mark), 1);
		restart();
		assert_int_equal(save(mark), 0);
		assert_int_equal(load(), mark);
	}
	assert_int_equal(count_files(), 2);
	unlink("BAT0.0.state");
	assert_int_equal(load(), 3);
	assert_string_equal(logged, "");
}

static void a_missing_folder_is_made_by_the_first_save(void **state UNUSED)
{
	folder.path = "var/lib/gaugerd/";
	restart();
	assert_int_equal(load(), -1);
	assert_int_equal(state_forget(&store), 0);
	assert_int_equal(count_files(), 0);
	assert_int_equal(save(7), 1);
	assert_int_equal(load(), 7);
	assert_string_equal(logged, "");
}

static void every_flipped_bit_and_every_cut_is_noticed(void **state UNUSED)
{
	char text[STATE_TEXT_SIZE] = "";
	struct generation generation;

	copy_fixture("version-1.state", "sample");
	size_t size = get_file("sample", text, sizeof(text));
	assert_int_equal(state_parse(text, size, &generation), 0);
	assert_int_equal(state_parse(text, size + 1, &generation), -EBADMSG);

	for (size_t bit = 0; bit < 8 * size; bit++) {
		text[bit / 8] ^= BIT(bit % 8);
		assert_true(state_parse(text, size, &generation) < 0);
		text[bit / 8] ^= BIT(bit % 8);
	}
	while (size--) {
		text[size] = '\0';
		assert_int_equal(state_parse(text, size, &generation), -EBADMSG);
	}
}

static void check_passed_over(const char *text, const char *cause)
{
	save_two();
	put_file("BAT0.1.state", text, strlen(text));

	assert_int_equal(load(), 1);
	for (int mark = 3; mark < 7; mark++)
		assert_int_equal(save(mark), 1);
	assert_int_equal(load(), 6);
	assert_int_equal(count_files(), 3);
	assert_int_equal(state_forget(&store), 0);
	assert_int_equal(load(), -1);

	assert_file_holds("BAT0.1.state", text, strlen(text));
	assert_int_equal(lines_logged(), 1);
	assert_contains(logged, cause);
}

static void a_truncated_file_is_reported_and_kept(void **state UNUSED)
{
	check_passed_over("gaugerd state 1\ngeneration 2\nchi", "BAT0.1.state is damaged");
}

static void an_empty_file_is_reported_and_kept(void **state UNUSED)
{
	check_passed_over("", "BAT0.1.state is damaged");
}

static void a_newer_file_is_reported_and_kept(void **state UNUSED)
{
	check_passed_over("gaugerd state 12\nanything", "BAT0.1.state is from a newer version");
}

static void what_is_not_a_file_is_passed_over(void **state UNUSED)
{
	assert_int_equal(mkfifo("BAT0.0.state", 0644), 0);
	assert_int_equal(mkdir("BAT0.1.state", 0755), 0);
	assert_int_equal(symlink("nowhere", "BAT0.2.state"), 0);
	assert_int_equal(mkfifo("BAT0.3.state.tmp", 0644), 0);
	save_two();
	assert_int_equal(load(), 2);
	assert_int_equal(count_files(), 5);
	assert_int_equal(lines_logged(), 3);
}

static void unreadable_files_are_kept_even_in_every_slot(void **state UNUSED)
{
	restart();
	for (unsigned slot = 0; slot < SLOT_COUNT; slot++)
		put_file(slot_name(&store.slots, slot).text, "?", 1);
	assert_int_equal(save(1), NO_FREE_SLOT);
	assert_contains(logged, "delete the files that were reported");

	unlink("BAT0.9.state");
	assert_int_equal(save(1), 1);
	assert_int_equal(save(2), 1);
	assert_int_equal(load(), 2);
	assert_int_equal(lines_logged(), SLOT_COUNT + 2);
}

static void a_full_disk_is_one_line_and_loses_nothing(void **state UNUSED)
{
	save_two();
	limit_file_size(40);
	int first = save(3), second = save(4);
	limit_file_size(RLIM_INFINITY);

	assert_int_equal(first, -EFBIG);
	assert_int_equal(second, -EFBIG);
	assert_int_equal(load(), 2);
	assert_int_equal(count_files(), 2);
	assert_int_equal(lines_logged(), 1);

	assert_int_equal(save(4), 1);
	assert_contains(logged, "works again");
}

static void a_file_in_place_of_the_folder_is_one_line(void **state UNUSED)
{
	put_file("file", "", 0);
	folder.path = "file";
	restart();
	assert_int_equal(load(), -1);
	assert_int_equal(save(1), -ENOTDIR);
	assert_int_equal(state_forget(&store), -ENOTDIR);
	assert_int_equal(lines_logged(), 1);
	assert_contains(logged, "--state-dir");
}

static void forgetting_spares_other_batteries(void **state UNUSED)
{
	save_two();
	state_open(&store, &folder, (struct store_key){ "BAT1", false });
	assert_int_equal(load(), -1);
	assert_int_equal(save(9), 1);
	assert_int_equal(state_forget(&store), 0);
	assert_int_equal(load(), -1);
	restart();
	assert_int_equal(load(), 2);
}

static const struct battery_config plain = {
	.name = "BAT0",
	.chip = CHIP_LC709204F,
	.design_capacity_uah = 2000000,
	.parallel_cells = 1,
	.charge_voltage_uv = 4200000,
	.onsemi.profile = UNSET,
};

static void keys_are_those_of_version_1(void **state UNUSED)
{
	struct supply supply = { .name = "../hid:1/é", .vendor = "V", .model = "M", .serial = "7" };

	assert_string_equal(store_key_of_battery(&plain, 0).text, "BAT0-d471e0c7");
	assert_string_equal(store_key_of_battery(&plain, 0xA1B2).text, "pack-000000000000a1b2");
	assert_string_equal(store_key_of_supply(&supply).text, "kernel-.._hid_1___-0d938d4e");
}

#define KEY_WITH(base, change)                    \
	({                                        \
		struct battery_config c = (base); \
		(void)(change);                   \
		store_key_of_battery(&c, 0);      \
	})

static void only_the_cell_settings_change_the_key(void **state UNUSED)
{
	struct battery_config gg25l = plain;

	gg25l.chip = CHIP_GG25L;
	const struct store_key keys[] = {
		KEY_WITH(plain, 0),
		KEY_WITH(plain, c.name[3] = '1'),
		KEY_WITH(plain, c.design_capacity_uah++),
		KEY_WITH(plain, c.parallel_cells++),
		KEY_WITH(plain, c.charge_voltage_uv++),
		KEY_WITH(plain, c.onsemi.cell = CELL_TYPE_04),
		KEY_WITH(plain, c.onsemi.profile = 0),
		KEY_WITH(plain, c.technology = TECHNOLOGY_LI_POLY),
		KEY_WITH(plain, c.serial[0] = '2'),
		KEY_WITH(gg25l, 0),
		KEY_WITH(gg25l, c.gg25l.variant = GG25L_VARIANT_4V35),
	};

	for (size_t i = 0; i < ARRAY_SIZE(keys); i++)
		for (size_t j = 0; j < i; j++)
			assert_string_not_equal(keys[i].text, keys[j].text);
	assert_string_equal(KEY_WITH(plain, c.bus[0] = '3').text, keys[0].text);
	assert_string_equal(KEY_WITH(plain, c.empty_voltage_uv++).text, keys[0].text);
	assert_string_equal(KEY_WITH(plain, c.cutoff_voltage_uv++).text, keys[0].text);
	assert_string_equal(KEY_WITH(plain, c.correction = !c.correction).text, keys[0].text);
}

static void a_removable_battery_has_state_only_with_an_id(void **state UNUSED)
{
	struct battery_config config = plain;

	state_open(&store, &folder, store_key_of_battery(&config, 0));
	assert_int_equal(save(1), 1);

	config.removable = true;
	state_open(&store, &folder, store_key_of_battery(&config, 0));
	assert_int_equal(load(), -1);
	assert_int_equal(save(2), 0);

	state_open(&store, &folder, store_key_of_battery(&config, 5));
	assert_int_equal(save(3), 1);
	assert_int_equal(load(), 3);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(crc_matches_the_published_check_value),
		folder_test(version_1_still_opens),
		folder_test(any_state_that_is_saved_can_be_read),
		folder_test(version_2_opens_whole),
		folder_test(the_stranded_charge_of_version_1_becomes_a_map),
		folder_test(the_last_two_generations_are_kept),
		folder_test(a_missing_folder_is_made_by_the_first_save),
		folder_test(every_flipped_bit_and_every_cut_is_noticed),
		folder_test(a_truncated_file_is_reported_and_kept),
		folder_test(an_empty_file_is_reported_and_kept),
		folder_test(a_newer_file_is_reported_and_kept),
		folder_test(what_is_not_a_file_is_passed_over),
		folder_test(unreadable_files_are_kept_even_in_every_slot),
		folder_test(a_full_disk_is_one_line_and_loses_nothing),
		folder_test(a_file_in_place_of_the_folder_is_one_line),
		folder_test(forgetting_spares_other_batteries),
		cmocka_unit_test(keys_are_those_of_version_1),
		cmocka_unit_test(only_the_cell_settings_change_the_key),
		folder_test(a_removable_battery_has_state_only_with_an_id),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
