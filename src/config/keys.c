#include "config/keys.h"

#include "config/config.h"
#include "config/types.h"
#include "config/words.h"

#define ONSEMI (BIT(CHIP_LC709203F) | BIT(CHIP_LC709204F))
#define GG25L BIT(CHIP_GG25L)
#define FFG1040 BIT(CHIP_FFG1040)

/* clang-format off */
static const struct choice chips[] = {
	{ "lc709203f", CHIP_LC709203F }, { "lc709203", CHIP_LC709203F },
	{ "lc709204f", CHIP_LC709204F }, { "lc709204", CHIP_LC709204F },
	{ "gg25l", CHIP_GG25L }, { "stc3115", CHIP_GG25L },
	{ "ffg1040", CHIP_FFG1040 },
	{ 0 },
};
static const struct choice actions[] = {
	{ "poweroff", ACTION_POWEROFF }, { "shutdown", ACTION_POWEROFF },
	{ "hibernate", ACTION_HIBERNATE },
	{ "hybrid-sleep", ACTION_HYBRID_SLEEP },
	{ "suspend", ACTION_SUSPEND },
	{ "none", ACTION_NONE }, { "ignore", ACTION_NONE },
	{ 0 },
};
static const struct choice active_low[] = { { "high", false }, { "low", true }, { 0 } };
static const struct choice biases[] = {
	{ "as-is", GPIO_BIAS_AS_IS },
	{ "pull-up", GPIO_BIAS_PULL_UP },
	{ "pull-down", GPIO_BIAS_PULL_DOWN },
	{ 0 },
};
static const struct choice technologies[] = {
	{ "li-ion", TECHNOLOGY_LI_ION }, { "lithium-ion", TECHNOLOGY_LI_ION },
	{ "li-poly", TECHNOLOGY_LI_POLY }, { "li-po", TECHNOLOGY_LI_POLY },
	{ "li-polymer", TECHNOLOGY_LI_POLY }, { "lithium-polymer", TECHNOLOGY_LI_POLY },
	{ 0 },
};
static const struct choice temperature_sources[] = {
	{ "none", TEMPERATURE_NONE }, { "off", TEMPERATURE_NONE }, { "no", TEMPERATURE_NONE },
	{ "chip", TEMPERATURE_CHIP },
	{ "thermistor", TEMPERATURE_THERMISTOR },
	{ "pack", TEMPERATURE_PACK },
	{ 0 },
};
static const struct choice cells[] = {
	{ "auto", CELL_AUTO },
	{ "type-01", CELL_TYPE_01 }, { "type-1", CELL_TYPE_01 },
	{ "type-03", CELL_TYPE_03 }, { "type-3", CELL_TYPE_03 },
	{ "type-04", CELL_TYPE_04 }, { "type-4", CELL_TYPE_04 }, { "ur18650zy", CELL_TYPE_04 },
	{ "type-05", CELL_TYPE_05 }, { "type-5", CELL_TYPE_05 }, { "icr18650-26h", CELL_TYPE_05 },
	{ "type-06", CELL_TYPE_06 }, { "type-6", CELL_TYPE_06 },
	{ "type-07", CELL_TYPE_07 }, { "type-7", CELL_TYPE_07 },
	{ 0 },
};
static const struct choice modes[] = {
	{ "mixed", GG25L_MODE_MIXED },
	{ "voltage", GG25L_MODE_VOLTAGE },
	{ "auto", GG25L_MODE_AUTO },
	{ 0 },
};
static const struct choice byte_orders[] = {
	{ "auto", BYTE_ORDER_AUTO },
	{ "big", BYTE_ORDER_BIG }, { "big-endian", BYTE_ORDER_BIG },
	{ "little", BYTE_ORDER_LITTLE }, { "little-endian", BYTE_ORDER_LITTLE },
	{ 0 },
};
static const struct choice pack_links[] = {
	{ "none", PACK_NONE }, { "off", PACK_NONE }, { "no", PACK_NONE },
	{ "direct", PACK_DIRECT },
	{ "relay", PACK_RELAY },
	{ "autonomous", PACK_AUTONOMOUS },
	{ 0 },
};
/* clang-format on */

static const char *own_address(const struct battery_config *battery)
{
	static const char *const addresses[CHIP_TYPE_COUNT] = {
		[CHIP_LC709203F] = "0x0B",
		[CHIP_LC709204F] = "0x0B",
		[CHIP_GG25L] = "0x70",
		[CHIP_FFG1040] = "0x38",
	};

	return addresses[battery->chip];
}

static const char *own_sensor(const struct battery_config *battery)
{
	return BIT(battery->chip) & ONSEMI ? "none" : "chip";
}

static const char *best_mode(const struct battery_config *battery)
{
	return battery->gg25l.sense_resistor_uohm == UNSET ? "voltage" : "mixed";
}

static const char *nearest_variant(const struct battery_config *battery)
{
	return battery->charge_voltage_uv > 4275 * MILLI ? "4.35 V" : "4.2 V";
}

