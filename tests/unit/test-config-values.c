#include "unit.h"

#include <inttypes.h>

#include "base/text.h"
#include "base/units.h"
#include "config/number.h"
#include "config/quantity.h"
#include "config/values.h"
#include "random.h"

static const struct quantity voltage = { DIMENSION_VOLTAGE, .min = 2500000, .max = 5000000 };
static const struct quantity capacity = { DIMENSION_CAPACITY, .min = 25000, .max = 100000000 };
static const struct quantity current = { DIMENSION_CURRENT, .min = 10000, .max = 1000000,
					 .capacity_uah = 2000000 };
static const struct quantity resistance = { DIMENSION_RESISTANCE, .min = 1000, .max = 500000 };
static const struct quantity duration = { DIMENSION_TIME, .min = 100000, .max = HOUR,
					  .or_zero = true };
static const struct quantity level = { DIMENSION_CHARGE, .min = 0, .max = FULL_PPM, .whole = true };
static const struct quantity temperature = { DIMENSION_TEMPERATURE, .min = -400, .max = 850 };
static const struct quantity step = { DIMENSION_TEMPERATURE_STEP, .min = -3000, .max = 3000 };

struct outcome {
	int64_t value;
	char error[256];
};

/* With no quantity, it reads an integer. */
static struct outcome parse(const struct quantity *quantity, const char *text)
{
	AUTO(diagnostics_clear) struct diagnostics diagnostics = { .file = "f" };
	AUTO_FREE char *value = strdup(text);
	struct ini_entry entry = {
		.diagnostics = &diagnostics, .line = 7, .key = "k", .value = value
	};
	struct outcome outcome = { 0 };
	int32_t integer = 0;
	int r = quantity ? value_quantity(&entry, quantity, &outcome.value)
			 : value_integer(&entry, -100, 65535, &integer);

	outcome.value += integer;
	assert_int_equal(diagnostics.count, r < 0);
	if (r < 0)
		TEXT_SET(outcome.error, "%s", diagnostics.items[0].text);
	return outcome;
}

static void expect(const struct quantity *quantity, const char *text, int64_t value)
{
	struct outcome outcome = parse(quantity, text);

	if (outcome.error[0] || outcome.value != value)
		fail_msg("\"%s\" is %" PRId64 ", not %" PRId64 " %s", text, outcome.value, value,
			 outcome.error);
}

static void every_usual_spelling_gives_the_right_value(void **state UNUSED)
{
	static const struct {
		const struct quantity *quantity;
		int64_t value;
		const char *texts[20];
	} cases[] = {
		{ &voltage,
		  4200000,
		  { "4.2 V", "4,2v", "4200mV", "4.200 V", "4,200 MV", "4 200 mV", "4200000 uV",
		    "4.2", "4200", "4200000", "+4.2 Volts", "4.2e3 millivolt",
		    "4.19999999999999999999999 V" } },
		{ &capacity,
		  2000000,
		  { "2000 mAh", "2 Ah", "2,000 mAh", "2.000 mAh", "2.000 Ah", "2'000 mah",
		    "2_000 mA h", "2,000.0 mAh", "2.000,00 mAh", "2,000,000 µAh", "2000000 μAh",
		    "2000000 \265Ah", "2000000 \346Ah", "2000", "2", "2,000", "2.0E+03",
		    "2000 mA·h" } },
		{ &current,
		  100000,
		  { "100 mA", "0.1 A", ".1A", "0,100 A", "C/20", "c / 20", "0.05C", "0,05 C",
		    "100" } },
		{ &resistance,
		  10000,
		  { "10 mOhm", "10 m\u03A9", "10m\u2126", "0.010 ohms", "10 mR", "10 m\xEA",
		    "10 milliohm", "10", "0,01" } },
		{ &duration,
		  90 * SECOND,
		  { "90s", "90 sec", "1.5 min", "1,5m", "90000 ms", "0.025 h", "90" } },
		{ &duration, 0, { "0", "0 s", "0,0 min" } },
		{ &level, 200000, { "20", "20%", "20 %", "20,0 percent" } },
		{ &temperature,
		  450,
		  { "45 °C", "45C", "45 ℃", "45 ºC", "45 degC", "45 \260C", "45 \370C", "113 °F",
		    "113", "113°", "318.15 K", "318,15" } },
		{ &temperature,
		  -100,
		  { "-10 °C", "\u221210 °C", "\u2013 10 °C", "\22610 C", "14 F" } },
		{ &temperature, -400, { "-40" } },
		{ &step, -50, { "-5 °C", "-5 K", "-9 °F" } },
		{ NULL, 45, { "45", "+45", "045", "0x2D", "0X2d", "2Dh", "0b10_1101" } },
		{ NULL, -5, { "-5", "\u22125", "-0x5" } },
	};

	FOREACH (c, cases)
		for (const char *const *text = c->texts; *text; text++)
			expect(c->quantity, *text, c->value);
}

