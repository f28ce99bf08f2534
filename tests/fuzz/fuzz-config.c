/* Any file gives either errors, or settings that print as a file which means the same. */
#include "../unit/config-file.h"

#include "config/ini.h"
#include "config/words.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void require(bool condition)
{
	if (!condition)
		abort();
}

/* A made-up path could name any file on the machine. */
static bool names_a_profile(const uint8_t *data, size_t size)
{
	AUTO(memory_file_close) struct memory_file file = memory_file_create(data, size);
	AUTO(diagnostics_clear) struct diagnostics diagnostics = { 0 };
	AUTO(ini_close) struct ini ini = { 0 };
	struct ini_entry entry;

	if (ini_open(&ini, file.path, &diagnostics) == 0)
		while (ini_next(&ini, &entry))
			if (word_equal(entry.key, "vendor_profile"))
				return true;
	return false;
}

static void check_errors(const struct diagnostics *diagnostics)
{
	for (size_t i = 0; i < diagnostics->count; i++) {
		require(i == 0 || diagnostics->items[i - 1].line <= diagnostics->items[i].line);
		for (const char *at = diagnostics->items[i].text; *at;
		     at += text_character_size(at))
			require(text_character_size(at) > 0 && (uint8_t)*at >= ' ');
	}
}

static void check_round_trip(const struct config *config)
{
	AUTO(diagnostics_clear) struct diagnostics diagnostics = { 0 };
	AUTO_FREE char *text = config_to_text(config);
	AUTO(config_freep)
	struct config *again = config_from_bytes(text, strlen(text), NULL, &diagnostics);

	diagnostics_log(&diagnostics);
	require(again != NULL);

	AUTO_FREE char *text_again = config_to_text(again);

	require(text_equal(text, text_again));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	if (names_a_profile(data, size))
		return 0;

	AUTO(diagnostics_clear) struct diagnostics diagnostics = { 0 };
	AUTO(config_freep)
	struct config *config = config_from_bytes(data, size, NULL, &diagnostics);

	require((config != NULL) == (diagnostics.count == 0));
	check_errors(&diagnostics);
	if (config)
		check_round_trip(config);
	return 0;
}
