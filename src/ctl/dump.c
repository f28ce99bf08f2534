/* The output is what gaugerd-sim loads: a "chip" line, then a line for each of its registers. */
#include "base/text.h"
#include "ctl/argument.h"
#include "ctl/command.h"
#include "ctl/objects.h"
#include "ctl/survey.h"
#include "ctl/terminal.h"

/* The members of a ReadRegisters() row. */
enum {
	ROW_CHIP,
	ROW_ADDRESS,
	ROW_VALUE,
	ROW_NAME,
	ROW_MEANING
};

static const char *bus, *chip, *address, *config_path;

struct listing {
	unsigned address; /* of the first chip */
	char chip[NAME_SIZE];
};

static int print_register(const struct dumped_register *reg, void *context)
{
	struct listing *listing = context;

	if (!text_equal(reg->chip, listing->chip)) {
		if (!listing->chip[0])
			puts("# gaugerctl " PACKAGE_VERSION
			     " dump: register, value, name, meaning");
		printf("chip %s\n", reg->chip);

		/* A pack monitor begins with its PART_ID, which holds its address. */
		printf("address 0x%02X\n", listing->chip[0] ? reg->value >> 9 : listing->address);
		TEXT_SET(listing->chip, "%s", reg->chip);
	}

	/* The GG25L's registers are bytes, and gaugerd-sim would take four digits for a pair. */
	int digits = text_equal(reg->chip, chip_type_name(CHIP_GG25L)) ? 2 : 4;

	printf("0x%02X 0x%0*X%*s", reg->address, digits, reg->value, 6 - digits, "");
	print_styled(STYLE_PLAIN, reg->meaning[0] ? "%-30s %s" : "%s%s", reg->name, reg->meaning);
	putchar('\n');
	return 0;
}

static int dump_gauge(const struct battery_config *config, const struct place *place,
		      struct listing *listing)
{
	AUTO(gauge_close) struct gauge gauge = { 0 };

	int r = config ? gauge_open(&gauge, config) : gauge_open_at(&gauge, place);
	listing->address = gauge.config.address;
	if (r >= 0)
		r = chip_dump(gauge.chip, &(struct dump_sink){ print_register, listing });
	return r < 0 ? direct_fail(r, gauge.chip->problem) : 0;
}

static int dump_monitor(const struct place *place, struct listing *listing)
{
	AUTO(monitor_close) struct monitor monitor = { 0 };

	int r = monitor_open(&monitor, place);
	if (r < 0)
		return direct_fail(r, monitor.problem);

	listing->address = place->address;
	return monitor_explain(
		&monitor, dump_table(&monitor.ffg3105.registers, FFG3105_NAME, ffg3105_registers,
				     &(struct dump_sink){ print_register, listing }));
}

static int dump_through_daemon(struct client *client, const struct node *battery)
{
	struct listing listing = { .address = (unsigned)node_number(battery, "Address") };
	AUTO_NODE struct node *rows = NULL;

	TRY(client_explain(client, daemon_call(client, battery->name, GAUGER_BATTERY_INTERFACE,
					       "ReadRegisters", &rows, "")));
	print_styled(STYLE_PLAIN, "# %s is %s. %s", node_text(battery, "Name"),
		     node_text(battery, "Status"), node_text(battery, "StatusDetail"));
	putchar('\n');

	FOREACH_NODE (row, rows) {
		const struct dumped_register reg = {
			.chip = node_at(row, ROW_CHIP)->text,
			.address = (uint8_t)node_at(row, ROW_ADDRESS)->number,
			.value = (uint16_t)node_at(row, ROW_VALUE)->number,
			.name = node_at(row, ROW_NAME)->text,
			.meaning = node_at(row, ROW_MEANING)->text,
		};

		print_register(&reg, &listing);
	}
	return 0;
}

static int dump_configured(const char *name)
{
	AUTO(diagnostics_clear) struct diagnostics diagnostics = { 0 };
	AUTO(config_freep) struct config *config = NULL;
	AUTO_NODE struct node *names = node_new(NODE_LIST);

	if (config_load(config_path ?: CONFIG_DEFAULT_PATH, chip_check_config, &diagnostics,
			&config) < 0) {
		print_diagnostics(&diagnostics);
		return fail(BAD_CONFIG, "to dump a chip without a configuration, give its --bus");
	}
	for (unsigned i = 0; i < config->battery_count; i++)
		node_append(names, node_new_text(config->batteries[i].name));

	int chosen = choose_battery(names, name);
	TRY(chosen);
	return dump_gauge(&config->batteries[chosen], NULL, &(struct listing){ 0 });
}

static int dump_bus(struct client *client, const struct node *objects)
{
	const struct finding *gauge = NULL, *monitor = NULL;
	struct listing listing = { 0 };
	struct survey survey;
	struct place place;

	TRY(argument_place(bus, chip, address, &place));
	TRY(survey_bus(&place, &survey));

	FOREACH_FINDING (finding, &survey) {
		if (finding->result != 0 && finding->result != -EALREADY)
			continue;
		if (finding->place.part == PART_FFG3105)
			monitor = finding;
		else if (gauge)
			return fail(BAD_USAGE,
				    "there are several gauges on this bus; choose with --chip");
		else
			gauge = finding;
	}
	if (!gauge && !monitor)
		return chip ? direct_fail(survey.findings[0].result, survey.findings[0].problem)
			    : fail(FAILED, "no supported chip was found; gaugerctl probe says why");

	const struct node *battery =
		gauge ? objects_battery_at(objects, place.bus, gauge->place.address) : NULL;
	if (battery && gauge->result == -EALREADY)
		return dump_through_daemon(client, battery);

	if (gauge)
		TRY(dump_gauge(NULL, &gauge->place, &listing));
	return monitor ? dump_monitor(&monitor->place, &listing) : 0;
}

static int run(char **operands)
{
	AUTO_CLIENT struct client client = { 0 };
	AUTO_NODE struct node *objects = NULL;
	const struct node *battery;

	if (bus ? operands[0] || config_path : chip || address)
		return fail(BAD_USAGE,
			    "give either a battery and --config, or --bus with --chip and "
			    "--address");
	if (client_open(&client) >= 0)
		objects_load(&client, &objects);

	if (bus)
		return dump_bus(&client, objects);
	if (!objects)
		return dump_configured(operands[0]);
	TRY(objects_choose_battery(objects, operands[0], &battery));
	return dump_through_daemon(&client, battery);
}

const struct command dump_command = {
	.name = "dump",
	.operands = "[BATTERY]",
	.max_operands = 1,
	.summary = "print a chip's registers, for a bug report",
	.description = "Prints every readable register, named and decoded, in a form that gaugerd-sim "
		       "can load. It asks the daemon if that holds the chip, which needs root, and else "
		       "reads the bus itself. It writes to no register.",
	.options = {
		{ "config", "FILE", "where to find the battery while the daemon is not running", &config_path },
		{ "bus", "BUS", "dump the chip on this bus, configured or not", &bus },
		{ "chip", "CHIP", "with --bus: the chip, if there are several", &chip },
		{ "address", "ADDRESS", "with --chip: its address, if not the usual one", &address },
	},
	.run = run,
};
