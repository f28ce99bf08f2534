#include "unit.h"

#include "config-file.h"
#include "config/keys.h"

/* NOLINTNEXTLINE(bugprone-macro-parentheses): `name` is declared, not evaluated */
#define LOAD(name, text) AUTO(config_freep) struct config *name = load(text)
#define OCV_TAIL "3658 3695 3721 3747 3761 3778 3802 3863 3899 3929 3991 4076 4176"

static struct config *load(const char *text)
{
	AUTO(diagnostics_clear) struct diagnostics diagnostics = { 0 };
	struct config *config = config_from_bytes(text, strlen(text), NULL, &diagnostics);

	if (!config)
		fail_msg("%s\n%s", text, diagnostics.items[0].text);
	return config;
}

static void an_empty_file_has_the_default_policy(void **state UNUSED)
{
	LOAD(config, "");

	assert_true(config->own_upower_name);
	assert_int_equal(config->battery_count + config->mains_count, 0);
	assert_int_equal(config->policy.low_ppm, 200000);
	assert_int_equal(config->policy.critical_ppm, 50000);
	assert_int_equal(config->policy.action_ppm, 20000);
	assert_int_equal(config->policy.critical_action, ACTION_POWEROFF);
	assert_int_equal(config->policy.action_delay, 20000000);
	assert_int_equal(config->policy.startup_grace, 60000000);
}

static void three_keys_are_enough(void **state UNUSED)
{
	LOAD(config, LC709204F);
	const struct battery_config *battery = config->batteries;

	assert_string_equal(battery->name, "BAT0");
	assert_int_equal(battery->chip, CHIP_LC709204F);
	assert_string_equal(battery->bus, "1");
	assert_int_equal(battery->address, 0x0B);
	assert_false(gpio_address_is_set(&battery->interrupt.address));
	assert_true(battery->interrupt.active_low);
	assert_int_equal(battery->poll_interval, 0);
	assert_int_equal(battery->design_capacity_uah, 2000000);
	assert_int_equal(battery->parallel_cells, 1);
	assert_int_equal(battery->charge_voltage_uv, 4200000);
	assert_int_equal(battery->empty_voltage_uv, 3000000);
	assert_int_equal(battery->cutoff_voltage_uv, UNSET);
	assert_true(battery->correction);
	assert_int_equal(battery->termination_current_ua, 100000);
	assert_int_equal(battery->temperature, TEMPERATURE_NONE);
	assert_int_equal(battery->thermistor_b, 3380);
	assert_memory_equal(&battery->alarms,
			    (&(struct alarm_config){ UNSET, UNSET, UNSET, UNSET, UNSET }),
			    sizeof(battery->alarms));
	assert_int_equal(battery->onsemi.cell, CELL_AUTO);
	assert_int_equal(battery->onsemi.profile, UNSET);
	assert_int_equal(battery->onsemi.apa, UNSET);
	assert_int_equal(battery->onsemi.apt, UNSET);
	assert_int_equal(battery->onsemi.ambient_thermistor_b, UNSET);
	assert_false(battery->onsemi.rescale_at_empty_voltage);
	assert_int_equal(battery->pack.link, PACK_NONE);
}

static void init_gives_the_settings_of_three_keys(void **state UNUSED)
{
	static const char *const texts[CHIP_TYPE_COUNT] = { LC709203F, LC709204F, GG25L, FFG1040 };

	for (enum chip_type chip = 0; chip < CHIP_TYPE_COUNT; chip++) {
		LOAD(config, texts[chip]);
		struct battery_config battery;

		battery_config_init(&battery, chip, "1", 2000000);
		assert_true(battery_config_equal(&battery, config->batteries));
		assert_true(battery.interrupt.active_low);
	}
}

