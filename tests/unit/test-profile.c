#include "unit.h"

#include "config-file.h"
#include "config/profile-keys.h"

#define RELAY_START                                                     \
	"[relay]\naddress = 0xFA[6:0]\nregister = 0xFA[15:8]\n"         \
	"read = 0xF9[1] = 1\nwrite = 0xF9[1] = 0\ndone = 0xFB[0] = 1\n" \
	"ok = 0xFB[1] = 0\nread_first = 0xFC[7:0]\nread_second = 0xFD[7:0]\n"
#define RELAY RELAY_START "write_first = 0xFC[7:0]\nwrite_second = 0xFD[7:0]\n"
#define START "[start]\npart_id = 0x0F = 1\nstart = 0[0] = 1\nrunning = 1[0] = 1\n"

static struct vendor_profile *load(const char *text, struct diagnostics *diagnostics)
{
	AUTO(memory_file_close) struct memory_file file = memory_file_create(text, strlen(text));
	struct vendor_profile *profile = NULL;

	profile_load(file.path, diagnostics, &profile);
	diagnostics->file = NULL;
	return profile;
}

static struct vendor_profile *accepted(const char *text)
{
	AUTO(diagnostics_clear) struct diagnostics diagnostics = { 0 };
	struct vendor_profile *profile = load(text, &diagnostics);

	if (!profile)
		fail_msg("%s", diagnostics.items[0].text);
	return profile;
}

static void assert_bits(struct bits bits, unsigned reg, unsigned mask, unsigned value)
{
	assert_int_equal(bits.reg, reg);
	assert_int_equal(bits.mask, mask);
	assert_int_equal(bits.value, value);
}

static void nothing_has_a_default(void **state UNUSED)
{
	static const struct vendor_profile nothing;
	AUTO_FREE struct vendor_profile *profile = accepted("# empty\n");

	assert_true(profile_equal(profile, &nothing));
	assert_false(profile_equal(profile, NULL));
	assert_true(profile_equal(NULL, NULL));
}

static void each_form_of_a_field_is_read(void **state UNUSED)
{
	AUTO_FREE struct vendor_profile *profile =
		accepted("[config]\ntemperature_host = 0x40[3:2] = 0b10, 0x40[9] = 1\n"
			 "captive_restore = 64[15] = 0\n"
			 "[power]\nreset = 0x00 = 0xDEAD\n"
			 "[status]\nstate = 0x5F[5:4]\n"
			 "[words]\n0x42 = 1, 0x2 3\nF8h = 65535\n");

	assert_bits(profile->fields[PROFILE_TEMPERATURE_HOST], 0x40, 0x020C, 0x0208);
	assert_bits(profile->fields[PROFILE_CAPTIVE_RESTORE], 0x40, 0x8000, 0);
	assert_bits(profile->fields[PROFILE_RESET], 0, 0xFFFF, 0xDEAD);
	assert_bits(profile->fields[PROFILE_STATUS_STATE], 0x5F, 0x0030, 0);
	assert_memory_equal(&profile->words[0x42], ((uint16_t[]){ 1, 2, 3 }), 6);
	assert_int_equal(profile->words[0xF8], 0xFFFF);
	assert_true(profile->has_word[0x44] && !profile->has_word[0x45]);
}

static void a_file_as_people_save_it(void **state UNUSED)
{
	AUTO_FREE struct vendor_profile *clean =
		accepted("[inputs]\ncharger_present = 0x5D[3] = 1\n[words]\n0x42 = 5 6\n");
	AUTO_FREE struct vendor_profile *messy =
		accepted("\xEF\xBB\xBF[WORDS]\r\n\t0X42: \"5 6\" # ohms\r\n"
			 "  [ Inputs ]\r\n  Charger-Present=0x5d [ 3 ]=1;why not");

	assert_true(profile_equal(clean, messy));
}

static void each_feature_needs_only_its_own_fields(void **state UNUSED)
{
	static const char *const files[] = {
		RELAY,
		"[power]\nreset = 0[1] = 1\n",
		"[inputs]\nbattery_present = 0x5D[0] = 0\n",
		"[words]\n0x75 = 1\n",
	};

	FOREACH (file, files)
		free(accepted(*file));
}

