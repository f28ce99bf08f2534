/* Any file gives either errors, or settings that print as a file which means the same. */
#include "../unit/config-file.h"

#include "chips/chip.h"
#include "config/ini.h"
#include "config/profile.h"
#include "config/words.h"
#include "mutate-setting.h"

/* The run script puts one there. */
#define OUR_PROFILE "/proc/self/cwd/vendor.profile"

/* A made-up path could name any file on the machine. */
static bool names_another_profile(const uint8_t *data, size_t size)
{
	AUTO(memory_file_close) struct memory_file file = memory_file_create(data, size);
	AUTO(diagnostics_clear) struct diagnostics diagnostics = { 0 };
	AUTO(ini_close) struct ini ini = { 0 };
	struct ini_entry entry;

	if (ini_open(&ini, file.path, &diagnostics) == 0)
		while (ini_next(&ini, &entry))
			if (word_equal(entry.key, "vendor_profile") &&
			    !text_equal(entry.value, OUR_PROFILE) &&
			    !text_equal(entry.value, "none"))
				return true;
	return false;
}

static void check_errors(const struct diagnostics *diagnostics)
{
	for (size_t i = 0; i < diagnostics->count; i++) {
		assert(i == 0 || diagnostics->items[i - 1].line <= diagnostics->items[i].line);
		for (const char *at = diagnostics->items[i].text; *at;
		     at += text_character_size(at))
			assert(text_character_size(at) > 0 && (uint8_t)*at >= ' ');
	}
}

/* By their bytes, since battery_config_equal() would miss what printing loses. */
static bool same_battery(const struct battery_config *a, const struct battery_config *b)
{
	size_t profile = offsetof(struct battery_config, ffg1040.profile);
	size_t rest = profile + sizeof(void *), end = offsetof(struct battery_config, section_line);

	return memcmp(a, b, profile) == 0 &&
	       profile_equal(a->ffg1040.profile, b->ffg1040.profile) &&
	       memcmp((const char *)a + rest, (const char *)b + rest, end - rest) == 0;
}

static void check_round_trip(const struct config *config)
{
	AUTO(diagnostics_clear) struct diagnostics diagnostics = { 0 };
	size_t mains_size = config->mains_count * sizeof(*config->mains);
	AUTO_FREE char *text = config_to_text(config);
	AUTO(config_freep)
	struct config *again =
		config_from_bytes(text, strlen(text), chip_check_config, &diagnostics);

	diagnostics_log(&diagnostics);
	assert(again != NULL);
	assert(memcmp(config, again, offsetof(struct config, mains)) == 0);
	assert(config->mains_count == again->mains_count);
	assert(mains_size == 0 || memcmp(config->mains, again->mains, mains_size) == 0);
	assert(config->battery_count == again->battery_count);
	for (unsigned i = 0; i < config->battery_count; i++)
		assert(same_battery(&config->batteries[i], &again->batteries[i]));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	if (names_another_profile(data, size))
		return 0;

	AUTO(diagnostics_clear) struct diagnostics diagnostics = { 0 };
	AUTO(config_freep)
	struct config *config = config_from_bytes(data, size, chip_check_config, &diagnostics);

	assert((config != NULL) == (diagnostics.count == 0));
	check_errors(&diagnostics);
	if (config)
		check_round_trip(config);
	return 0;
}
