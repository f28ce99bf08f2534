#include "ctl/status.h"

#include "ctl/command.h"
#include "ctl/json.h"
#include "ctl/objects.h"
#include "ctl/report.h"
#include "ctl/takeover.h"

static const char *json, *prometheus;

/* Leaves one battery in the report. */
static int narrow_down(struct node *report, const struct node *objects, const char *name)
{
	const struct node *chosen;

	TRY(objects_choose_battery(objects, name, &chosen));

	struct node *one = node_new(NODE_LIST);
	node_append(one, node_copy(node_find(node_get(report, "batteries"), "name",
					     node_text(chosen, "Name"))));
	node_set(report, "batteries", one);
	node_set(report, "kernel_batteries", node_new(NODE_LIST));
	return 0;
}

static int run(char **operands)
{
	AUTO_CLIENT struct client client = { 0 };
	AUTO_NODE struct node *objects = NULL;

	if (json && prometheus)
		return fail(BAD_USAGE, "give only one of --json and --prometheus");

	int r = objects_fetch(&client, &objects);
	if (r < 0 && prometheus)
		status_print_prometheus(NULL);
	TRY(r);

	AUTO_NODE struct node *report = report_new(objects);
	if (operands[0])
		TRY(narrow_down(report, objects, operands[0]));
	if (prometheus) {
		status_print_prometheus(report);
		return 0;
	}

	node_set(report, "advice",
		 takeover_advise_running(&client, node_text(report, "upower_name"))
			 ?: node_new(NODE_NULL));
	if (json)
		json_print(report, true);
	else
		status_print_text(report);
	return 0;
}

const struct command status_command = {
	.name = "status",
	.operands = "[BATTERY]",
	.max_operands = 1,
	.summary = "show the batteries, and what is wrong if anything is",
	.description = "Shows each battery's charge, alarms and chip details, and the mains. If the "
		       "daemon or a chip is not running, or desktops cannot see the daemon, it gives "
		       "the cause and the remedy.",
	.options = {
		{ "json", NULL, "print one JSON object", &json },
		{ "prometheus", NULL, "print metrics for node_exporter's textfile collector", &prometheus },
	},
	.run = run,
};
