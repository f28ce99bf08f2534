/* All that goes to standard output is valid in gaugerd.conf: what is not a setting is a comment. */
#include <limits.h>

#include "base/text.h"
#include "ctl/argument.h"
#include "ctl/command.h"
#include "ctl/objects.h"
#include "ctl/probe-section.h"
#include "ctl/phrase.h"

#define note(...) print_paragraph(stdout, "# ", __VA_ARGS__)

static const char *capacity, *chip, *address;

/* As on the package, such as "LC709203F-01". */
static const char *title_of(const struct finding *finding, char *text)
{
	const struct onsemi_part *part = onsemi_part(finding->onsemi_code);

	text_set(text, PARAGRAPH_SIZE, "%s", part ? part->name : part_name(finding->place.part));
	return capitalise(text);
}

static void explain_bound_driver(const struct place *place)
{
	char node[I2C_BUS_SIZE] = "", device[32], link[PATH_MAX], driver[PATH_MAX] = "";

	i2c_bus_path(place->bus, node);
	TEXT_SET(device, "%s-%04x", text_after(node, "/dev/i2c-") ?: "N", place->address);
	TEXT_SET(link, "/sys/bus/i2c/devices/%s/driver", device);

	bool named = readlink(link, driver, sizeof(driver) - 1) > 0;
	note("0x%02X: a kernel driver%s%s is bound to this address, so it was left alone. If this "
	     "is the gauge, remove the driver's device tree overlay, or unbind it until the next "
	     "boot:",
	     place->address, named ? ", " : "", named ? basename(driver) : "");
	printf("#   echo %s | sudo tee %s/unbind\n", device, link);
}

/* Returns whether the daemon vouches for the chip. */
static bool explain_holder(const struct place *place, const struct node *objects)
{
	const struct node *battery = objects_battery_at(objects, place->bus, place->address);
	const char *detail = node_text(battery, "StatusDetail");

	if (!battery) {
		note("0x%02X: in use by gaugerd or another gaugerctl, so it was left alone.",
		     place->address);
		return false;
	}

	note("0x%02X: in use by gaugerd, as the %s of %s, which is %s%s%s.", place->address,
	     node_text(battery, "Chip"), node_text(battery, "Name"), node_text(battery, "Status"),
	     *detail ? ": " : "", detail);
	if (text_equal(node_text(battery, "Status"), "running"))
		return true;
	note("To probe it, first run: sudo systemctl stop gaugerd");
	return false;
}

/* Returns whether there is a supported chip. */
static bool explain(const struct finding *finding, const struct node *objects)
{
	const struct place *place = &finding->place;

	if (finding->result == -EALREADY)
		return explain_holder(place, objects);

	if (finding->result == 0)
		note("0x%02X: found %s.", place->address, title_of(finding, PHRASE));
	else if (finding->result == -EBUSY)
		explain_bound_driver(place);
	else if (i2c_is_refusal(finding->result))
		note("0x%02X: nothing answers.", place->address);
	else if (finding->result == CHIP_FAULT)
		note("0x%02X: another device answers: %s.", place->address, finding->problem);
	else if (finding->result == -EBADMSG)
		note("0x%02X: another device answers, or the bus is unreliable: %s.",
		     place->address, finding->problem);
	else
		note("0x%02X: %s.", place->address, finding->problem);
	return finding->result == 0;
}

static int none_found(const struct survey *survey)
{
	FOREACH_FINDING (finding, survey) {
		if (finding->result == -EALREADY)
			return fail(CHIP_IN_USE,
				    "no supported chip was found, but one address is in use");
		if (finding->result == -ETIMEDOUT)
			return fail(FAILED,
				    "the bus times out. Check SDA and SCL for a short and for "
				    "pull-ups, and connect the battery: some gauges hold the bus "
				    "low without one");
	}
	return fail(FAILED,
		    "no supported chip was found. Check that the battery is connected (most "
		    "gauges are powered by it), that SDA and SCL are not swapped, that the "
		    "grounds are joined, and that this is the right bus");
}

/* The first of BAT0, BAT1 and so on, from `number`, that the daemon does not have. */
static unsigned free_number(const struct node *objects, unsigned number)
{
	for (;; number++) {
		char name[NAME_SIZE];

		TEXT_SET(name, "BAT%u", number);
		if (!node_find(objects, "Name", name))
			return number;
	}
}

static void print_sections(const struct survey *survey, const struct node *objects,
			   int32_t capacity_uah)
{
	const struct finding *monitor = NULL;
	unsigned sections = 0, number = 0;

	FOREACH_FINDING (finding, survey)
		if (finding->result == 0 && finding->place.part == PART_FFG3105)
			monitor = finding;

	FOREACH_FINDING (finding, survey) {
		if (finding->result != 0 || finding == monitor)
			continue;
		number = free_number(objects, number);
		probe_print_section(finding, number++, capacity_uah);
		if (monitor && sections == 0)
			probe_print_monitor(monitor, true);
		sections++;
	}

	if (monitor && sections == 0)
		probe_print_monitor(monitor, false);
	if (sections == 0)
		return;

	fflush(stdout);
	fputc('\n', stderr);
	print_paragraph(stderr, "", "Put this in " CONFIG_DEFAULT_PATH "%s, then run:",
			capacity_uah ? "" : ", fill in the capacity");
	fputs(objects ? "  sudo gaugerctl reload\n  gaugerctl status\n"
		      : "  sudo gaugerd --check\n  gaugerctl status\n",
	      stderr);
}

static int run(char **operands)
{
	AUTO_CLIENT struct client client = { 0 };
	AUTO_NODE struct node *objects = NULL;
	struct survey survey;
	struct place place;
	int32_t capacity_uah = 0;
	bool found = false;

	/* Another bus may hold memory or a display, which are best not disturbed. */
	if (!operands[0]) {
		fail(BAD_USAGE,
		     "name the bus that the gauge is wired to, as in: gaugerctl probe 1");
		survey_print_buses(stderr);
		return BAD_USAGE;
	}
	TRY(argument_place(operands[0], chip, address, &place));
	if (capacity)
		TRY(argument_capacity("--capacity", capacity, &capacity_uah));

	TRY(survey_bus(&place, &survey));
	if (client_open(&client) >= 0)
		objects_load(&client, &objects);

	FOREACH_FINDING (finding, &survey)
		found |= explain(finding, objects);
	if (!found)
		return none_found(&survey);

	print_sections(&survey, objects, capacity_uah);
	return 0;
}

const struct command probe_command = {
	.name = "probe",
	.operands = "[BUS]",
	.max_operands = 1,
	.summary = "find the gauge on a bus and print its configuration",
	.description = "Identifies the supported chips on an I²C bus, with reads alone, and prints a "
		       "section for gaugerd.conf. BUS is a number, a device path or an adapter's name; "
		       "without it, the buses are listed.",
	.options = {
		{ "capacity", "CAPACITY", "the battery's, such as 2000mAh, to fill in", &capacity },
		{ "chip", "CHIP", "look only for this chip", &chip },
		{ "address", "ADDRESS", "look for that chip here, not at its usual address", &address },
	},
	.run = run,
};