static void each_key_fills_its_own_field(void **state UNUSED)
{
	/* clang-format off */
	LOAD(config,
	     "[daemon]\nupower = no\n"
	     "[policy]\nlow = 30\ncritical = 9\naction = 4\ncritical_action = hybrid-sleep\n"
	     "action_delay = 0\nstartup_grace = 2 min\n"
	     "[mains usb]\ngpio = pinctrl-bcm2711:6\nactive = low\nbias = pull-down\n"
	     LC709204F
	     "interrupt = GPIO17\ninterrupt_bias = pull-up\n"
	     "poll_interval = 1 h\nparallel_cells = 2\n"
	     "cutoff_voltage = 3.4 V\ncorrection = no\n"
	     "vendor = V\nmodel = M\nserial = S\ntechnology = li-poly\nremovable = yes\n"
	     "temperature = /run/t\nalarm_voltage_low = 3.3 V\nalarm_voltage_high = 4.3 V\n"
	     "alarm_temperature_low = -5 C\nalarm_temperature_high = 55 C\nalarm_charge_high = 80\n"
	     "cell = ur18650zy\nprofile = 2\napa = 0x3436\napt = 30\nambient_thermistor_b = 3435\n"
	     "rescale_at_empty_voltage = yes\n"
	     "pack_monitor = direct\npack_bus = 4\npack_address = 0x36\n"
	     "pack_ids = FEDCBA9876543210, 0x0b1\npack_temperature_offset = -2.5 K\n"
	     BATTERY("g", "gg25l", "1")
	     "sense_resistor = 10 mOhm\ninternal_resistance = 0.2 Ohm\nmode = auto\n"
	     "variant = 4350 mV\nocv_table = 3300 3541 3618 " OCV_TAIL "\n"
	     BATTERY("f", "ffg1040", "1")
	     "byte_order = little\n");
	/* clang-format on */
	const struct battery_config *battery = config->batteries;
	const struct gg25l_config *gg25l = &config->batteries[1].gg25l;

	assert_false(config->own_upower_name);
	assert_memory_equal(&config->policy,
			    (&(struct policy_config){ 300000, 90000, 40000, ACTION_HYBRID_SLEEP, 0,
						      2 * MINUTE }),
			    sizeof(config->policy));
	assert_string_equal(config->mains->name, "usb");
	assert_string_equal(config->mains->line.address.chip, "pinctrl-bcm2711");
	assert_int_equal(config->mains->line.address.offset, 6);
	assert_true(config->mains->line.active_low);
	assert_int_equal(config->mains->line.bias, GPIO_BIAS_PULL_DOWN);

	assert_string_equal(battery->interrupt.address.name, "GPIO17");
	assert_int_equal(battery->interrupt.bias, GPIO_BIAS_PULL_UP);
	assert_int_equal(battery->poll_interval, HOUR);
	assert_int_equal(battery->parallel_cells, 2);
	assert_int_equal(battery->cutoff_voltage_uv, 3400000);
	assert_false(battery->correction);
	assert_string_equal(battery->vendor, "V");
	assert_string_equal(battery->model, "M");
	assert_string_equal(battery->serial, "S");
	assert_int_equal(battery->technology, TECHNOLOGY_LI_POLY);
	assert_true(battery->removable);
	assert_int_equal(battery->temperature, TEMPERATURE_FILE);
	assert_string_equal(battery->temperature_file, "/run/t");
	assert_memory_equal(&battery->alarms,
			    (&(struct alarm_config){ 3300000, 4300000, -50, 550, 800000 }),
			    sizeof(battery->alarms));
	assert_int_equal(battery->onsemi.cell, CELL_TYPE_04);
	assert_int_equal(battery->onsemi.profile, 2);
	assert_int_equal(battery->onsemi.apa, 0x3436);
	assert_int_equal(battery->onsemi.apt, 30);
	assert_int_equal(battery->onsemi.ambient_thermistor_b, 3435);
	assert_true(battery->onsemi.rescale_at_empty_voltage);
	assert_string_equal(battery->pack.bus, "4");
	assert_int_equal(battery->pack.address, 0x36);
	assert_int_equal(battery->pack.id_count, 2);
	assert_int_equal(battery->pack.ids[0], 0xFEDCBA9876543210);
	assert_int_equal(battery->pack.ids[1], 0xB1);
	assert_int_equal(battery->pack.temperature_offset_dc, -25);

	assert_int_equal(gg25l->sense_resistor_uohm, 10000);
	assert_int_equal(gg25l->internal_resistance_uohm, 200000);
	assert_int_equal(gg25l->mode, GG25L_MODE_AUTO);
	assert_int_equal(gg25l->variant, GG25L_VARIANT_4V35);
	assert_true(gg25l->has_ocv_table);
	assert_int_equal(gg25l->ocv_table_uv[1], 3541000);
	assert_int_equal(gg25l->ocv_table_uv[15], 4176000);
	assert_int_equal(config->batteries[2].ffg1040.byte_order, BYTE_ORDER_LITTLE);
}

