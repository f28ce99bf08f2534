/* Prometheus's text format. A chip that has stopped has no readings here, rather than old ones. */
#include "ctl/status.h"

#include "base/text.h"
#include "ctl/report.h"

static const struct metric {
	const char *name, *key;
	int divisor;
	const char *help;
} readings[] = {
	{ "battery_charge_ratio", "percentage", 100, "Charge, from 0 to 1." },
	{ "battery_voltage_volts", "voltage", 1, "Cell voltage." },
	{ "battery_current_amperes", "current", 1, "Current, positive when charging." },
	{ "battery_power_watts", "power", 1, "Rate of charge or discharge." },
	{ "battery_temperature_celsius", "temperature", 1, "Battery temperature." },
	{ "battery_energy_watthours", "energy", 1, "Energy left." },
	{ "battery_energy_full_watthours", "energy_full", 1, "Energy when full." },
	{ "battery_energy_design_watthours", "energy_design", 1, "Energy when full and new." },
	{ "battery_health_ratio", "health", 100, "Capacity as a part of the design capacity." },
	{ "battery_cycles", "cycles", 1, "Charge cycles." },
	{ "battery_time_to_empty_seconds", "time_to_empty", 1, "Estimated time to empty." },
	{ "battery_time_to_full_seconds", "time_to_full", 1, "Estimated time to full." },
	{ "battery_updated_timestamp_seconds", "updated", 1, "Unix time of the reading." },
};

/* The family being printed. Its samples must be together, so each family walks all batteries. */
static const char *family;

static void begin_family(const char *name, const char *type, const char *help)
{
	family = name;
	printf("# HELP gaugerd_%s %s\n# TYPE gaugerd_%s %s\n", name, help, name, type);
}

static void print_label(char before, const char *name, const char *text)
{
	printf("%c%s=\"", before, name);
	for (; *text; text++) {
		if (strchr("\\\"\n", *text))
			putchar('\\');
		putchar(*text == '\n' ? 'n' : *text);
	}
	putchar('"');
}

/* `labels` holds a name and a text for each, and ends with NULL. */
static void print_labelled(double number, const char *const *labels)
{
	printf("gaugerd_%s", family);
	for (size_t i = 0; labels[i]; i += 2)
		print_label(i ? ',' : '{', labels[i], labels[i + 1]);
	printf("%s " NUMBER_FORMAT "\n", labels[0] ? "}" : "", number);
}

#define SAMPLE(number, ...) print_labelled(number, (const char *const[]){ __VA_ARGS__, NULL })
#define OF(battery) "battery", node_text(battery, "name")
#define LABEL(battery, key) key, node_text(battery, key)

static void print_single(const char *name, double number, const char *help)
{
	begin_family(name, "gauge", help);
	SAMPLE(number, NULL);
}

static void print_readings(const struct node *batteries)
{
	FOREACH (metric, readings) {
		begin_family(metric->name, "gauge", metric->help);
		FOREACH_NODE (battery, batteries)
			if (report_is_running(battery) && node_get(battery, metric->key))
				SAMPLE(node_number(battery, metric->key) / metric->divisor,
				       OF(battery));
	}

	begin_family("battery_detail", "gauge", "Any other number that the chip reports.");
	FOREACH_NODE (battery, batteries)
		FOREACH_NODE (detail, node_get(battery, "details"))
			if (report_is_running(battery) &&
			    (detail->type == NODE_NUMBER || detail->type == NODE_FLAG))
				SAMPLE(detail->number, OF(battery), "detail", detail->name);
}

static void print_conditions(const struct node *batteries)
{
	begin_family("battery_up", "gauge", "Whether the chip is giving readings.");
	FOREACH_NODE (battery, batteries)
		SAMPLE(report_is_running(battery), OF(battery));

	begin_family("battery_info", "gauge", "What the battery is.");
	FOREACH_NODE (battery, batteries)
		SAMPLE(1, OF(battery), LABEL(battery, "chip"), LABEL(battery, "vendor"),
		       LABEL(battery, "model"), LABEL(battery, "serial"));

	begin_family("battery_state", "gauge", "What the chip and the battery are doing.");
	FOREACH_NODE (battery, batteries)
		SAMPLE(1, OF(battery), LABEL(battery, "status"), LABEL(battery, "state"),
		       LABEL(battery, "warning"));

	begin_family("battery_alarm", "gauge", "An alarm that is active.");
	FOREACH_NODE (battery, batteries)
		FOREACH_NODE (alarm, node_get(battery, "alarms"))
			SAMPLE(1, OF(battery), "alarm", alarm->text);

	begin_family("battery_events_total", "counter", "Counts since the daemon started.");
	FOREACH_NODE (battery, batteries)
		FOREACH_NODE (counter, node_get(battery, "counters"))
			SAMPLE(counter->number, OF(battery), "event", counter->name);
}

void status_print_prometheus(const struct node *report)
{
	print_single("up", report != NULL, "Whether the daemon answered.");
	if (!report)
		return;

	print_single("on_battery", node_number(report, "on_battery"),
		     "Whether the machine runs on its batteries.");
	print_single("action_pending", node_number(report, "action_pending"),
		     "Whether the critical action is about to run.");

	begin_family("mains_online", "gauge", "Whether the mains source is connected.");
	FOREACH_NODE (mains, node_get(report, "mains"))
		SAMPLE(node_number(mains, "online"), "mains", node_text(mains, "name"));

	print_conditions(node_get(report, "batteries"));
	print_readings(node_get(report, "batteries"));
}
