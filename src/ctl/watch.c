/* Keeps a copy of the daemon's objects current from its signals. At rest, nothing wakes up. */
#include <errno.h>
#include <time.h>

#include "base/text.h"
#include "base/units.h"
#include "ctl/command.h"
#include "ctl/events.h"
#include "ctl/hook.h"
#include "ctl/json.h"
#include "ctl/objects.h"
#include "ctl/phrase.h"
#include "ctl/report.h"
#include "ctl/status.h"

/* One poll of a chip changes several objects. This long a silence shows that all have spoken. */
#define SETTLE (20 * MILLISECOND)

#define DAEMON_SIGNALS "type='signal',sender='" GAUGER_NAME "'"
#define OWNER_SIGNALS \
	"type='signal',sender='" BROKER_NAME "',member='NameOwnerChanged',arg0='" GAUGER_NAME "'"

static const char *json, *waybar, *program;

struct watch {
	struct client client;
	struct node *objects; /* NULL while there is no daemon */
	struct node *owner;   /* the daemon's unique name */
	uint64_t loaded_serial;

	struct node *untold; /* the properties that have changed since the last report, by path */
	bool must_load;

	struct node *known, *module; /* what was last told */
};

static void watch_clear(struct watch *watch)
{
	client_close(&watch->client);
	node_free(watch->objects);
	node_free(watch->owner);
	node_free(watch->untold);
	node_free(watch->known);
	node_free(watch->module);
}

static int load(struct watch *watch)
{
	struct client *client = &watch->client;

	node_free(TAKE_POINTER(watch->objects));
	node_free(TAKE_POINTER(watch->owner));
	watch->must_load = false;

	int r = client_call(client, BROKER_NAME, BROKER_PATH, BROKER_NAME, "GetNameOwner",
			    &watch->owner, "s", GAUGER_NAME);
	if (r >= 0)
		r = objects_load(client, &watch->objects);
	watch->loaded_serial = r >= 0 ? client->serial : 0;

	/* A daemon that exits with our call in its queue gives NoReply. */
	if (client_lacks_daemon(client) ||
	    sd_bus_error_has_names(&client->error, SD_BUS_ERROR_NO_REPLY, SD_BUS_ERROR_TIMEOUT))
		return 0;
	return client_explain(client, r);
}

static void print_line(const struct node *event)
{
	time_t now = (time_t)node_number(event, "time");
	struct tm local;
	char stamp[16];

	strftime(stamp, sizeof(stamp), "%H:%M:%S", localtime_r(&now, &local));
	print_styled(STYLE_DIM, "%s ", stamp);
	print_styled(text_equal(node_text(event, "event"), EVENT_READING) ? STYLE_PLAIN
									  : STYLE_BOLD,
		     "%s", event_phrase(event, PHRASE));
	putchar('\n');
}

static void print_module(struct watch *watch, const struct node *report)
{
	struct node *module = status_for_waybar(report);

	if (!node_equal(module, watch->module))
		json_print(module, false);
	node_free(watch->module);
	watch->module = module;
}

static int tell(struct watch *watch)
{
	node_free(TAKE_POINTER(watch->untold));

	AUTO_NODE struct node *report = watch->objects ? report_new(watch->objects) : NULL;
	AUTO_NODE struct node *events = events_since(&watch->known, report);

	if (waybar)
		print_module(watch, report);
	FOREACH_NODE (event, waybar ? NULL : events) {
		if (json)
			json_print(event, false);
		else
			print_line(event);
	}
	TRY(flush_output());

	FOREACH_NODE (event, program ? events : NULL)
		if (!text_equal(node_text(event, "event"), EVENT_READING))
			hook_run(program, event);
	return 0;
}

static int catch_up(struct watch *watch)
{
	if (watch->must_load)
		TRY(load(watch));
	return tell(watch);
}

/* Anyone can send us a signal, and the objects already include those sent before they were read. */
static bool is_news(const struct watch *watch, sd_bus_message *signal)
{
	uint64_t serial;

	return watch->owner && text_equal(sd_bus_message_get_sender(signal), watch->owner->text) &&
	       sd_bus_message_get_cookie(signal, &serial) >= 0 && serial > watch->loaded_serial;
}

