#include "ctl/report.h"

#include "base/text.h"
#include "battery/supply.h"
#include "ctl/objects.h"

static const char *const states[] = {
	[STATE_UNKNOWN] = "unknown",
	[STATE_CHARGING] = "charging",
	[STATE_DISCHARGING] = "discharging",
	[STATE_EMPTY] = "empty",
	[STATE_FULL] = "fully-charged",
	[STATE_PENDING_CHARGE] = "pending-charge",
	[STATE_PENDING_DISCHARGE] = "pending-discharge",
};

static const char *const warnings[] = {
	[WARNING_UNKNOWN] = "none",	    [WARNING_NONE] = "none",
	[WARNING_UPS_DISCHARGING] = "none", [WARNING_LOW] = "low",
	[WARNING_CRITICAL] = "critical",    [WARNING_ACTION] = "action",
};

enum rule {
	AS_IS,
	UNLESS_BLANK, /* 0 or "" means unknown */
	UNLESS_NEGATIVE,
	AS_STATE,
	AS_WARNING,
};

/* A table ends with a row of zeros. */
struct fact {
	const char *key, *property;
	enum rule rule;
};

static const struct fact daemon_facts[] = {
	{ "version", "Version", AS_IS },
	{ "upower_name", "UPowerName", AS_IS },
	{ "action_pending", "ActionPending", AS_IS },
	{ 0 },
};

static const struct fact gauge_facts[] = {
	{ "name", "Name", AS_IS },
	{ "chip", "Chip", AS_IS },
	{ "bus", "Bus", AS_IS },
	{ "address", "Address", AS_IS },
	{ "status", "Status", AS_IS },
	{ "status_detail", "StatusDetail", UNLESS_BLANK },
	{ 0 },
};

/* All that the sum of the batteries has. */
static const struct fact charge_facts[] = {
	{ "percentage", "Percentage", AS_IS },
	{ "state", "State", AS_STATE },
	{ "warning", "WarningLevel", AS_WARNING },
	{ "time_to_empty", "TimeToEmpty", UNLESS_BLANK },
	{ "time_to_full", "TimeToFull", UNLESS_BLANK },
	{ "energy", "Energy", AS_IS },
	{ "energy_full", "EnergyFull", UNLESS_BLANK },
	{ "power", "EnergyRate", UNLESS_BLANK },
	{ 0 },
};

static const struct fact cell_facts[] = {
	{ "voltage", "Voltage", UNLESS_BLANK },
	{ "temperature", "Temperature", UNLESS_BLANK },
	{ "energy_design", "EnergyFullDesign", UNLESS_BLANK },
	{ "health", "Capacity", UNLESS_BLANK },
	{ "cycles", "ChargeCycles", UNLESS_NEGATIVE },
	{ "vendor", "Vendor", UNLESS_BLANK },
	{ "model", "Model", UNLESS_BLANK },
	{ "serial", "Serial", UNLESS_BLANK },
	{ "updated", "UpdateTime", UNLESS_BLANK },
	{ 0 },
};

static const struct fact chip_facts[] = {
	{ "current_is_measured", "CurrentIsMeasured", AS_IS },
	{ "alarms", "Alarms", AS_IS },
	{ "notices", "Notices", AS_IS },
	{ "details", "Details", AS_IS },
	{ "counters", "Counters", AS_IS },
	{ 0 },
};

static const struct fact mains_facts[] = {
	{ "name", "NativePath", AS_IS },
	{ "online", "Online", AS_IS },
	{ 0 },
};

static const char *word_for(const char *const *words, size_t count, double index)
{
	return words[index > 0 && index < count ? (size_t)index : 0];
}

const char *report_state_word(double state)
{
	return word_for(states, ARRAY_SIZE(states), state);
}

static struct node *translate(const struct node *object, const struct fact *fact)
{
	const struct node *property = node_get(object, fact->property);
	double number = node_number(object, fact->property);

	switch (fact->rule) {
	case AS_STATE:
		return node_new_text(report_state_word(number));
	case AS_WARNING:
		return node_new_text(word_for(warnings, ARRAY_SIZE(warnings), number));
	case UNLESS_BLANK:
		return node_copy(number != 0 || *node_text(object, fact->property) ? property
										   : NULL);
	case UNLESS_NEGATIVE:
		return node_copy(number >= 0 ? property : NULL);
	default:
		return node_copy(property);
	}
}

/* With no object, every fact is unknown. */
static struct node *add_facts(struct node *map, const struct node *object, const struct fact *facts)
{
	for (const struct fact *fact = facts; fact->key; fact++)
		node_set(map, fact->key, translate(object, fact));
	return map;
}

static struct node *describe_gauge(const struct node *gauge, const struct node *device)
{
	struct node *battery = add_facts(node_new(NODE_MAP), gauge, gauge_facts);

	add_facts(battery, device, charge_facts);
	add_facts(battery, device, cell_facts);

	/* A derived current of 0 means that there is no estimate. */
	bool known =
		node_number(gauge, "CurrentIsMeasured") != 0 || node_number(gauge, "Current") != 0;
	node_set(battery, "current",
		 node_copy(device && known ? node_get(gauge, "Current") : NULL));
	return add_facts(battery, gauge, chip_facts);
}

static struct node *describe_kernel_battery(const struct node *device)
{
	struct node *battery = node_new(NODE_MAP);

	node_set(battery, "name", node_new_text(node_text(device, "NativePath")));
	add_facts(battery, device, charge_facts);
	return add_facts(battery, device, cell_facts);
}

/* The bus lists objects in no fixed order. */
static void insert_by_name(struct node *list, struct node *item)
{
	struct node **link = &list->first;

	while (*link && strverscmp(node_text(*link, "name"), node_text(item, "name")) <= 0)
		link = &(*link)->next;
	item->next = *link;
	*link = item;
	if (!item->next)
		list->last = item;
}

struct node *report_new(const struct node *objects)
{
	const struct node *display = node_get(objects, UPOWER_DISPLAY_PATH);
	struct node *report = node_new(NODE_MAP);

	add_facts(report, node_get(objects, GAUGER_PATH), daemon_facts);
	node_set(report, "on_battery",
		 node_copy(node_get(node_get(objects, UPOWER_PATH), "OnBattery")));
	add_facts(node_set(report, "total", node_new(NODE_MAP)),
		  node_number(display, "IsPresent") != 0 ? display : NULL, charge_facts);

	struct node *batteries = node_set(report, "batteries", node_new(NODE_LIST));
	struct node *others = node_set(report, "kernel_batteries", node_new(NODE_LIST));
	struct node *mains = node_set(report, "mains", node_new(NODE_LIST));

	FOREACH_NODE (object, objects) {
		const struct node *device = node_get(objects, node_text(object, "Device"));

		if (object_is_battery(object))
			insert_by_name(batteries, describe_gauge(object, device));
		else if (node_number(object, "Type") == KIND_LINE_POWER)
			insert_by_name(mains, add_facts(node_new(NODE_MAP), object, mains_facts));
		else if (object != display && node_number(object, "IsPresent") != 0 &&
			 !node_find(objects, "Device", object->name))
			insert_by_name(others, describe_kernel_battery(object));
	}
	return report;
}

bool report_is_running(const struct node *battery)
{
	return !node_get(battery, "status") || text_equal(node_text(battery, "status"), "running");
}