static void a_refusal_names_the_cause_and_the_remedy(void **state UNUSED)
{
	static const struct {
		const struct quantity *quantity;
		const char *text, *error;
	} cases[] = {
		{ &voltage, "42 V", "f:7: k: \"42 V\" is out of range; use 2.5 V to 5 V" },
		{ &voltage, "-4.2 V", "is out of range" },
		{ &voltage, "4.2 mV", "is out of range" },
		{ &voltage, "1e99999999999 V", "is out of range" },
		{ &voltage, "18446744073713751616 uV", "is out of range" },
		{ &voltage, "4.2 A", "has the wrong unit; use V, mV or µV" },
		{ &voltage, "4.2.1 V", "is not a number with a unit" },
		{ &voltage, "4 2 V", "is not a number with a unit" },
		{ &voltage, "3.0-4.2 V", "is not a number with a unit" },
		{ &voltage, "V", "is not a number with a unit" },
		{ &voltage, "4.2 \302V", "byte 0xC2, whose meaning depends on the code page" },
		{ &capacity, "7.4 Wh", "has the wrong unit; use mAh, Ah or µAh" },
		{ &capacity, "2000 mA", "has the wrong unit" },
		{ &capacity, "50", "is ambiguous; write 50 mAh or 50 Ah" },
		{ &capacity, "50,000 mAh", "is ambiguous; write 50000 mAh or 50 mAh" },
		{ &current, "0.05", "is ambiguous; write 0.05 A or 0.05 C" },
		{ &current, "C/1", "is out of range; use 10 mA to 1000 mA" },
		{ &current, "C/0", "is not a number with a unit" },
		{ &duration, "30", "is ambiguous; write 30 s or 30 min" },
		{ &duration, "1.125 s", "is ambiguous; write 1.1250 s or 1125 s" },
		{ &duration, "1 ms", "use 0, or 0.1 s to 3600 s" },
		{ &duration, "1min 30s", "write one number" },
		{ &level, "0.2", "use a whole number from 0 % to 100 %" },
		{ &temperature, "45", "is ambiguous; write 45 °C or 45 °F" },
		{ NULL, "2D", "is not a whole number" },
		{ NULL, "1.5", "is not a whole number" },
		{ NULL, "", "is not a whole number" },
		{ NULL, "65536", "is out of range; use -100 to 65535" },
		{ NULL, "4294967297", "is out of range" },
		{ NULL, "18446744073709551617", "is out of range" },
	};

	FOREACH (c, cases) {
		struct outcome outcome = parse(c->quantity, c->text);

		assert_contains(outcome.error, c->error);
	}
}

static void what_is_printed_reads_back_the_same(void **state UNUSED)
{
	static const struct quantity *const quantities[] = { &voltage,	  &capacity, &current,
							     &resistance, &duration, &temperature,
							     &step };
	unsigned short seed[3] = { 1, 2, 3 };
	char text[QUANTITY_TEXT_SIZE];

	FOREACH (quantity, quantities)
		for (int round = 0; round < ROUNDS; round++) {
			int64_t min = (*quantity)->min, max = (*quantity)->max;
			int64_t value =
				random_between(seed, min, min + ((max - min) >> round % 12));

			/* Round values have three decimals, which are the risky ones. */
			if (round % 5 == 0)
				value = MAX(value / 1000 * 1000, min);
			expect(*quantity, quantity_format(*quantity, value, text), value);
		}
}

