/* The GG25L driver's arithmetic, against the figures in ST's documents. */
#include "unit.h"

#include "base/crc8.h"
#include "chips/gg25l-cell.h"
#include "chips/gg25l-taper.h"
#include "chips/gg25l-ram.h"
#include "chips/gg25l-registers.h"

#define MOHM MILLI
#define SOC(percent) ((uint16_t)((percent)*SOC_PERCENT))

static struct battery_config cell(int32_t capacity_mah)
{
	struct battery_config config;

	battery_config_init(&config, CHIP_GG25L, "1", capacity_mah * MILLI);
	config.gg25l.sense_resistor_uohm = 10 * MOHM;
	return config;
}

static uint16_t from_wire(uint8_t reg, uint8_t first, uint8_t second)
{
	struct gg25l_image image = { 0 };

	image.bytes[reg] = first;
	image.bytes[reg + 1] = second;
	return gg25l_get(&image, reg);
}

static void charge_is_decoded(void **state UNUSED)
{
	assert_int_equal(gg25l_charge_ppm(from_wire(REG_SOC, 0x00, 0xC8)), 100 * PERCENT);
	assert_int_equal(gg25l_charge_ppm(from_wire(REG_SOC, 0x00, 0xC6)), 99 * PERCENT);
	assert_int_equal(gg25l_charge_ppm(from_wire(REG_SOC, 0x00, 0x64)), 50 * PERCENT);
	assert_int_equal(gg25l_charge_ppm(from_wire(REG_SOC, 0x00, 0xCA)), 100 * PERCENT);
}

static void voltages_are_decoded(void **state UNUSED)
{
	assert_int_equal(gg25l_voltage_uv(from_wire(REG_VOLTAGE, 0x90, 0x06)), 3696000);
	assert_int_equal(gg25l_voltage_uv(from_wire(REG_VOLTAGE, 0x75, 0x07)), 4199800);
	assert_int_equal(gg25l_voltage_uv(from_wire(REG_VOLTAGE, 0xFF, 0x07)), 4503400);
	assert_int_equal(gg25l_voltage_uv(from_wire(REG_VOLTAGE, 0x00, 0x08)), -4505600);
	assert_int_equal(gg25l_voltage_uv(from_wire(REG_VOLTAGE, 0x90, 0xF6)), 3696000);
	assert_int_equal(gg25l_ocv_uv(from_wire(REG_OCV, 0x70, 0x17)), 3300000);
	assert_int_equal(gg25l_ocv_uv(from_wire(REG_OCV, 0x01, 0x1B)), 3802150);
	assert_int_equal(gg25l_ocv_uv(from_wire(REG_OCV, 0xA9, 0x1D)), 4176150);
}

static void current_with_either_kind_of_upper_bits(void **state UNUSED)
{
	static const struct {
		uint8_t low, high;
		int32_t current_ua;
	} vectors[] = {
		{ 0xAA, 0x00, 99960 },	     { 0x56, 0x3F, -99960 },  { 0x56, 0xFF, -99960 },
		{ 0xFF, 0x3F, -588 },	     { 0xFF, 0x1F, 4816308 }, { 0x00, 0x20, -4816896 },
		{ 0xCB, 0x36, -2357 * 588 },
	};

	FOREACH (vector, vectors)
		assert_int_equal(gg25l_current_ua(from_wire(REG_CURRENT, vector->low, vector->high),
						  10 * MOHM),
				 vector->current_ua);
}

static void temperature_is_signed(void **state UNUSED)
{
	assert_int_equal(gg25l_temperature_dc(0x19), 250);
	assert_int_equal(gg25l_temperature_dc(0xF6), -100);
	assert_int_equal(gg25l_temperature_dc(0xD8), -400);
}

static void pairs_are_written_low_byte_first(void **state UNUSED)
{
	struct gg25l_image image = { 0 };

	gg25l_put(&image, REG_CC_CNF, 395);
	gg25l_put(&image, REG_VM_CNF, 321);
	assert_memory_equal(image.bytes + REG_CC_CNF, "\x8B\x01\x41\x01", 4);
}

static int64_t detail(const struct details *details, const char *name)
{
	for (unsigned i = 0; i < details->count; i++)
		if (strcmp(details->items[i].name, name) == 0)
			return details->items[i].number;
	return INT64_MIN;
}

