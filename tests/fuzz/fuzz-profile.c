/* Any file gives either errors, or a profile that the driver can use without looking again. */
#include "../unit/config-file.h"

#include "config/profile-keys.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void require(bool condition)
{
	if (!condition)
		abort();
}

static bool has_section(const struct vendor_profile *profile, enum profile_section section)
{
	FOREACH (rule, field_rules)
		if (rule->section == section && profile->fields[rule - field_rules].mask)
			return true;
	return false;
}

static void check_profile(const struct vendor_profile *profile)
{
	FOREACH (rule, field_rules) {
		struct bits bits = profile->fields[rule - field_rules];

		require(bits.reg < PROFILE_REGISTERS && !(bits.value & ~bits.mask));
		if (!bits.mask)
			require(!rule->required || !has_section(profile, rule->section));
		else if (rule->registers)
			require(ranges_contain(rule->registers, bits.reg));
	}

	for (unsigned reg = 0; reg < PROFILE_REGISTERS; reg++)
		if (ranges_contain(algorithm_words, reg))
			require(profile->has_word[reg] || !has_section(profile, IN_START));
		else
			require(!profile->has_word[reg] || ranges_contain(input_words, reg));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	AUTO(memory_file_close) struct memory_file file = memory_file_create(data, size);
	AUTO(diagnostics_clear) struct diagnostics diagnostics = { 0 };
	AUTO_FREE struct vendor_profile *profile = NULL;
	AUTO_FCLOSE FILE *nowhere = fopen("/dev/null", "we");

	profile_load(file.path, &diagnostics, &profile);
	require((profile != NULL) == (diagnostics.count == 0));
	if (profile) {
		check_profile(profile);
		profile_print(profile, nowhere);
	}
	return 0;
}