/* The C library's printf and floating point are the independent witnesses. */
static void a_value_is_the_same_in_every_unit(void **state UNUSED)
{
	static const struct {
		const struct quantity *quantity;
		const char *name;
		double size, zero;
	} units[] = {
		{ &voltage, "V", 1e6, 0 },	   { &voltage, "mV", 1e3, 0 },
		{ &voltage, "µV", 1, 0 },	   { &voltage, "", 1e6, 0 },
		{ &capacity, "Ah", 1e6, 0 },	   { &capacity, "mAh", 1e3, 0 },
		{ &capacity, "µAh", 1, 0 },	   { &current, "A", 1e6, 0 },
		{ &current, "mA", 1e3, 0 },	   { &current, "µA", 1, 0 },
		{ &resistance, "mOhm", 1e3, 0 },   { &resistance, "µΩ", 1, 0 },
		{ &resistance, "Ω", 1e6, 0 },	   { &duration, "s", 1e6, 0 },
		{ &duration, "ms", 1e3, 0 },	   { &temperature, "°C", 10, 0 },
		{ &temperature, "K", 10, 273.15 }, { &temperature, "°F", 10 / 1.8, 32 },
		{ &step, "°F", 10 / 1.8, 0 },
	};
	unsigned short seed[3] = { 4, 5, 6 };
	char text[64];

	FOREACH (unit, units)
		for (int round = 0; round < ROUNDS; round++) {
			int64_t value =
				random_between(seed, unit->quantity->min, unit->quantity->max);

			TEXT_SET(text, "%.*f%s%s", 6 + round % 5,
				 (double)value / unit->size + unit->zero, round & 1 ? " " : "",
				 unit->name);
			*strchr(text, '.') = round & 2 ? ',' : '.';
			expect(unit->quantity, text, value);
		}
}

/* Even one that would be in range if it wrapped around in 32 bits. */
static void no_value_beyond_the_range_is_accepted(void **state UNUSED)
{
	static const struct {
		const struct quantity *quantity;
		const char *name;
	} units[] = {
		{ &voltage, "µV" }, { &capacity, "µAh" }, { &current, "µA" }, { &resistance, "µΩ" }
	};
	unsigned short seed[3] = { 10, 11, 12 };
	char text[64];

	FOREACH (unit, units)
		for (int round = 0; round < ROUNDS; round++) {
			int64_t min = unit->quantity->min, max = unit->quantity->max;
			int64_t distance = random_between(seed, 1, INT64_C(1) << round % 31);
			int64_t values[] = { min - distance, max + distance,
					     (distance << 32) + random_between(seed, min, max) };

			TEXT_SET(text, "%" PRId64 " %s", values[round % 3], unit->name);

			struct outcome outcome = parse(unit->quantity, text);
			assert_contains(outcome.error, "is out of range");
		}
}

static void only_a_mark_before_three_digits_has_two_readings(void **state UNUSED)
{
	unsigned short seed[3] = { 7, 8, 9 };
	struct number number;
	char text[32];

	for (int round = 0; round < ROUNDS; round++) {
		int whole = random_between(seed, 0, 1 << round % 13), decimals = 1 + round % 5;

		TEXT_SET(text, "%d%c%0*d", whole, round & 1 ? ',' : '.', decimals, 7);
		assert_string_equal(number_scan(text, &number), "");
		assert_int_equal(number.count, decimals == 3 && whole >= 1 && whole <= 999 ? 2 : 1);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_usual_spelling_gives_the_right_value),
		cmocka_unit_test(a_refusal_names_the_cause_and_the_remedy),
		cmocka_unit_test(what_is_printed_reads_back_the_same),
		cmocka_unit_test(a_value_is_the_same_in_every_unit),
		cmocka_unit_test(no_value_beyond_the_range_is_accepted),
		cmocka_unit_test(only_a_mark_before_three_digits_has_two_readings),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
