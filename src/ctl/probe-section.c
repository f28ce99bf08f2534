#include "ctl/probe-section.h"

#include "base/text.h"
#include "config/keys.h"
#include "ctl/command.h"
#include "ctl/terminal.h"

/* Not through the terminal's spelling: a value must reach the file as it is. */
static void print_key(const char *prefix, const char *key, const char *value)
{
	const char *quote = ini_quote_for(value);

	printf("%s%s = %s%s%s\n", prefix, key, quote, value, quote);
}

static void comment(const char *text)
{
	print_help_entry("# ", 0, text);
}

static bool has_own_address(const struct place *place)
{
	struct place usual = *place;

	usual.address = 0;
	return place->address == place_address(&usual);
}

/* As "cell = type-07  # (4.4 V)", with the charge voltage that goes with it. */
static void print_cell(const char *prefix, enum onsemi_cell cell)
{
	const char *setting = onsemi_cell_setting(cell), *remark = strchrnul(setting, '(');

	printf("%s%.*s%s%s\n", prefix, (int)(remark - setting), setting, *remark ? " # " : "",
	       remark);
	if (cell == CELL_TYPE_07)
		print_key(prefix, "charge_voltage", "4.4 V");
	else if (cell == CELL_TYPE_03 || cell == CELL_TYPE_06)
		print_key(prefix, "charge_voltage", "4.35 V");
}

/* Returns whether the part knows ordinary cells, so that the user has nothing to choose. */
static bool print_onsemi_cell(const struct finding *gauge)
{
	const struct onsemi_part *part = onsemi_part(gauge->onsemi_code);

	if (!part) {
		comment("onsemi has not published this part's profiles. Ask its supplier which one "
			"suits the cell: a wrong one gives a wrong charge.");
		puts("#profile = 0");
		return false;
	}
	for (unsigned profile = 0; profile < MAX_PROFILES; profile++)
		if (part->profiles[profile] == CELL_TYPE_01) {
			comment("For a cell that is not charged to 4.2 V, set charge_voltage.");
			return true;
		}

	comment("This part has no profile for ordinary 4.2 V cells, and reads them wrongly. It "
		"knows only these two kinds; keep the one that is fitted.");
	print_cell("", part->profiles[0]);
	print_cell("#", part->profiles[1]);
	return false;
}

static void print_advice(const struct finding *gauge)
{
	switch (gauge->place.part) {
	case CHIP_GG25L:
		comment("If the board has a sense resistor, give its value, for the current and a "
			"better charge.");
		puts("#sense_resistor = 10 mOhm");
		comment("This gauge can read a few points high, so the voltage should call the "
			"battery empty while there is time to shut down.");
		puts("empty_voltage = 3.3 V");
		break;
	case CHIP_FFG1040:
		comment("This gauge works as it is only if firmware has started it. Starting it "
			"needs facts from its vendor's manual; see gaugerd-profile(5).");
		puts("#vendor_profile = " SYSCONFDIR "/gaugerd/ffg1040.profile");
		break;
	default:
		if (!print_onsemi_cell(gauge))
			warn("warning: the part at 0x%02X (code 0x%04X) may not suit the cell; "
			     "read the comments in its section",
			     gauge->place.address, gauge->onsemi_code);
		comment("If a 10 kOhm thermistor is fitted:");
		puts("#temperature = thermistor");
	}
	comment("If the chip's alarm pin is wired to a GPIO line:");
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
		comment("Fill in the capacity that is printed on the battery, such as 2000 mAh.");
		printf("%s =\n", key->name);
	}
	print_advice(gauge);
}

void probe_print_monitor(const struct finding *monitor, bool in_section)
{
	const char *prefix = in_section ? "" : "#";

	comment(in_section
			? "The pack monitor that was found:"
			: "A pack monitor is not a gauge. Add this to the section of its battery's "
			  "gauge:");
	print_key(prefix, "pack_monitor", "direct");
	if (!in_section)
		print_key(prefix, "pack_bus", monitor->place.bus);
	if (!has_own_address(&monitor->place))
		printf("%spack_address = 0x%02X\n", prefix, monitor->place.address);
}