static void adjustments_are_joined_from_their_halves(void **state UNUSED)
{
	struct gg25l_image image = { .bytes = { [11] = 0xFE,
						[25] = 0x80,
						[12] = 0x03,
						[26] = 0x40,
						[27] = 0x00,
						[28] = 0xFC,
						[29] = 0x80 } };
	struct details details = { 0 };

	gg25l_set_details(&image, &details);
	assert_int_equal(detail(&details, "CcAdjustment"), -750000);
	assert_int_equal(detail(&details, "VmAdjustment"), 1625000);
	assert_int_equal(detail(&details, "CcAdjustmentTotal"), -2000000);
	assert_int_equal(detail(&details, "VmAdjustmentTotal"), 250000);
}

static void settings_match_the_datasheets_examples(void **state UNUSED)
{
	struct battery_config config = cell(1650);

	config.gg25l.internal_resistance_uohm = 190 * MOHM;
	assert_int_equal(gg25l_cc_cnf(&config), 333);
	assert_int_equal(gg25l_vm_cnf(&config), 321);
	config = cell(1957);
	assert_int_equal(gg25l_cc_cnf(&config), 395);
	config = cell(2600);
	assert_int_equal(gg25l_cc_cnf(&config), 525);
}

static void without_a_resistance_vm_cnf_is_the_chips_own(void **state UNUSED)
{
	for (int32_t capacity_mah = 25; capacity_mah <= 100000; capacity_mah *= 2) {
		struct battery_config config = cell(capacity_mah);

		assert_int_equal(gg25l_vm_cnf(&config), 321);
	}
}

static void thresholds_are_encoded(void **state UNUSED)
{
	static const struct point relaxation[] = {
		{ 25, 1 }, { 941, 0x0A }, { 1500, 0x0F }, { 3000, 0x1F }, { 100000, 127 },
	};

	FOREACH (row, relaxation) {
		struct battery_config config = cell(row->x);

		assert_int_equal(gg25l_current_thres(&config), row->y);
	}
	assert_int_equal(gg25l_alarm_voltage(3000 * MILLI), 0xAA);
	assert_int_equal(gg25l_alarm_voltage(3600 * MILLI), 0xCC);
	assert_int_equal(gg25l_alarm_voltage(5000 * MILLI), 0xFF);
	assert_int_equal(gg25l_alarm_voltage(UNSET), 0);
	assert_int_equal(gg25l_alarm_soc(10 * PERCENT), 20);
	assert_int_equal(gg25l_alarm_soc(UNSET), 0);
}

static void vm_cnf_follows_temperature_within_12_bits(void **state UNUSED)
{
	static const struct point expected[] = {
		{ 85, 474 }, { 60, 474 }, { 40, 502 },	 { 25, 558 },	{ 10, 893 },
		{ 5, 1339 }, { 0, 1786 }, { -10, 2455 }, { -20, 4095 }, { -40, 4095 },
	};
	struct battery_config config = cell(2600);

	config.gg25l.internal_resistance_uohm = 210 * MOHM;
	FOREACH (row, expected)
		assert_int_equal(gg25l_vm_cnf_at(&config, row->x * DEGREE), row->y);
}

static const uint16_t table_4v20[] = { 3230, 3471, 3561, 3608, 3645, 3679, 3713, 3733,
				       3758, 3793, 3835, 3877, 3914, 3984, 4070, 4199 };
static const uint16_t table_4v35[] = { 3200, 3450, 3550, 3625, 3660, 3690, 3720, 3740,
				       3770, 3825, 3925, 3980, 4040, 4150, 4260, 4380 };

static struct battery_config cell_with_table(enum gg25l_variant variant, const uint16_t *table_mv)
{
	struct battery_config config = cell(2000);

	config.gg25l.variant = variant;
	config.gg25l.has_ocv_table = true;
	for (unsigned i = 0; i < OCV_POINTS; i++)
		config.gg25l.ocv_table_uv[i] = table_mv[i] * MILLI;
	return config;
}

static void assert_errors(const struct battery_config *config, size_t count, const char *last)
{
	struct diagnostics diagnostics = { .file = "test.conf" };

	gg25l_check(config, &diagnostics);
	assert_int_equal(diagnostics.count, count);
	if (count)
		assert_contains(diagnostics.items[count - 1].text, last);
	diagnostics_clear(&diagnostics);
}

