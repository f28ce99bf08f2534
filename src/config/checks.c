#include "config/checks.h"

#include <strings.h>

#include "base/text.h"
#include "config/config.h"

/* Blames the key that was written last, which is never a default. */
static void check_order(struct section *section, const char *lower_name, const char *upper_name)
{
	const struct key *lower = schema_find(section->schema, lower_name);
	const struct key *upper = schema_find(section->schema, upper_name);
	int32_t low = *(int32_t *)key_field(lower, section->settings);
	int32_t high = *(int32_t *)key_field(upper, section->settings);
	char low_text[QUANTITY_TEXT_SIZE], high_text[QUANTITY_TEXT_SIZE];

	if (!section_valid(section, lower_name) || !section_valid(section, upper_name) ||
	    high == UNSET || low < high)
		return;

	bool lower_last =
		section_line_of(section, lower_name) > section_line_of(section, upper_name);

	section_reject(section, lower_last ? lower_name : upper_name,
		       "%s (%s) is not below %s (%s); lower the first or raise the second",
		       lower_name, quantity_format(&lower->range, low, low_text), upper_name,
		       quantity_format(&upper->range, high, high_text));
}

void check_policy(struct section *section)
{
	check_order(section, "critical", "low");
	check_order(section, "action", "critical");
}

static bool same_line(const struct gpio_address *a, const struct gpio_address *b)
{
	return gpio_address_is_set(a) && text_equal(a->name, b->name) &&
	       text_equal(a->chip, b->chip) && a->offset == b->offset;
}

static void check_line_is_not_mains(struct section *section, const char *key,
				    const struct gpio_settings *line, const struct config *config)
{
	for (unsigned i = 0; i < config->mains_count && section_valid(section, key); i++)
		if (&config->mains[i].line != line &&
		    same_line(&line->address, &config->mains[i].line.address))
			section_reject(section, key,
				       "this line already belongs to [mains %s]; use another line",
				       config->mains[i].name);
}

void check_mains(struct section *section, const struct config *config)
{
	const struct mains_config *mains = section->settings;

	check_line_is_not_mains(section, "gpio", &mains->line, config);
	for (unsigned i = 0; i < config->battery_count && section_valid(section, "gpio"); i++)
		if (same_line(&mains->line.address, &config->batteries[i].interrupt.address))
			section_reject(section, "gpio",
				       "this line is already the interrupt of [battery %s]; use "
				       "another line",
				       config->batteries[i].name);
}

static void check_shared_interrupt(struct section *section, const struct config *config)
{
	const struct battery_config *battery = section->settings;

	for (const struct battery_config *other = config->batteries; other < battery; other++)
		if (section_valid(section, "interrupt_bias") &&
		    same_line(&battery->interrupt.address, &other->interrupt.address) &&
		    battery->interrupt.bias != other->interrupt.bias)
			section_reject(section, "interrupt_bias",
				       "[battery %s] has the same interrupt line with another "
				       "bias; give both the same interrupt_bias",
				       other->name);
}

static bool same_place(const char *bus, int32_t address, const char *other_bus,
		       int32_t other_address)
{
	return bus[0] && address > 0 && address == other_address && strcasecmp(bus, other_bus) == 0;
}

static void check_place(struct section *section, const struct config *config, bool of_pack)
{
	const struct battery_config *battery = section->settings;
	const char *bus = of_pack ? battery->pack.bus : battery->bus;
	int32_t address = of_pack ? battery->pack.address : battery->address;
	const char *key = of_pack ? "pack_address" : "address";

	if (!section_line_of(section, key))
		key = of_pack ? "pack_monitor" : "bus";

	for (const struct battery_config *other = config->batteries; other <= battery; other++) {
		bool gauge = (other != battery || of_pack) &&
			     same_place(bus, address, other->bus, other->address);
		bool pack = other != battery && other->pack.link == PACK_DIRECT &&
			    same_place(bus, address, other->pack.bus, other->pack.address);

		if (!gauge && !pack)
			continue;
		section_reject(section, key,
			       "address 0x%02X on bus %s already belongs to the %s of [battery "
			       "%s]; use another bus or address",
			       address, bus, gauge ? "gauge" : "pack monitor", other->name);
		return;
	}
}

static void check_temperature(struct section *section)
{
	static const char *const alarms[] = { "alarm_temperature_low", "alarm_temperature_high" };
	const struct battery_config *battery = section->settings;
	const char *chip = section_valid(section, "chip") ? chip_type_name(battery->chip) : NULL;
	bool onsemi = chip_type_is_onsemi(battery->chip);

	if (!section_valid(section, "temperature"))
		return;

	if (chip && onsemi && battery->temperature == TEMPERATURE_CHIP)
		section_reject(section, "temperature",
			       "the %s has no temperature sensor of its own; use thermistor, pack, "
			       "a file or none",
			       chip);
	if (chip && battery->chip == CHIP_GG25L && battery->temperature == TEMPERATURE_THERMISTOR)
		section_reject(section, "temperature",
			       "the %s has no thermistor input; use chip, pack, a file or none",
			       chip);
	if (battery->temperature == TEMPERATURE_PACK && section_valid(section, "pack_monitor") &&
	    battery->pack.link == PACK_NONE)
		section_reject(section, "temperature",
			       "temperature = pack needs a pack monitor; set pack_monitor, or use "
			       "another source");

	FOREACH (alarm, alarms) {
		const int32_t *limit = key_field(schema_find(section->schema, *alarm), battery);

		if (battery->temperature == TEMPERATURE_NONE && section_valid(section, *alarm) &&
		    *limit != UNSET)
			section_reject(section, *alarm,
				       "%s has no temperature to watch; set temperature, or remove "
				       "the alarm",
				       *alarm);
	}
}

static void check_chip_features(struct section *section)
{
	const struct battery_config *battery = section->settings;

	if (!section_valid(section, "chip"))
		return;

	if (battery->chip == CHIP_LC709203F && battery->onsemi.profile > 1)
		section_reject(section, "profile", "the lc709203f has two profiles; use 0 or 1");
	if (battery->chip != CHIP_FFG1040 &&
	    (battery->pack.link == PACK_RELAY || battery->pack.link == PACK_AUTONOMOUS))
		section_reject(section, "pack_monitor",
			       "the %s cannot reach a pack monitor for the host, as the ffg1040 "
			       "can; use pack_monitor = direct",
			       chip_type_name(battery->chip));
	if (battery->chip == CHIP_GG25L && section_valid(section, "mode") &&
	    section_valid(section, "sense_resistor") && battery->gg25l.mode != GG25L_MODE_VOLTAGE &&
	    battery->gg25l.sense_resistor_uohm == UNSET)
		section_reject(
			section, "mode",
			"this mode measures current; set sense_resistor, or use mode = voltage");
}

void check_battery(struct section *section, const struct config *config)
{
	const struct battery_config *battery = section->settings;

	check_order(section, "empty_voltage", "charge_voltage");
	check_order(section, "cutoff_voltage", "charge_voltage");
	check_order(section, "alarm_voltage_low", "alarm_voltage_high");
	check_order(section, "alarm_temperature_low", "alarm_temperature_high");
	if (battery->alarms.voltage_low_uv == UNSET)
		check_order(section, "empty_voltage", "alarm_voltage_high");
	check_temperature(section);
	check_chip_features(section);
	check_line_is_not_mains(section, "interrupt", &battery->interrupt, config);
	check_shared_interrupt(section, config);
	check_place(section, config, false);
	if (battery->pack.link == PACK_DIRECT && section_valid(section, "bus") &&
	    section_valid(section, "address"))
		check_place(section, config, true);
}