static const char *same_bus(const struct battery_config *battery)
{
	return battery->bus;
}

static bool has_pack(const struct battery_config *battery)
{
	return battery->pack.link != PACK_NONE;
}

static bool has_direct_pack(const struct battery_config *battery)
{
	return battery->pack.link == PACK_DIRECT;
}

static const struct condition with_pack = { "pack_monitor", "pack_monitor", has_pack };
static const struct condition with_direct_pack = { "pack_monitor", "pack_monitor = direct",
						   has_direct_pack };

#define KEY(settings, key, member, kind)                                                  \
	.name = (key), .type = &type_##kind, .offset = offsetof(struct settings, member), \
	.size = sizeof(((struct settings *)NULL)->member)
#define DAEMON(...) KEY(config, __VA_ARGS__)
#define POLICY(...) KEY(policy_config, __VA_ARGS__)
#define MAINS(...) KEY(mains_config, __VA_ARGS__)
#define BATTERY(...) KEY(battery_config, __VA_ARGS__)

#define RANGE(kind, low, high, ...) \
	.range = { .dimension = DIMENSION_##kind, .min = (low), .max = (high), __VA_ARGS__ }
#define MILLIVOLTS(low, high) RANGE(VOLTAGE, (low)*MILLI, (high)*MILLI)
#define DEGREES(low, high) RANGE(TEMPERATURE, (low)*DEGREE, (high)*DEGREE)
#define LEVEL RANGE(CHARGE, 0, 99 * PERCENT, .whole = true)
#define DELAY(longest) RANGE(TIME, 100 * MILLISECOND, longest, .or_zero = true)
#define B_CONSTANT RANGE(B_CONSTANT, 1000, 10000)
#define COUNT(low, high) .range = { .min = (low), .max = (high) }

/* clang-format off */
static const struct key daemon_keys[] = {
	{ DAEMON("upower", own_upower_name, flag), "yes", .choices = yes_or_no },
};

static const struct key policy_keys[] = {
	{ POLICY("low", low_ppm, quantity), "20 %", LEVEL },
	{ POLICY("critical", critical_ppm, quantity), "5 %", LEVEL },
	{ POLICY("action", action_ppm, quantity), "2 %", LEVEL },
	{ POLICY("critical_action", critical_action, choice), "poweroff", .choices = actions },
	{ POLICY("action_delay", action_delay, quantity), "20 s", DELAY(10 * MINUTE) },
	{ POLICY("startup_grace", startup_grace, quantity), "60 s", DELAY(30 * MINUTE) },
};

static const struct key mains_keys[] = {
	{ MAINS("gpio", line.address, line), .example = "gpiochip0:6" },
	{ MAINS("active", line.active_low, flag), "high", .choices = active_low },
	{ MAINS("bias", line.bias, choice), "as-is", .choices = biases },
};

/* A key comes after those that its default, range or condition depends on. */
static const struct key battery_keys[] = {
	{ BATTERY("chip", chip, choice), .example = "lc709204f", .choices = chips },
	{ BATTERY("bus", bus, bus), .example = "1" },
	{ BATTERY("address", address, address), .derive = own_address },
	{ BATTERY("interrupt", interrupt.address, line), .unset = "none" },
	{ BATTERY("interrupt_bias", interrupt.bias, choice), "as-is", .choices = biases },
	{ BATTERY("poll_interval", poll_interval, quantity), .unset = "auto",
	  RANGE(TIME, 100 * MILLISECOND, HOUR) },

	{ BATTERY("design_capacity", design_capacity_uah, quantity), .example = "2000 mAh",
	  RANGE(CAPACITY, 25 * MILLI, 100 * UNIT) },
	{ BATTERY("parallel_cells", parallel_cells, count), "1", COUNT(1, 64) },
	{ BATTERY("charge_voltage", charge_voltage_uv, quantity), "4.2 V", MILLIVOLTS(3500, 4500) },
	{ BATTERY("empty_voltage", empty_voltage_uv, quantity), "3 V", MILLIVOLTS(2500, 4000) },
	{ BATTERY("cutoff_voltage", cutoff_voltage_uv, quantity), .unset = "unknown",
	  MILLIVOLTS(500, 4000) },
	{ BATTERY("correction", correction, flag), "yes", .choices = yes_or_no },
	{ BATTERY("termination_current", termination_current_ua, termination_current), "C/20",
	  RANGE(CURRENT, UNIT / 200, UNIT / 2) },
	{ BATTERY("vendor", vendor, text), "" },
	{ BATTERY("model", model, text), "" },
	{ BATTERY("serial", serial, text), "" },
	{ BATTERY("technology", technology, choice), "li-ion", .choices = technologies },
	{ BATTERY("removable", removable, flag), "no", .choices = yes_or_no },

	{ BATTERY("temperature", temperature, temperature_source), .derive = own_sensor,
	  .choices = temperature_sources },
	{ BATTERY("thermistor_b", thermistor_b, quantity), "3380 K", .chips = ONSEMI,
	  B_CONSTANT },
	{ BATTERY("alarm_voltage_low", alarms.voltage_low_uv, quantity), .unset = "auto",
	  MILLIVOLTS(2500, 5000) },
	{ BATTERY("alarm_voltage_high", alarms.voltage_high_uv, quantity), .unset = "none",
	  MILLIVOLTS(2500, 5000) },
	{ BATTERY("alarm_temperature_low", alarms.temperature_low_dc, quantity), .unset = "none",
	  DEGREES(-40, 40) },
	{ BATTERY("alarm_temperature_high", alarms.temperature_high_dc, quantity), .unset = "none",
	  DEGREES(20, 85) },
	{ BATTERY("alarm_charge_high", alarms.charge_high_ppm, quantity), .unset = "none",
	  RANGE(CHARGE, PERCENT, FULL_PPM, .whole = true) },

	{ BATTERY("cell", onsemi.cell, choice), "auto", .chips = ONSEMI, .choices = cells },
	{ BATTERY("profile", onsemi.profile, count), .unset = "auto", .chips = ONSEMI, COUNT(0, 4) },
	{ BATTERY("apa", onsemi.apa, apa), .unset = "auto", .chips = ONSEMI },
	{ BATTERY("apt", onsemi.apt, count), .unset = "auto", .chips = ONSEMI, COUNT(0, UINT16_MAX) },
	{ BATTERY("ambient_thermistor_b", onsemi.ambient_thermistor_b, quantity), .unset = "none",
	  .chips = BIT(CHIP_LC709204F), B_CONSTANT },
	{ BATTERY("rescale_at_empty_voltage", onsemi.rescale_at_empty_voltage, flag), "no",
	  .chips = BIT(CHIP_LC709204F), .choices = yes_or_no },

	{ BATTERY("sense_resistor", gg25l.sense_resistor_uohm, quantity), .unset = "none",
	  .chips = GG25L, RANGE(RESISTANCE, MILLI, 500 * MILLI) },
	{ BATTERY("internal_resistance", gg25l.internal_resistance_uohm, quantity), .unset = "auto",
	  .chips = GG25L, RANGE(RESISTANCE, 5 * MILLI, 10 * UNIT) },
	{ BATTERY("mode", gg25l.mode, choice), .derive = best_mode, .chips = GG25L, .choices = modes },
	{ BATTERY("ocv_table", gg25l, ocv_table), .unset = "none", .chips = GG25L,
	  MILLIVOLTS(2500, 4500) },
	{ BATTERY("variant", gg25l.variant, variant), .derive = nearest_variant, .chips = GG25L,
	  MILLIVOLTS(4200, 4350) },

	{ BATTERY("vendor_profile", ffg1040.profile_path, profile_path), .unset = "none",
	  .chips = FFG1040 },
	{ BATTERY("byte_order", ffg1040.byte_order, choice), "auto", .chips = FFG1040,
	  .choices = byte_orders },

	{ BATTERY("pack_monitor", pack.link, choice), "none", .choices = pack_links },
	{ BATTERY("pack_bus", pack.bus, bus), .derive = same_bus, .condition = &with_direct_pack },
	{ BATTERY("pack_address", pack.address, address), "0x37", .condition = &with_pack },
	{ BATTERY("pack_ids", pack, pack_ids), .unset = "any", .condition = &with_pack },
	{ BATTERY("pack_temperature_offset", pack.temperature_offset_dc, quantity), "0 °C",
	  .condition = &with_pack, RANGE(TEMPERATURE_STEP, -300 * DEGREE, 300 * DEGREE) },
};
/* clang-format on */

_Static_assert(ARRAY_SIZE(battery_keys) <= MAX_BATTERY_KEYS, "every key needs a line number");
_Static_assert(sizeof(enum chip_type) == sizeof(int), "choices are stored as int");

const struct schema schemas[SECTION_KIND_COUNT] = {
	[SECTION_DAEMON] = { "daemon", NULL, daemon_keys, ARRAY_SIZE(daemon_keys) },
	[SECTION_POLICY] = { "policy", NULL, policy_keys, ARRAY_SIZE(policy_keys) },
	[SECTION_MAINS] = { "mains", "AC", mains_keys, ARRAY_SIZE(mains_keys) },
	[SECTION_BATTERY] = { "battery", "BAT0", battery_keys, ARRAY_SIZE(battery_keys) },
};

const struct key *schema_find(const struct schema *schema, const char *name)
{
	FOREACH_KEY (key, schema)
		if (word_equal(name, key->name))
			return key;
	return NULL;
}

bool key_suits_chip(const struct key *key, enum chip_type chip)
{
	return !key->chips || (key->chips & BIT(chip));
}

bool key_applies(const struct key *key, const void *settings)
{
	const struct battery_config *battery = settings;

	return (!key->chips || key_suits_chip(key, battery->chip)) &&
	       (!key->condition || key->condition->holds(battery));
}

const char *chip_type_name(enum chip_type chip)
{
	return choice_name(chips, chip);
}
