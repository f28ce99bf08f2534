/* Any file gives either errors, or a profile that the driver can use without looking again. */
#include "../unit/config-file.h"

#include "chips/chip.h"
#include "config/profile-keys.h"
#include "mutate-setting.h"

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

		assert(bits.reg < PROFILE_REGISTERS && !(bits.value & ~bits.mask));
		if (!bits.mask)
			assert(!rule->required || !has_section(profile, rule->section));
		else if (rule->registers)
			assert(ranges_contain(rule->registers, bits.reg));
	}

	for (unsigned reg = 0; reg < PROFILE_REGISTERS; reg++)
		if (ranges_contain(algorithm_words, reg))
			assert(profile->has_word[reg] || !has_section(profile, IN_START));
		else
			assert(!profile->has_word[reg] || ranges_contain(input_words, reg));
}

static void offer_to_driver(struct vendor_profile *profile)
{
	AUTO(diagnostics_clear) struct diagnostics diagnostics = { .file = "gaugerd.conf" };
	struct battery_config battery;

	battery_config_init(&battery, CHIP_FFG1040, "1", 2 * UNIT);
	battery.ffg1040.profile = profile;
	battery.pack.link = PACK_AUTONOMOUS;
	chip_check_config(&battery, &diagnostics);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	AUTO(memory_file_close) struct memory_file file = memory_file_create(data, size);
	AUTO(diagnostics_clear) struct diagnostics diagnostics = { 0 };
	AUTO_FREE struct vendor_profile *profile = NULL;
	AUTO_FCLOSE FILE *nowhere = fopen("/dev/null", "we");

	profile_load(file.path, &diagnostics, &profile);
	assert((profile != NULL) == (diagnostics.count == 0));
	if (profile) {
		check_profile(profile);
		profile_print(profile, nowhere);
		offer_to_driver(profile);
	}
	return 0;
}