static void settings_print_in_one_form_that_reads_back(void **state UNUSED)
{
	static const struct {
		const char *text, *printed;
	} cases[] = {
		{ GG25L, "\naddress = 0x70\n" },
		{ GG25L, "\ntemperature = chip\n" },
		{ GG25L, "\ninternal_resistance = auto\nmode = voltage\n"
			 "ocv_table = none\nvariant = 4.2 V\n" },
		{ GG25L "sense_resistor = 10", "\nmode = mixed\n" },
		{ GG25L "charge_voltage = 4.35", "\nvariant = 4.35 V\n" },
		{ GG25L, "\ncutoff_voltage = unknown\ncorrection = yes\n" },
		{ GG25L "cutoff_voltage = 2000", "\nempty_voltage = 3 V\ncutoff_voltage = 2 V\n" },
		{ GG25L "cutoff_voltage = 1.8 V",
		  "\nempty_voltage = 3 V\ncutoff_voltage = 1.8 V\n" },
		{ GG25L "cutoff_voltage = 4", "\nempty_voltage = 3 V\ncutoff_voltage = 4 V\n" },
		{ GG25L "address = 70", "\naddress = 0x70\n" },
		{ GG25L "ocv_table = 3,3; 3,541; 3,618; " OCV_TAIL,
		  " = 3.3 V, 3.541 V, 3.618 V, 3.658 V, " },
		{ GG25L "ocv_table = [3300,3541,3618," OCV_TAIL "]",
		  " = 3.3 V, 3.541 V, 3.618 V, 3.658 V, " },
		{ GG25L "ocv_table = 3.3 V 3541mV, 3,618 V " OCV_TAIL " mV",
		  " = 3.3 V, 3.541 V, 3.618 V, 3.658 V, " },
		{ BATTERY("b", "STC-3115", "1"), "\nchip = gg25l\n" },
		{ FFG1040, "\naddress = 0x38\n" },
		{ FFG1040, "\ntemperature = chip\n" },
		{ FFG1040 "pack_monitor = relay",
		  "\npack_monitor = relay\npack_address = 0x37\npack_ids = any\n" },
		{ FFG1040 "pack_monitor = direct", "\npack_bus = 1\n" },
		{ FFG1040 "pack_monitor = direct\npack_ids = 1;2 ; two",
		  " = 0000000000000001, 0000000000000002\n" },
		{ LC709203F "apa = 52", "\napa = 0x34\n" },
		{ LC709204F "apa = 0x34", "\napa = 0x3434\n" },
		{ LC709204F "cell = ICR18650\u201326H", "\ncell = type-05\n" },
		{ LC709204F "address = 0b", "\naddress = 0x0B\n" },
		{ LC709204F "address = 11", "\naddress = 0x0B\n" },
		{ LC709204F "address = 0b0001011", "\naddress = 0x0B\n" },
		{ LC709204F "address = 2Ch", "\naddress = 0x2C\n" },
		{ LC709204F "termination_current = 0.03 C", "\ntermination_current = 60 mA\n" },
		{ LC709204F "poll_interval = 1125 ms", "\npoll_interval = 1.1250 s\n" },
		{ LC709204F "Charge Voltage: 4.35V;new cell", "\ncharge_voltage = 4.35 V\n" },
		{ LC709204F "Alarm-Voltage-High = OFF", "\nalarm_voltage_high = none\n" },
		{ LC709204F "temperature = Thermistor#NTC", "\ntemperature = thermistor\n" },
		{ LC709204F "interrupt = /dev/gpiochip0 : 17#pin 11",
		  "\ninterrupt = gpiochip0:17\n" },
		{ LC709204F "interrupt = GPIOCHIP1 4", "\ninterrupt = gpiochip1:4\n" },
		{ LC709204F "interrupt = INT34C5:00:17", "\ninterrupt = INT34C5:00:17\n" },
		{ LC709204F "interrupt = ALERT# # active low", "\ninterrupt = \"ALERT#\"\n" },
		{ BATTERY("b", "gg25l", "/dev/i2c-01"), "\nbus = 1\n" },
		{ BATTERY("b", "gg25l", "I2C1"), "\nbus = 1\n" },
		{ BATTERY("b", "gg25l", "bcm2835 (i2c@7e804000)"),
		  "\nbus = bcm2835 (i2c@7e804000)\n" },
		{ BATTERY("b", "gg25l", "i2c-1-mux (chan_id 0)"),
		  "\nbus = i2c-1-mux (chan_id 0)\n" },
		{ BATTERY(" “a-1.b” ", "gg25l", "1"), "\n[battery a-1.b]\n" },
		{ GG25L "serial = AB#12;3", "\nserial = \"AB#12;3\"\n" },
		{ GG25L "model = 'Pack ; #2' # \"spare\"", "\nmodel = \"Pack ; #2\"\n" },
		{ GG25L "model = „Müller à 7\" = x“", "\nmodel = Müller à 7\" = x\n" },
		{ GG25L "model = '7\" #2'", "\nmodel = '7\" #2'\n" },
		{ GG25L "model = %s%n", "\nmodel = %s%n\n" },
		{ GG25L "vendor = # none", "\nvendor = \"\"\n" },
		{ GG25L "interrupt = IRQ\n" BATTERY("b", "gg25l", "2") "interrupt = IRQ",
		  "\n[battery b]\n" },
	};

	FOREACH (c, cases) {
		LOAD(config, c->text);
		AUTO_FREE char *printed = config_to_text(config);
		LOAD(again, printed);

		assert_contains(printed, c->printed);
		assert_true(battery_config_equal(config->batteries, again->batteries));
	}
}

