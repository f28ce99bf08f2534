#include <time.h>

#include "base/clock.h"
#include "base/text.h"
#include "battery/history.h"
#include "ctl/argument.h"
#include "ctl/command.h"
#include "ctl/objects.h"
#include "ctl/phrase.h"
#include "ctl/plot.h"
#include "ctl/report.h"

#define EVERY_POINT 0

/* The members of a GetHistory point. */
enum {
	POINT_TIME,
	POINT_VALUE,
	POINT_STATE
};

static const char *const type_names[HISTORY_TYPE_COUNT + 1] = {
	[HISTORY_CHARGE] = "charge",	   [HISTORY_RATE] = "rate",
	[HISTORY_VOLTAGE] = "voltage",	   [HISTORY_TIME_EMPTY] = "time-empty",
	[HISTORY_TIME_FULL] = "time-full",
};

static const struct series {
	const char *column, *title;
	double divisor, top; /* for the plot */
} all_series[HISTORY_TYPE_COUNT] = {
	[HISTORY_CHARGE] = { "percentage", "charge in %", 1, 100 },
	[HISTORY_RATE] = { "power", "power in W", 1, 0 },
	[HISTORY_VOLTAGE] = { "voltage", "voltage in V", 1, 0 },
	[HISTORY_TIME_EMPTY] = { "time_to_empty", "time to empty in h", 3600, 0 },
	[HISTORY_TIME_FULL] = { "time_to_full", "time to full in h", 3600, 0 },
};

static const char *type = "charge", *last, *csv;

static double member(const struct node *point, unsigned index)
{
	return node_at(point, index)->number;
}

static size_t reverse(struct node *list)
{
	struct node *rest = TAKE_POINTER(list->first);
	size_t count = 0;

	for (list->last = rest; rest; count++) {
		struct node *item = rest;

		rest = item->next;
		item->next = list->first;
		list->first = item;
	}
	return count;
}

static void print_csv(const struct node *points, const struct series *series)
{
	printf("time,unix_time,%s,state\n", series->column);
	FOREACH_NODE (point, points) {
		time_t when = (time_t)member(point, POINT_TIME);
		struct tm utc;
		char stamp[32];

		strftime(stamp, sizeof(stamp), "%Y-%m-%dT%H:%M:%SZ", gmtime_r(&when, &utc));
		printf("%s,%.0f," NUMBER_FORMAT ",%s\n", stamp, member(point, POINT_TIME),
		       member(point, POINT_VALUE), report_state_word(member(point, POINT_STATE)));
	}
}

static void print_plot(const char *name, const struct node *points, size_t count,
		       const struct series *series, int64_t end_s)
{
	AUTO_FREE struct plot_point *plotted = allocated(calloc(count, sizeof(*plotted)));
	struct plot_point *next = plotted;

	FOREACH_NODE (point, points)
		*next++ = (struct plot_point){
			.time_s = (int64_t)member(point, POINT_TIME),
			.value = member(point, POINT_VALUE) / series->divisor,
			.charging = member(point, POINT_STATE) == STATE_CHARGING,
		};

	print_paragraph(stdout, "", "%s: %s over the last %s; latest %.4g", name, series->title,
			phrase_duration(MAX(end_s - plotted[0].time_s, 0), PHRASE),
			plotted[count - 1].value);
	plot_print(&(struct plot){ plotted, count, end_s, series->top });
}

/* Newest first. A battery with no sample at all answers with UPower's GeneralError. */
static int fetch_points(struct client *client, const char *device, const char *type_name,
			usec_t span, struct node **ret)
{
	int r = daemon_call(client, device, UPOWER_DEVICE_INTERFACE, "GetHistory", ret, "suu",
			    type_name, (uint32_t)MAX(span / SECOND, 1), EVERY_POINT);

	if (!sd_bus_error_has_name(&client->error, UPOWER_GENERAL_ERROR))
		return client_explain(client, r);
	*ret = node_new(NODE_LIST);
	return 0;
}

static int run(char **operands)
{
	AUTO_CLIENT struct client client = { 0 };
	AUTO_NODE struct node *objects = NULL;
	AUTO_NODE struct node *points = NULL;
	usec_t span = csv ? HISTORY_SPAN_S * SECOND : 24 * HOUR;
	const struct node *battery;

	int chosen = choose_word("--type", type, type_names);
	TRY(chosen);
	if (last)
		TRY(argument_duration("--last", last, &span));
	TRY(objects_fetch(&client, &objects));
	TRY(objects_choose_battery(objects, operands[0], &battery));

	const char *name = node_text(battery, "Name"), *path = node_text(battery, "Device");
	const struct node *device = node_get(objects, path);
	if (!device)
		return fail(FAILED, "%s has given no reading yet; see gaugerctl status", name);
	TRY(fetch_points(&client, path, type_names[chosen], span, &points));

	size_t count = reverse(points);
	if (csv)
		print_csv(points, &all_series[chosen]);
	else if (count > 0)
		print_plot(name, points, count, &all_series[chosen],
			   MAX(clock_wall_s(), (int64_t)node_number(device, "UpdateTime")));
	else
		print_paragraph(stdout, "", "%s: no %s sample in the last %s", name,
				type_names[chosen], phrase_duration((double)span / SECOND, PHRASE));
	return 0;
}

const struct command history_command = {
	.name = "history",
	.operands = "[BATTERY]",
	.max_operands = 1,
	.summary = "plot a battery's history, or print it as CSV",
	.description = "Plots a battery's history in the terminal. The daemon keeps 7 days of it.",
	.options = {
		{ "type", "TYPE", "charge (the default), rate, voltage, time-empty or time-full", &type },
		{ "last", "TIME", "how far back to go, such as 90min or 3d (24h; with --csv, 7d)", &last },
		{ "csv", NULL, "print every sample as comma-separated values", &csv },
	},
	.run = run,
};
