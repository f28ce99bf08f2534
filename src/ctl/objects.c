#include "ctl/objects.h"

#include <strings.h>

#include "base/text.h"
#include "ctl/command.h"
#include "ctl/terminal.h"
#include "hw/i2c-bus.h"

static int load_object(struct client *client, struct node *objects, const char *path,
		       const char *interface)
{
	struct node *properties;
	int r = daemon_call(client, path, PROPERTIES_INTERFACE, "GetAll", &properties, "s",
			    interface);

	if (r >= 0)
		node_set(objects, path, properties);

	/* A device may go between being listed and being read. */
	return sd_bus_error_has_name(&client->error, SD_BUS_ERROR_UNKNOWN_OBJECT) ? 0 : r;
}

int objects_load(struct client *client, struct node **ret)
{
	AUTO_NODE struct node *objects = node_new(NODE_MAP);
	AUTO_NODE struct node *managed = NULL;
	AUTO_NODE struct node *devices = NULL;

	TRY(daemon_call(client, GAUGER_PATH, BROKER_NAME ".ObjectManager", "GetManagedObjects",
			&managed, ""));
	uint64_t first_serial = client->serial;

	FOREACH_NODE (object, managed)
		if (object_is_battery(object))
			node_set(objects, object->name,
				 node_copy(node_get(object, GAUGER_BATTERY_INTERFACE)));

	TRY(daemon_call(client, UPOWER_PATH, UPOWER_NAME, "EnumerateDevices", &devices, ""));
	FOREACH_NODE (device, devices)
		TRY(load_object(client, objects, device->text, UPOWER_DEVICE_INTERFACE));
	TRY(load_object(client, objects, UPOWER_DISPLAY_PATH, UPOWER_DEVICE_INTERFACE));
	TRY(load_object(client, objects, UPOWER_PATH, UPOWER_NAME));
	TRY(load_object(client, objects, GAUGER_PATH, GAUGER_NAME));

	client->serial = first_serial;
	*ret = TAKE_POINTER(objects);
	return 0;
}

int objects_fetch(struct client *client, struct node **ret)
{
	TRY(client_explain(client, client_open(client)));
	return client_explain(client, objects_load(client, ret));
}

bool object_is_battery(const struct node *object)
{
	return text_after(object->name, GAUGER_BATTERIES_PATH);
}

int choose_battery(const struct node *names, const char *name)
{
	char known[PARAGRAPH_SIZE] = "";
	int count = 0;

	FOREACH_NODE (item, names) {
		if (name && strcasecmp(item->text, name) == 0)
			return count;
		JOIN(known, ", ", "%s", item->text);
		count++;
	}

	if (count == 0)
		return fail(FAILED, "no battery is configured; gaugerctl probe finds one");
	if (name)
		return fail(BAD_USAGE, "there is no battery '%s'; name one of these: %s", name,
			    known);
	return count == 1 ? 0 : fail(BAD_USAGE, "there are several batteries; name one: %s", known);
}

int objects_choose_battery(const struct node *objects, const char *name, const struct node **ret)
{
	AUTO_NODE struct node *names = node_new(NODE_LIST);

	FOREACH_NODE (object, objects)
		if (object_is_battery(object))
			node_append(names, node_new_text(node_text(object, "Name")));

	int chosen = choose_battery(names, name);
	TRY(chosen);
	*ret = node_find(objects, "Name", node_at(names, chosen)->text);
	return 0;
}

static bool battery_is_on_bus(const struct node *object, const char *bus)
{
	char ours[I2C_BUS_SIZE], theirs[I2C_BUS_SIZE];

	return object_is_battery(object) && i2c_bus_path(bus, ours) >= 0 &&
	       i2c_bus_path(node_text(object, "Bus"), theirs) >= 0 && text_equal(ours, theirs);
}

const struct node *objects_battery_at(const struct node *objects, const char *bus, unsigned address)
{
	FOREACH_NODE (object, objects)
		if (battery_is_on_bus(object, bus) && node_number(object, "Address") == address)
			return object;
	return NULL;
}

int command_battery(const char *name, const char *method, const char *argument, const char *done)
{
	AUTO_CLIENT struct client client = { 0 };
	AUTO_NODE struct node *objects = NULL;
	const struct node *battery;

	TRY(objects_fetch(&client, &objects));
	TRY(objects_choose_battery(objects, name, &battery));
	TRY(client_explain(&client, daemon_call(&client, battery->name, GAUGER_BATTERY_INTERFACE,
						method, NULL, argument ? "s" : "", argument)));
	print_paragraph(stdout, "", "%s: %s", node_text(battery, "Name"), done);
	return 0;
}