static void equality_sees_values_and_not_their_spelling(void **state UNUSED)
{
	static const char *const different[] = {
		BATTERY("BAT1", "gg25l", "1"),
		BATTERY("BAT0", "gg25l", "2"),
		FFG1040,
		GG25L "interrupt = A",
		GG25L "temperature = /a",
		GG25L "temperature = /b",
		GG25L "cutoff_voltage = 3 V",
		GG25L "correction = no",
		GG25L "charge_voltage = 4200001 uV",
		GG25L "ocv_table = 3300 3541 3618 " OCV_TAIL,
		GG25L "ocv_table = 3300 3541 3619 " OCV_TAIL,
		GG25L "pack_monitor = direct\npack_ids = 1",
		GG25L "pack_monitor = direct\npack_ids = 1 2",
		GG25L,
	};
	LOAD(plain, GG25L);
	LOAD(moved, "\n\n" BATTERY("BAT0", "STC3115", "/dev/i2c-1") "charge_voltage = 4200 mV");

	assert_true(battery_config_equal(plain->batteries, moved->batteries));
	FOREACH (a, different)
		FOREACH (b, different) {
			LOAD(first, *a);
			LOAD(second, *b);

			assert_int_equal(battery_config_equal(first->batteries, second->batteries),
					 a == b);
		}
}

static const char *section_that_takes(const struct key *key)
{
	if (key_suits_chip(key, CHIP_LC709204F))
		return LC709204F;
	return key_suits_chip(key, CHIP_GG25L) ? GG25L : FFG1040;
}

/* A default that does not parse would otherwise leave a zero behind, unnoticed. */
static void every_default_is_a_valid_value(void **state UNUSED)
{
	FOREACH_KEY (key, &schemas[SECTION_BATTERY]) {
		AUTO_FREE char *file = NULL;

		assert_int_equal(!!key->fallback + !!key->derive + !!key->unset + !!key->example,
				 1);
		if (key->derive || key->example)
			continue;

		assert_true(asprintf(&file, "%s%s%s = %s", section_that_takes(key),
				     key->condition ? "pack_monitor = direct\n" : "", key->name,
				     key->fallback ?: key->unset) > 0);
		config_free(load(file));
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(an_empty_file_has_the_default_policy),
		cmocka_unit_test(three_keys_are_enough),
		cmocka_unit_test(init_gives_the_settings_of_three_keys),
		cmocka_unit_test(each_key_fills_its_own_field),
		cmocka_unit_test(settings_print_in_one_form_that_reads_back),
		cmocka_unit_test(equality_sees_values_and_not_their_spelling),
		cmocka_unit_test(every_default_is_a_valid_value),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
