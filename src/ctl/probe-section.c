#include "ctl/probe-section.h"

#include "base/text.h"
#include "config/keys.h"

const char *probe_part_title(const struct finding *finding)
{
	const struct onsemi_part *part = onsemi_part(finding->onsemi_code);

	return part ? part->name : part_name(finding->place.part);
}

/* Not through the terminal's spelling: a value must reach the file as it is. */
static void print_key(const char *prefix, const char *key, const char *value)
{
	const char *quote = ini_quote_for(value);

	printf("%s%s = %s%s%s\n", prefix, key, quote, value, quote);
}

static bool has_own_address(const struct place *place)
{
	struct place usual = *place;

	usual.address = 0;
	return place->address == place_address(&usual);
}

/* Names the part's profiles as settings: the first in force, if the default will not do. */
static void print_onsemi_cell(const struct finding *gauge)
{
	static const char *const voltages[] = {
		[CELL_TYPE_03] = "4.35 V",
		[CELL_TYPE_06] = "4.35 V",
		[CELL_TYPE_07] = "4.4 V",
	};
	const struct onsemi_part *part = onsemi_part(gauge->onsemi_code);

	if (!part) {
		note("onsemi has not published this part's profiles (register 0x1A reads 0x%04X). "
		     "Ask "
		     "its supplier which one suits the cell: a wrong one gives a wrong charge.",
		     gauge->onsemi_code);
		puts("profile = 0");
		return;
	}
	FOREACH (cell, part->profiles)
		if (*cell == CELL_TYPE_01) {
			note("For a cell that is not charged to 4.2 V, set charge_voltage.");
			return;
		}

	const struct key *key = schema_find(&schemas[SECTION_BATTERY], "cell");

	note("This part has no profile for ordinary 4.2 V cells, and reads them wrongly. It knows "
	     "only these two kinds; keep the one that is fitted.");
	for (unsigned profile = 0; profile < 2; profile++) {
		enum onsemi_cell cell = part->profiles[profile];

		print_key(profile ? "#" : "", "cell", choice_name(key->choices, cell));
		if (voltages[cell])
			print_key(profile ? "#" : "", "charge_voltage", voltages[cell]);
	}
}

static void print_advice(const struct finding *gauge)
{
	switch (gauge->place.part) {
	case CHIP_GG25L:
		note("If the board has a sense resistor, give its value, for the current and a "
		     "better "
		     "charge.");
		puts("#sense_resistor = 10 mOhm");
		break;
	case CHIP_FFG1040:
		note("This gauge works as it is only if firmware has started it. Starting it needs "
		     "facts "
		     "from its vendor's manual; see gaugerd-profile(5).");
		puts("#vendor_profile = " SYSCONFDIR "/gaugerd/ffg1040.profile");
		break;
	default:
		print_onsemi_cell(gauge);
		note("If a 10 kOhm thermistor is fitted:");
		puts("#temperature = thermistor");
	}
	note("If the chip's alarm pin is wired to a GPIO line:");
	puts("#interrupt = gpiochip0:17");
}

void probe_print_section(const struct finding *gauge, unsigned number, int32_t capacity_uah)
{
	const struct key *key = schema_find(&schemas[SECTION_BATTERY], "design_capacity");
	char capacity[QUANTITY_TEXT_SIZE];

	printf("\n[battery BAT%u]\n", number);
	print_key("", "chip", part_name(gauge->place.part));
	print_key("", "bus", gauge->place.bus);
	if (!has_own_address(&gauge->place))
		printf("address = 0x%02X\n", gauge->place.address);

	if (capacity_uah) {
		print_key("", key->name, quantity_format(&key->range, capacity_uah, capacity));
	} else {
		note("Fill in the capacity that is printed on the battery, such as %s.",
		     key->example);
		printf("%s =\n", key->name);
	}
	print_advice(gauge);
}

void probe_print_monitor(const struct finding *monitor, bool in_section)
{
	const char *prefix = in_section ? "" : "#";

	note(in_section ? "The pack monitor that was found:"
			: "A pack monitor is not a gauge. Add this to the section of its battery's "
			  "gauge:");
	print_key(prefix, "pack_monitor", "direct");
	if (!in_section)
		print_key(prefix, "pack_bus", monitor->place.bus);
	if (!has_own_address(&monitor->place))
		printf("%spack_address = 0x%02X\n", prefix, monitor->place.address);
}