static void ocv_table_becomes_offsets(void **state UNUSED)
{
	static const int8_t offsets[] = { -127, -127, -104, -91, -91, -76, -62, -51,
					  -36,	-16,  -51,  -40, -27, -13, -11, 42 };
	struct battery_config config = cell_with_table(GG25L_VARIANT_4V20, table_4v20);

	for (unsigned i = 0; i < OCV_POINTS; i++)
		assert_int_equal(gg25l_ocv_offset(&config, i), offsets[i]);
	assert_near(gg25l_resting_uv(&config, 55 * PERCENT), 3814 * MILLI, OCV_STEP_UV);
	assert_errors(&config, 0, "");
}

/* ST's spreadsheet cuts the first three offsets short, to -128. */
static void ocv_table_that_does_not_fit_is_refused(void **state UNUSED)
{
	static const int8_t offsets[] = { -128, -128, -128, -91, -91, -96, -75, -55,
					  -36,	0,    20,   49,	 91,  113, 115, 122 };
	struct battery_config config = cell_with_table(GG25L_VARIANT_4V35, table_4v35);

	for (unsigned i = 0; i < OCV_POINTS; i++)
		assert_int_equal(MAX(gg25l_ocv_offset(&config, i), INT8_MIN), offsets[i]);
	assert_errors(&config, 3,
		      "point 3 (6 %) of ocv_table, 3550 mV, is too far from the curve built into "
		      "the 4.35 V variant; give 3581 to 3721 mV");
}

static void range_in_the_message_is_the_one_accepted(void **state UNUSED)
{
	static const struct point errors[] = { { 4105, 1 }, { 4106, 0 }, { 4246, 0 }, { 4247, 1 } };
	struct battery_config config = cell_with_table(GG25L_VARIANT_4V20, table_4v20);

	FOREACH (row, errors) {
		config.gg25l.ocv_table_uv[15] = row->x * MILLI;
		assert_errors(&config, row->y, "give 4106 to 4246 mV");
	}
}

static void ocv_table_that_does_not_rise_is_refused(void **state UNUSED)
{
	struct battery_config config = cell_with_table(GG25L_VARIANT_4V20, table_4v20);

	config.gg25l.ocv_table_uv[8] = 3733 * MILLI;
	assert_errors(&config, 1, "point 9 (40 %) of ocv_table, 3733 mV, is not above the 3733 mV");
}

static void settings_beyond_a_register_are_refused(void **state UNUSED)
{
	struct battery_config config = cell(30000);

	config.gg25l.internal_resistance_uohm = 200 * MOHM;
	assert_errors(&config, 1, "VM_CNF 6136, outside 1 to 4095");
	config = cell(30000);
	config.gg25l.sense_resistor_uohm = 200 * MOHM;
	assert_errors(&config, 1, "CC_CNF 121075, outside 1 to 65535");
	config = cell(25);
	config.gg25l.internal_resistance_uohm = 10 * MOHM;
	assert_errors(&config, 1, "VM_CNF 0, outside 1 to 4095; for this capacity give 39.11 to");
	config = cell(2000);
	config.alarms.voltage_low_uv = 4600 * MILLI;
	assert_errors(&config, 1, "give at most 4488 mV");
}

static const struct {
	const char *bytes;
	struct gg25l_ram ram;
} ram_images[] = {
	{ "\xA9\x53\x00\x00\x8B\x01\x41\x01\x00\x49\0\0\0\0\0\x04", { 0, 395, 321, 0, 'I' } },
	{ "\xA9\x53\x00\x64\x8B\x01\x41\x01\x32\x52\0\0\0\0\0\xA2",
	  { SOC(50), 395, 321, 50, 'R' } },
	{ "\xA9\x53\x00\x64\x8B\x01\x41\x01\x32\x44\0\0\0\0\0\xCA",
	  { SOC(50), 395, 321, 50, 'D' } },
	{ "\xA9\x53\x00\xC6\x2F\x01\x33\x01\x63\x52\0\0\0\0\0\xD2",
	  { SOC(99), 303, 307, 99, 'R' } },
};

static void assert_parses_as(const void *bytes, const struct gg25l_ram *expected)
{
	struct gg25l_ram ram = gg25l_ram_parse(bytes);

	assert_memory_equal(&ram, expected, sizeof(ram));
}

static void ram_is_written_and_read_in_sts_layout(void **state UNUSED)
{
	FOREACH (image, ram_images) {
		uint8_t bytes[RAM_SIZE];

		memset(bytes, 0x5A, sizeof(bytes));
		gg25l_ram_format(&image->ram, bytes);
		assert_memory_equal(bytes, image->bytes, RAM_SIZE);
		assert_parses_as(bytes, &image->ram);
	}
	assert_parses_as("\xA9\x53\x00\x64\x8B\x01\x41\x01\x32\x01\0\0\0\0\0\x31",
			 &ram_images[1].ram);
}

