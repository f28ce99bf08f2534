#include "unit.h"

#include "config-file.h"

#define ERRORS(name, text, check) \
	AUTO(diagnostics_clear) struct diagnostics name = errors_of(text, check)
#define MAINS(name, line) "[mains " name "]\ngpio = " line "\n"
#define TEN "0123456789"

struct slip {
	const char *text;
	unsigned line;
	const char *error;
};

static struct diagnostics errors_of(const char *text, battery_check *check)
{
	struct diagnostics diagnostics = { 0 };

	assert_null(config_from_bytes(text, strlen(text), check, &diagnostics));
	return diagnostics;
}

/* One slip is one error. */
static void expect_one_error(const struct slip *slip)
{
	ERRORS(errors, slip->text, NULL);

	if (errors.count != 1 || errors.items[0].line != slip->line) {
		diagnostics_log(&errors);
		fail_msg("not one error, on line %u, for\n%s", slip->line, slip->text);
	}
	assert_contains(errors.items[0].text, slip->error);
	assert_contains(errors.items[0].text, "; ");
}

/* clang-format off */
static const struct slip of_syntax[] = {
	{ "chip = gg25l\nbus = 1", 1, "chip is outside any section" },
	{ "[batery BAT0]\nchip = gg25l", 1, "did you mean [battery NAME]?" },
	{ "[BAT0]\nchip = gg25l", 1, "use [daemon], [policy], [mains NAME] or [battery NAME]" },
	{ "[]", 1, "unknown section" },
	{ "[battery BAT0\nchip = gg25l", 1, "is not a section header" },
	{ "[policy]\nbattery BAT0]\nchip = gg25l", 2, "is not a section header" },
	{ "[policy] low = 30", 1, "is not a section header" },
	{ "[policy]\n\n[Policy]", 3, "[policy] already starts on line 1" },
	{ "[daemon main]", 1, "takes no name; write [daemon]" },
	{ "[policy]\n= 5", 2, "is not a setting" },
	{ "[policy]\nlow # = 5", 2, "is not a setting" },
	{ "[battery b]\nchip = gg25l\nbus = 1\ndesign capacity 2000", 4, "write KEY = VALUE" },
	{ BATTERY("b", "\"gg25l", "1"), 2, "does not end with a closing quote" },
	{ BATTERY("", "gg25l", "1"), 1, "needs a name; write [battery BAT0]" },
	{ BATTERY("a/b", "gg25l", "1"), 1, "cannot be a name" },
	{ BATTERY("..", "gg25l", "1"), 1, "cannot be a name" },
	{ BATTERY(TEN TEN TEN "ab", "gg25l", "1"), 1, "use up to 31 letters" },
};

static const struct slip of_keys[] = {
	{ "[battery b]\nchip = gg25l\nbus = 1", 1, "add a line such as \"design_capacity = 2000 mAh\"" },
	{ "[battery b]\nbus = 1\ndesign_capacity = 2 Ah\nmode = mixed", 1, "lacks chip" },
	{ "[mains AC]", 1, "lacks gpio" },
	{ "[battery b]\nchip = gg25l\nbus = 1\ndesing_capacity = 2 Ah", 4, "mean design_capacity?" },
	{ "[battery b]\nchip = gg25l\nbus = 1\nCapacity = 2 Ah", 4, "mean design_capacity?" },
	{ GG25L "i2c_address = 0x70", 5, "did you mean address?" },
	{ GG25L "interupt = A", 5, "did you mean interrupt?" },
	{ GG25L "low_voltage_alarm = 3.3", 5, "did you mean alarm_voltage_low?" },
	{ GG25L "sense_resistr = 10\nmode = mixed", 5, "did you mean sense_resistor?" },
	{ GG25L "colour = red", 5, "see gaugerd.conf(5) for the keys of [battery]" },
	{ GG25L "critical = 5", 5, "move it to a [policy] section" },
	{ GG25L "BUS = 1", 5, "bus is already set on line 3" },
	{ GG25L "removable =", 5, "removable has no value" },
	{ GG25L "apa = 1", 5, "the gg25l does not use apa; remove it, since it is for the lc709203f or lc709204f" },
	{ LC709203F "ambient_thermistor_b = 3380", 5, "it is for the lc709204f" },
	{ FFG1040 "sense_resistor = 5", 5, "it is for the gg25l" },
	{ FFG1040 "thermistor_b = 3380", 5, "does not use thermistor_b" },
	{ GG25L "pack_ids = 1", 5, "has no effect here; remove it, or set pack_monitor" },
	{ FFG1040 "pack_monitor = relay\npack_bus = 2", 6, "set pack_monitor = direct" },
};

