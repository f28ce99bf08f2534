/* The JSON of a waybar custom module. Its text and tooltip are Pango markup. */
#include "ctl/status.h"

#include <math.h>

#include "base/text.h"
#include "ctl/command.h"
#include "ctl/phrase.h"
#include "ctl/report.h"

PRINTF_LIKE(2, 3)
static void add_line(FILE *tooltip, const char *format, ...)
{
	char line[PARAGRAPH_SIZE];
	va_list arguments;

	va_start(arguments, format);
	text_setv(line, sizeof(line), format, arguments);
	va_end(arguments);

	if (ftell(tooltip) > 0)
		fputc('\n', tooltip);
	for (const char *at = line; *at; at++) {
		if (strchr("&<>'\"", *at))
			fprintf(tooltip, "&#%d;", *at);
		else
			fputc(*at, tooltip);
	}
}

static void describe_battery(FILE *tooltip, const struct node *battery)
{
	char title[PARAGRAPH_SIZE];

	TEXT_SET(title, "%s", node_text(battery, "name"));
	if (node_get(battery, "model"))
		JOIN(title, " ", "(%s)", node_text(battery, "model"));
	add_line(tooltip, "%s: %s", title, phrase_charge(battery, PHRASE));

	if (node_get(battery, "status_detail"))
		add_line(tooltip, "%s", node_text(battery, "status_detail"));
	FOREACH_NODE (alarm, node_get(battery, "alarms"))
		add_line(tooltip, "Alarm: %s", alarm->text);
}

static struct node *tooltip_of(const struct node *report)
{
	AUTO_FREE char *text = NULL;
	size_t size;
	FILE *tooltip = allocated(open_memstream(&text, &size));

	FOREACH_NODE (battery, node_get(report, "batteries"))
		describe_battery(tooltip, battery);
	FOREACH_NODE (battery, node_get(report, "kernel_batteries"))
		describe_battery(tooltip, battery);
	if (ftell(tooltip) == 0)
		add_line(tooltip, "%s",
			 report ? "No battery is configured" : "gaugerd is not running");
	FOREACH_NODE (mains, node_get(report, "mains"))
		add_line(tooltip, "%s: mains %s", node_text(mains, "name"), phrase_mains(mains));

	fclose(tooltip);
	return node_new_text(allocated(text));
}

static struct node *classes_of(const struct node *report, const char *state)
{
	const char *warning = node_text(node_get(report, "total"), "warning");
	struct node *classes = node_new(NODE_LIST);

	node_append(classes, node_new_text(state));
	if (report && !text_equal(warning, "none"))
		node_append(classes,
			    node_new_text(text_equal(warning, "low") ? "low" : "critical"));

	FOREACH_NODE (battery, node_get(report, "batteries"))
		if (node_at(node_get(battery, "alarms"), 0) && !node_find(classes, NULL, "alarm"))
			node_append(classes, node_new_text("alarm"));
	return classes;
}

/* While every chip is silent, the total holds only their last values. */
static bool total_is_current(const struct node *report)
{
	const struct node *batteries = node_get(report, "batteries");
	bool any_running = !node_at(batteries, 0);

	FOREACH_NODE (battery, batteries)
		any_running |= report_is_running(battery);
	return any_running && node_get(node_get(report, "total"), "percentage");
}

struct node *status_for_waybar(const struct node *report)
{
	const struct node *total = node_get(report, "total");
	bool current = total_is_current(report);
	const char *state = current ? node_text(total, "state") : "unknown";
	double percentage = round(node_number(total, "percentage"));
	struct node *module = node_new(NODE_MAP);
	char text[16];

	TEXT_SET(text, "%.0f%%", percentage);
	node_set(module, "text", node_new_text(current ? text : "?"));
	node_set(module, "alt", node_new_text(state));
	node_set(module, "tooltip", tooltip_of(report));
	node_set(module, "class", classes_of(report, state));
	if (current)
		node_set(module, "percentage", node_new_number(percentage));
	return module;
}