static void errors_name_their_line(void **state UNUSED)
{
	static const struct {
		const char *file;
		unsigned line;
		const char *message;
	} cases[] = {
		{ "start = 1\n", 1, "outside any section" },
		{ "\n[rellay]\nx = 1\n", 2, "did you mean [relay]?" },
		{ "[power]\n[power]\n", 2, "already starts on line 1" },
		{ "[power]\nrest = 0[1] = 1\n", 2, "did you mean reset?" },
		{ "[power]\ncaptive_restore = 1\n", 2, "move it to [config]" },
		{ "[power]\nreset = 0[1] = 1\nreset = 0[2] = 1\n", 3, "already set on line 2" },
		{ "[power]\nreset = 0[1]\n", 2, "is not a pattern" },
		{ "[power]\nreset = REG[HIGH:LOW] = VALUE\n", 2, "is not a pattern" },
		{ "[power]\nreset = 0[1] = 1 2\n", 2, "is not a pattern" },
		{ "[power]\nreset = 0x100[1] = 1\n", 2, "names no register" },
		{ "[power]\nreset = 0[16] = 1\n", 2, "names no bits" },
		{ "[power]\nreset = 0[1:2] = 1\n", 2, "the higher first" },
		{ "[power]\nreset = 0[2:1] = 4\n", 2, "use 0 to 3" },
		{ "[power]\nreset = 0 = 99999999999999999999999\n", 2, "use 0 to 65535" },
		{ "[power]\nreset = 0[1] = 1, 1[2] = 1\n", 2, "spans two registers" },
		{ "[power]\nreset = 0[2:1] = 1, 0[2] = 1\n", 2, "parts that overlap" },
		{ "[power]\nactive = 0x40[1] = 1\n", 2, "rules out; use 0x00" },
		{ "[power]\nactive = 0[1] = 1\nshutdown = 0[1] = 1\n", 3,
		  "same as active on line 2" },
		{ "[status]\nstate = 0x5F[3:1]\n", 2, "is 3 bits wide; give it 2" },
		{ "[status]\nstate = 0x5F[1:0] = 1\n", 2, "with no value" },
		{ "[status]\nstate = 0x5F[1:0]\n\ndischarging = 0x5F[1] = 1\n", 4,
		  "discharging overlaps state on line 2 in bit 1 of register 0x5F" },
		{ "\n" RELAY_START "write_first = 0xFC[7:0]\n", 2, "[relay] lacks write_second" },
		{ RELAY "go = 0xFA[8] = 1\n", 12, "go overlaps register on line 3" },
		{ RELAY_START "write_first = 0xFD[7:0]\nwrite_second = 0xFC[7:0]\n", 10, "fuses" },
		{ "[words]\n0x42 = 1 2\n0x43 = 3\n", 3, "overlaps line 2 in register 0x43" },
		{ "[words]\n0xDA = 1 2\n", 2, "reaches register 0xDB" },
		{ "[words]\n0x5C = 10\n", 2, "not the profile's to set" },
		{ "[words]\n0x42 = 1 65536\n", 2, "no word for register 0x43" },
		{ "[words]\n0x42 =\n", 2, "no word for register 0x42" },
		{ "[words]\nsense = 1\n", 2, "is not a register" },
	};

	FOREACH (each, cases) {
		AUTO(diagnostics_clear) struct diagnostics diagnostics = { 0 };
		AUTO_FREE struct vendor_profile *profile = load(each->file, &diagnostics);

		if (profile || diagnostics.count != 1)
			fail_msg("%zu errors for:\n%s", diagnostics.count, each->file);
		assert_contains(diagnostics.items[0].text, each->message);
		assert_int_equal(diagnostics.items[0].line, each->line);
	}
}

static void missing_words_are_listed(void **state UNUSED)
{
	AUTO(diagnostics_clear) struct diagnostics diagnostics = { 0 };
	unsigned count = 0;

	assert_null(load(START "[words]\n0x76 = 1 2\n0xCE = 1 2\n0xF3 = 1\n", &diagnostics));
	assert_int_equal(diagnostics.count, 2);
	assert_contains(diagnostics.items[0].text,
			":1: [start] needs the sense resistor; add 0x42 ");
	assert_contains(diagnostics.items[1].text,
			"add 0x75, 0x78-0xCC, 0xD1-0xDA, 0xDC-0xE2, 0xE4-0xF0, 0xF2, 0xF4-0xF5 to");

	for (unsigned reg = 0; reg < PROFILE_REGISTERS; reg++)
		count += ranges_contain(algorithm_words, reg);
	assert_int_equal(count, 124);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(nothing_has_a_default),
		cmocka_unit_test(each_form_of_a_field_is_read),
		cmocka_unit_test(a_file_as_people_save_it),
		cmocka_unit_test(each_feature_needs_only_its_own_fields),
		cmocka_unit_test(errors_name_their_line),
		cmocka_unit_test(missing_words_are_listed),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