static const struct slip of_values[] = {
	{ BATTERY("b", "max17048", "1") "apa = 0x3434\naddress = 70\nalarm_temperature_high = 50", 2,
	  "use lc709203f, lc709204f, gg25l or ffg1040" },
	{ "[battery b]\nchip = gg25l\nbus = 1\ndesign_capacity = 2 V\ntermination_current = 90", 4, "wrong unit" },
	{ BATTERY("b", "gg25l", "-1") "pack_monitor = direct", 3, "is not a bus" },
	{ BATTERY("b", "gg25l", "0x0B"), 3, "is not a bus" },
	{ GG25L "pack_monitor = yes\ntemperature = pack\npack_bus = 2", 5, "use none, direct, relay or autonomous" },
	{ GG25L "removable = -1", 5, "use yes or no" },
	{ GG25L "temperature = hwmon0/temp1_input\nalarm_temperature_low = 0 C", 5, "a file's full path" },
	{ GG25L "termination_current = 2 A", 5, "use 10 mA to 1000 mA" },
	{ GG25L "variant = 4.3 V", 5, "use 4.2 V or 4.35 V" },
	{ GG25L "ocv_table = 3.3 3.5 4.2", 5, "has 3 voltages; give 16" },
	{ GG25L "ocv_table = 3 3 3 3 3 3 3 3 3 3 3 3 3 3 3 3 3", 5, "has 17 voltages" },
	{ GG25L "ocv_table = 3.3 35 4.2", 5, "ocv_table, point 2: \"35\" is out of range" },
	{ GG25L "pack_monitor = direct\npack_ids = 1, 12G4", 6, "\"12G4\" is not a pack's ID" },
	{ GG25L "pack_monitor = direct\npack_ids = 1" TEN "ABCDEF", 6, "up to 16 hex digits" },
	{ GG25L "pack_monitor = direct\npack_ids = ,", 6, "has no ID" },
	{ GG25L "pack_monitor = direct\npack_ids = 1 2 3 4 5 6 7 8 9 a b 1 2 3 4 5 6 7 8 9 a b "
	  "1 2 3 4 5 6 7 8 9 a b", 6, "give at most 32" },
	{ GG25L "vendor = M\xFCller", 5, "byte 0xFC, whose meaning depends on the code page" },
	{ GG25L "vendor = M\xA0laga", 5, "save the file as UTF-8" },
	{ GG25L "vendor = \x1B[1m", 5, "control character 0x1B" },
	{ GG25L "vendor = " TEN TEN TEN TEN TEN TEN TEN TEN TEN TEN TEN TEN TEN, 5, "...\" is too long" },
	{ LC709203F "apa = 0x3434", 5, "use 0x00 to 0xFF" },
	{ GG25L "interrupt = 17", 5, "does not say which GPIO chip" },
	{ GG25L "interrupt = gpiochip0", 5, "is not a GPIO line" },
	{ GG25L "interrupt = gpiochip0:-1", 5, "is not a GPIO line" },
	{ GG25L "interrupt = :4", 5, "is not a GPIO line" },
};

static const struct slip of_addresses[] = {
	{ LC709203F "address = 0x16", 5, "use the 7-bit form, 0x0B" },
	{ LC709204F "address = 17h", 5, "use the 7-bit form, 0x0B" },
	{ LC709204F "address = 22", 5, "use the 7-bit form, 0x0B" },
	{ GG25L "address = 0xE0", 5, "use the 7-bit form, 0x70" },
	{ GG25L "address = 0xA0", 5, "use the 7-bit form, 0x50" },
	{ FFG1040 "address = 0x70", 5, "use the 7-bit form, 0x38" },
	{ GG25L "pack_monitor = direct\npack_address = 0x6E", 6, "use the 7-bit form, 0x37" },
	{ GG25L "pack_monitor = direct\npack_address = 6F", 6, "use the 7-bit form, 0x37" },
	{ GG25L "address = 40", 5, "may be hex or decimal; write 0x40 or 0x28" },
	{ GG25L "address = 0", 5, "use 0x08 to 0x77" },
	{ GG25L "address = 0x100000070", 5, "use 0x08 to 0x77" },
	{ GG25L "address = auto", 5, "is not an address" },
};

