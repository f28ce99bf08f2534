#include "bus/upower.h"

#include "base/cleanup.h"
#include "base/text.h"
#include "bus/properties.h"

/* The UPower release whose interface is offered whole; some clients choose their calls by it. */
#define UPOWER_VERSION "0.99.20"

static int on_enumerate_devices(sd_bus_message *call, void *userdata, sd_bus_error *error UNUSED)
{
	AUTO(sd_bus_message_unrefp) sd_bus_message *reply = NULL;
	const struct upower *upower = userdata;

	TRY(sd_bus_message_new_method_return(call, &reply));
	TRY(sd_bus_message_open_container(reply, 'a', "o"));
	LIST_FOREACH (device, upower->devices)
		TRY(sd_bus_message_append(reply, "o", device->path));
	TRY(sd_bus_message_close_container(reply));
	return sd_bus_send(NULL, reply, NULL);
}

static int on_enumerate_backlights(sd_bus_message *call, void *userdata UNUSED,
				   sd_bus_error *error UNUSED)
{
	return sd_bus_reply_method_return(call, "ao", 0);
}

static int on_get_display_device(sd_bus_message *call, void *userdata UNUSED,
				 sd_bus_error *error UNUSED)
{
	return sd_bus_reply_method_return(call, "o", UPOWER_DISPLAY_PATH);
}

static int on_get_critical_action(sd_bus_message *call, void *userdata, sd_bus_error *error UNUSED)
{
	const struct upower *upower = userdata;

	return sd_bus_reply_method_return(call, "s", action_bus_name(upower->critical_action));
}

#define PROPERTY(name, signature) PLAIN_PROPERTY(struct upower_properties, name, signature)

static const sd_bus_vtable vtable[] = {
	SD_BUS_VTABLE_START(0),
	SD_BUS_METHOD_WITH_ARGS("EnumerateDevices", SD_BUS_NO_ARGS, SD_BUS_RESULT("ao", devices),
				on_enumerate_devices, SD_BUS_VTABLE_UNPRIVILEGED),
	SD_BUS_METHOD_WITH_ARGS("EnumerateKbdBacklights", SD_BUS_NO_ARGS,
				SD_BUS_RESULT("ao", devices), on_enumerate_backlights,
				SD_BUS_VTABLE_UNPRIVILEGED),
	SD_BUS_METHOD_WITH_ARGS("GetDisplayDevice", SD_BUS_NO_ARGS, SD_BUS_RESULT("o", device),
				on_get_display_device, SD_BUS_VTABLE_UNPRIVILEGED),
	SD_BUS_METHOD_WITH_ARGS("GetCriticalAction", SD_BUS_NO_ARGS, SD_BUS_RESULT("s", action),
				on_get_critical_action, SD_BUS_VTABLE_UNPRIVILEGED),
	SD_BUS_SIGNAL_WITH_ARGS("DeviceAdded", SD_BUS_ARGS("o", device), 0),
	SD_BUS_SIGNAL_WITH_ARGS("DeviceRemoved", SD_BUS_ARGS("o", device), 0),
	PROPERTY(DaemonVersion, "s"),
	PROPERTY(OnBattery, "b"),
	PROPERTY(LidIsClosed, "b"),
	PROPERTY(LidIsPresent, "b"),
	SD_BUS_VTABLE_END,
};

static void refresh_all(struct upower_device *display)
{
	const struct upower *upower = CONTAINER_OF(display, struct upower, display);

	LIST_FOREACH (device, upower->devices)
		if (device->hooks && device->hooks->refresh)
			device->hooks->refresh(device);
}

int upower_export(struct upower *upower, sd_bus *bus, const struct supply *display)
{
	static const struct upower_device_hooks display_hooks = { .refresh = refresh_all };

	upower->bus = bus;
	upower->properties.DaemonVersion = UPOWER_VERSION;
	upower->display.hooks = &display_hooks;
	TEXT_SET(upower->display.path, UPOWER_DISPLAY_PATH);

	TRY(upower_device_export(&upower->display, bus, display));
	return sd_bus_add_object_vtable(bus, &upower->slot, UPOWER_PATH, UPOWER_NAME, vtable,
					upower);
}

void upower_unexport(struct upower *upower)
{
	upower->display.slot = sd_bus_slot_unref(upower->display.slot);
	upower->slot = sd_bus_slot_unref(upower->slot);
}

static const char *path_prefix(enum supply_kind kind)
{
	return kind == KIND_LINE_POWER ? UPOWER_DEVICES_PATH "line_power_"
				       : UPOWER_DEVICES_PATH "battery_";
}

int upower_publish(struct upower *upower, struct upower_device *device, const struct supply *supply)
{
	if (upower_device_is_exported(device)) {
		upower_device_update(device, supply);
		return 0;
	}

	object_path(device->path, path_prefix(supply->kind), supply->name);
	TRY(upower_device_export(device, upower->bus, supply));
	LIST_APPEND(upower->devices, device);
	sd_bus_emit_signal(upower->bus, UPOWER_PATH, UPOWER_NAME, "DeviceAdded", "o", device->path);
	return 0;
}

void upower_withdraw(struct upower *upower, struct upower_device *device)
{
	if (!upower_device_is_exported(device))
		return;

	LIST_REMOVE(upower->devices, device);
	device->slot = sd_bus_slot_unref(device->slot);
	sd_bus_emit_signal(upower->bus, UPOWER_PATH, UPOWER_NAME, "DeviceRemoved", "o",
			   device->path);
}

void upower_set_on_battery(struct upower *upower, bool on_battery)
{
	if (upower->properties.OnBattery == on_battery)
		return;

	upower->properties.OnBattery = on_battery;
	sd_bus_emit_properties_changed(upower->bus, UPOWER_PATH, UPOWER_NAME, "OnBattery", NULL);
}