/* Readings that come close together merge into one line, but no event may hide another. */
static bool hides_event(const struct node *untold, const struct node *changes)
{
	static const char *const eventful[] = { "Status", "Alarms", "WarningLevel", "Online",
						"ActionPending" };

	FOREACH (property, eventful)
		if (node_get(untold, *property) && node_get(changes, *property))
			return true;
	return false;
}

static int take_change(struct watch *watch, sd_bus_message *signal)
{
	const char *path = sd_bus_message_get_path(signal);
	AUTO_NODE struct node *arguments = NULL;

	if (!node_get(watch->objects, path) || node_read(signal, &arguments) < 0) {
		watch->must_load = true;
		return 0;
	}

	const struct node *changes = node_at(arguments, 1);
	if (hides_event(node_get(watch->untold, path), changes))
		TRY(tell(watch));

	watch->untold = watch->untold ?: node_new(NODE_MAP);
	node_merge(node_get(watch->untold, path)
			   ?: node_set(watch->untold, path, node_new(NODE_MAP)),
		   changes);
	node_merge(node_get(watch->objects, path), changes);
	return 0;
}

static int take_signal(struct watch *watch, sd_bus_message *signal)
{
	if (sd_bus_message_is_signal(signal, BROKER_NAME, "NameOwnerChanged")) {
		/* A daemon's last words may be the ones that matter. */
		if (watch->untold)
			TRY(tell(watch));
		watch->must_load = true;
		return catch_up(watch);
	}
	if (!sd_bus_message_is_signal(signal, NULL, NULL) || !sd_bus_message_get_sender(signal) ||
	    !is_news(watch, signal) || sd_bus_message_is_signal(signal, NULL, "Alarm"))
		return 0;
	if (sd_bus_message_is_signal(signal, PROPERTIES_INTERFACE, "PropertiesChanged"))
		return take_change(watch, signal);

	watch->must_load = true; /* an object has come or gone */
	return 0;
}

static int step(struct watch *watch)
{
	AUTO(sd_bus_message_unrefp) sd_bus_message *message = NULL;
	struct client *client = &watch->client;

	int r = client_explain(client, sd_bus_process(client->bus, &message));
	if (r != 0)
		return r > 0 && message ? take_signal(watch, message) : r;

	if (program)
		hook_reap(program);
	r = sd_bus_wait(client->bus, watch->untold || watch->must_load ? SETTLE : UINT64_MAX);
	if (r == 0)
		return catch_up(watch);
	return r == -EINTR ? 0 : client_explain(client, r);
}

static int subscribe(struct client *client, const char *rule)
{
	return client_explain(client, client_call(client, BROKER_NAME, BROKER_PATH, BROKER_NAME,
						  "AddMatch", NULL, "s", rule));
}

static int run(UNUSED char **operands)
{
	AUTO(watch_clear) struct watch watch = { .must_load = true };

	if (json && waybar)
		return fail(BAD_USAGE, "give only one of --json and --waybar");
	if (program)
		TRY(hook_prepare(program));

	TRY(client_explain(&watch.client, client_open(&watch.client)));
	TRY(subscribe(&watch.client, OWNER_SIGNALS));
	TRY(subscribe(&watch.client, DAEMON_SIGNALS));
	TRY(catch_up(&watch));
	for (;;)
		TRY(step(&watch));
}

const struct command watch_command = {
	.name = "watch",
	.summary = "print a line per change, feed a status bar or run a hook",
	.description = "Prints a line for each change, until it is interrupted. It waits for a daemon "
		       "that is not running, and outlives a restart.",
	.options = {
		{ "json", NULL, "print a JSON object per line", &json },
		{ "waybar", NULL, "print the JSON of a waybar custom module", &waybar },
		{ "exec", "PROGRAM",
		  "also run PROGRAM on each event, such as low, critical, mains-on, mains-off, alarm, "
		  "chip-lost or chip-back, with GAUGERD_EVENT, GAUGERD_NAME, GAUGERD_PERCENTAGE and the "
		  "other facts in its environment", &program },
	},
	.run = run,
};