static const struct slip of_combinations[] = {
	{ "[policy]\nlow = 5", 2, "critical (5 %) is not below low (5 %)" },
	{ "[policy]\ncritical = 1", 2, "action (2 %) is not below critical (1 %)" },
	{ "[policy]\nlow = 3\ncritical = x", 3, "is not a number" },
	{ GG25L "charge_voltage = 3.6\nempty_voltage = 3.7", 6, "is not below charge_voltage (3.6 V)" },
	{ GG25L "charge_voltage = 3.6\ncutoff_voltage = 3.6", 6, "cutoff_voltage (3.6 V) is not below" },
	{ GG25L "alarm_voltage_high = 3.5\nalarm_voltage_low = 4", 6, "is not below alarm_voltage_high" },
	{ GG25L "alarm_voltage_high = 2.9", 5, "empty_voltage (3 V) is not below" },
	{ GG25L "alarm_temperature_low = 30 C\nalarm_temperature_high = 25 C", 6, "(30 °C) is not below" },
	{ LC709203F "temperature = chip", 5, "the lc709203f has no temperature sensor" },
	{ LC709204F "temperature = chip", 5, "the lc709204f has no temperature sensor" },
	{ GG25L "temperature = thermistor", 5, "has no thermistor input" },
	{ GG25L "temperature = pack", 5, "needs a pack monitor" },
	{ LC709204F "alarm_temperature_low = 0 C", 5, "has no temperature to watch" },
	{ GG25L "pack_monitor = relay", 5, "use pack_monitor = direct" },
	{ LC709204F "pack_monitor = autonomous", 5, "use pack_monitor = direct" },
	{ LC709203F "profile = 2", 5, "use 0 or 1" },
	{ GG25L "mode = mixed", 5, "set sense_resistor" },
	{ GG25L "mode = auto", 5, "set sense_resistor" },
	{ LC709203F BATTERY("b", "lc709204f", "/dev/i2c-1"), 7, "0x0B on bus 1 already belongs to the gauge of [battery BAT0]" },
	{ GG25L "pack_monitor = direct\npack_address = 0x70", 6, "belongs to the gauge" },
	{ GG25L "pack_monitor = direct\n" BATTERY("b", "ffg1040", "1") "pack_monitor = direct", 10, "belongs to the pack monitor" },
	{ GG25L BATTERY("bat0", "gg25l", "2"), 5, "is the name of an earlier section" },
	{ BATTERY("a-b", "gg25l", "1") BATTERY("a_b", "gg25l", "2"), 5, "same D-Bus path as \"a-b\"" },
	{ GG25L "interrupt = A\n" BATTERY("b", "gg25l", "2") "interrupt = A\ninterrupt_bias = pull-up", 11,
	  "give both the same interrupt_bias" },
	{ MAINS("axb", "A") MAINS("a.b", "B"), 3, "same D-Bus path as \"axb\"" },
	{ MAINS("a", "0:6") MAINS("b", "gpiochip0:6"), 4, "already belongs to [mains a]" },
	{ MAINS("a", "PG") GG25L "interrupt = PG", 7, "already belongs to [mains a]" },
	{ GG25L "interrupt = PG\n" MAINS("a", "PG"), 7, "already the interrupt of [battery BAT0]" },
};
/* clang-format on */

#define TEST_OF(slips)                                  \
	static void errors_##slips(void **state UNUSED) \
	{                                               \
		FOREACH (slip, slips)                   \
			expect_one_error(slip);         \
	}

TEST_OF(of_syntax)
TEST_OF(of_keys)
TEST_OF(of_values)
TEST_OF(of_addresses)
TEST_OF(of_combinations)

static void all_errors_come_in_line_order(void **state UNUSED)
{
	static const unsigned lines[] = { 1, 2, 3, 4, 5, 7, 8 };
	ERRORS(errors,
	       "[battery b]\nremovable = x\nnonsense\nbus = -1\nchip = x\n"
	       "[policy]\naction = x\nlow = x",
	       NULL);

	assert_int_equal(errors.count, ARRAY_SIZE(lines));
	for (size_t i = 0; i < errors.count; i++)
		assert_int_equal(errors.items[i].line, lines[i]);
}

static void fussy_driver(const struct battery_config *battery, struct diagnostics *diagnostics)
{
	config_reject(diagnostics, battery, "bus", "given in %s", battery->name);
	config_reject(diagnostics, battery, "mode", "absent from %s", battery->name);
}

static void a_driver_checks_only_valid_sections(void **state UNUSED)
{
	ERRORS(errors, GG25L "mode = x\n" BATTERY("b", "gg25l", "2"), fussy_driver);

	assert_int_equal(errors.count, 3);
	assert_contains(errors.items[1].text, ":6: absent from b");
	assert_contains(errors.items[2].text, ":8: given in b");
}

static void errors_of_another_file_stand_at_the_line_that_names_it(void **state UNUSED)
{
	AUTO(diagnostics_clear) struct diagnostics outer = { .file = "outer" };
	struct diagnostics inner = { .file = "inner" };

	diagnose(&outer, 9, "last");
	diagnose(&inner, 70, "third");
	diagnose(&inner, 1, "second");
	diagnose(&outer, 0, "first");
	diagnostics_adopt(&outer, 5, &inner);

	assert_int_equal(outer.count, 4);
	assert_string_equal(outer.items[0].text, "outer: first");
	assert_string_equal(outer.items[1].text, "inner:1: second");
	assert_string_equal(outer.items[2].text, "inner:70: third");
	assert_string_equal(outer.items[3].text, "outer:9: last");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(errors_of_syntax),
		cmocka_unit_test(errors_of_keys),
		cmocka_unit_test(errors_of_values),
		cmocka_unit_test(errors_of_addresses),
		cmocka_unit_test(errors_of_combinations),
		cmocka_unit_test(all_errors_come_in_line_order),
		cmocka_unit_test(a_driver_checks_only_valid_sections),
		cmocka_unit_test(errors_of_another_file_stand_at_the_line_that_names_it),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