static void damaged_or_blank_ram_holds_nothing(void **state UNUSED)
{
	const struct gg25l_ram nothing = { 0 };
	uint8_t bytes[RAM_SIZE] = { 0 };

	assert_parses_as(bytes, &nothing);
	for (unsigned bit = 0; bit < 8 * RAM_SIZE; bit++) {
		memcpy(bytes, ram_images[1].bytes, RAM_SIZE);
		bytes[bit / 8] ^= BIT(bit % 8);
		assert_parses_as(bytes, &nothing);
	}
}

static void spare_ram_is_kept(void **state UNUSED)
{
	uint8_t bytes[RAM_SIZE] = { 0xA9, 0x53, [10] = 1, 2, 3, 4, 5 };

	bytes[15] = crc8(0, bytes, 15);
	gg25l_ram_format(&ram_images[3].ram, bytes);
	assert_memory_equal(bytes + 10, "\1\2\3\4\5", 5);
	assert_parses_as(bytes, &ram_images[3].ram);
}

struct charge_step {
	int32_t soc, voltage_mv, current_ma, corrected;
};

/* The same for a small cell and a large one: currents are for 2000 mAh, and are scaled. */
static void assert_charge(const struct charge_step *steps, size_t count)
{
	for (int32_t capacity_mah = 100; capacity_mah <= 10000; capacity_mah *= 10) {
		struct battery_config config = cell(capacity_mah);
		enum gg25l_taper taper = TAPER_NONE;

		for (const struct charge_step *step = steps; step < steps + count; step++)
			assert_int_equal(gg25l_end_of_charge(&taper, &config, step->soc,
							     step->voltage_mv * MILLI,
							     step->current_ma * capacity_mah / 2),
					 step->corrected);
	}
}

static void full_only_when_the_charge_ends(void **state UNUSED)
{
	static const struct charge_step steps[] = {
		{ SOC(99.6), 4200, 600, SOC(99) },    { SOC(100), 4200, 150, SOC(99) },
		{ SOC(99), 4200, 95, SOC(100) },      { SOC(101), 4200, 105, SOC(100) },
		{ SOC(99.5), 4150, -300, SOC(99.5) }, { SOC(96), 4200, 200, SOC(96) },
		{ SOC(97), 4170, 0, SOC(100) },
	};

	assert_charge(steps, ARRAY_SIZE(steps));
}

static void charge_that_is_cut_short_is_not_full(void **state UNUSED)
{
	static const struct charge_step steps[] = {
		/* Unplugged in the taper, unplugged before it, and a weak charger that fails. */
		{ SOC(95), 4200, 200, SOC(95) }, { SOC(95), 4120, -300, SOC(95) },
		{ SOC(95), 4160, 0, SOC(95) },	 { SOC(88), 4200, 900, SOC(88) },
		{ SOC(88), 4110, 0, SOC(88) },	 { SOC(92), 4120, 150, SOC(92) },
		{ SOC(92), 4105, 0, SOC(92) },
	};

	assert_charge(steps, ARRAY_SIZE(steps));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(charge_is_decoded),
		cmocka_unit_test(voltages_are_decoded),
		cmocka_unit_test(current_with_either_kind_of_upper_bits),
		cmocka_unit_test(temperature_is_signed),
		cmocka_unit_test(pairs_are_written_low_byte_first),
		cmocka_unit_test(adjustments_are_joined_from_their_halves),
		cmocka_unit_test(settings_match_the_datasheets_examples),
		cmocka_unit_test(without_a_resistance_vm_cnf_is_the_chips_own),
		cmocka_unit_test(thresholds_are_encoded),
		cmocka_unit_test(vm_cnf_follows_temperature_within_12_bits),
		cmocka_unit_test(ocv_table_becomes_offsets),
		cmocka_unit_test(ocv_table_that_does_not_fit_is_refused),
		cmocka_unit_test(range_in_the_message_is_the_one_accepted),
		cmocka_unit_test(ocv_table_that_does_not_rise_is_refused),
		cmocka_unit_test(settings_beyond_a_register_are_refused),
		cmocka_unit_test(ram_is_written_and_read_in_sts_layout),
		cmocka_unit_test(damaged_or_blank_ram_holds_nothing),
		cmocka_unit_test(spare_ram_is_kept),
		cmocka_unit_test(full_only_when_the_charge_ends),
		cmocka_unit_test(charge_that_is_cut_short_is_not_full),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
