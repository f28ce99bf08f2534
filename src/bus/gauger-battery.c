#include "bus/gauger-battery.h"

#include "base/text.h"
#include "bus/gauger-methods.h"
#include "bus/properties.h"

const char *gauge_status_name(enum gauge_status status)
{
	static const char *const names[] = {
		[STATUS_STARTING] = "starting",
		[STATUS_RUNNING] = "running",
		[STATUS_SILENT] = "silent",
		[STATUS_ABSENT] = "absent",
		[STATUS_NEEDS_PROFILE] = "needs-profile",
		[STATUS_FAULT] = "fault",
	};

	return names[status];
}

#define GETTER(name)                                                                               \
	static int name(sd_bus *bus UNUSED, const char *path UNUSED, const char *interface UNUSED, \
			const char *property UNUSED, sd_bus_message *reply, void *userdata,        \
			sd_bus_error *error UNUSED)

GETTER(get_alarms)
{
	const struct gauger_battery *object = userdata;

	TRY(sd_bus_message_open_container(reply, 'a', "s"));
	for (enum alarm alarm = 0; alarm < ALARM_COUNT; alarm++)
		if (object->report.alarms & BIT(alarm))
			TRY(sd_bus_message_append(reply, "s", alarm_name(alarm)));
	return sd_bus_message_close_container(reply);
}

GETTER(get_notices)
{
	const struct gauger_battery *object = userdata;

	TRY(sd_bus_message_open_container(reply, 'a', "s"));
	for (enum notice notice = 0; notice < NOTICE_COUNT; notice++)
		if (object->report.notices[notice][0])
			TRY(sd_bus_message_append(reply, "s", object->report.notices[notice]));
	return sd_bus_message_close_container(reply);
}

static int append_detail(sd_bus_message *reply, const struct detail *detail)
{
	switch (detail->type) {
	case DETAIL_INTEGER:
		return sd_bus_message_append(reply, "{sv}", detail->name, "x", detail->number);
	case DETAIL_MICRO:
		return sd_bus_message_append(reply, "{sv}", detail->name, "d",
					     (double)detail->number / UNIT);
	case DETAIL_FLAG:
		return sd_bus_message_append(reply, "{sv}", detail->name, "b", detail->number != 0);
	default:
		return sd_bus_message_append(reply, "{sv}", detail->name, "s", detail->text);
	}
}

GETTER(get_details)
{
	const struct details *details = &((struct gauger_battery *)userdata)->chip->details;

	TRY(sd_bus_message_open_container(reply, 'a', "{sv}"));
	for (unsigned i = 0; i < details->count; i++)
		TRY(append_detail(reply, &details->items[i]));
	return sd_bus_message_close_container(reply);
}

GETTER(get_counters)
{
	static const char *const names[COUNTER_COUNT] = {
		[COUNTER_TRANSFERS] = "transfers",
		[COUNTER_RETRIES] = "retries",
		[COUNTER_CRC_ERRORS] = "crc-errors",
		[COUNTER_POLLS] = "polls",
		[COUNTER_FAILED_POLLS] = "failed-polls",
		[COUNTER_DROPPED_READINGS] = "dropped-readings",
		[COUNTER_RESETS] = "resets",
		[COUNTER_INTERRUPTS] = "interrupts",
		[COUNTER_SAVES] = "saves",
	};
	const struct gauger_battery *object = userdata;

	TRY(sd_bus_message_open_container(reply, 'a', "{st}"));
	for (enum counter counter = 0; counter < COUNTER_COUNT; counter++)
		TRY(sd_bus_message_append(reply, "{st}", names[counter],
					  object->chip->counters[counter]));
	return sd_bus_message_close_container(reply);
}

#define PROPERTY(name, signature) PLAIN_PROPERTY(struct gauger_battery_properties, name, signature)

static const sd_bus_vtable vtable[] = {
	SD_BUS_VTABLE_START(0),
	SD_BUS_METHOD("Recalibrate", NULL, NULL, gauger_on_recalibrate, 0),
	SD_BUS_METHOD_WITH_ARGS("RecalibrateFrom", SD_BUS_ARGS("s", source), SD_BUS_NO_RESULT,
				gauger_on_recalibrate, 0),
	SD_BUS_METHOD("Save", NULL, NULL, gauger_on_save, 0),
	SD_BUS_METHOD("Forget", NULL, NULL, gauger_on_forget, 0),
	SD_BUS_METHOD("ForgetLearned", NULL, NULL, gauger_on_forget_learned, 0),
	SD_BUS_METHOD("Calibrate", NULL, NULL, gauger_on_calibrate, 0),
	SD_BUS_METHOD("CancelCalibration", NULL, NULL, gauger_on_cancel_calibration, 0),
	SD_BUS_METHOD_WITH_ARGS("ReadRegisters", SD_BUS_NO_ARGS,
				SD_BUS_RESULT("a(syqss)", registers), gauger_on_read_registers, 0),
	SD_BUS_SIGNAL_WITH_ARGS("Alarm", SD_BUS_ARGS("s", name, "b", active), 0),
	PROPERTY(Name, "s"),
	PROPERTY(Chip, "s"),
	PROPERTY(Bus, "s"),
	PROPERTY(Address, "q"),
	PROPERTY(Device, "o"),
	PROPERTY(Status, "s"),
	PROPERTY(StatusDetail, "s"),
	PROPERTY(Current, "d"),
	PROPERTY(CurrentIsMeasured, "b"),
	SD_BUS_PROPERTY("Alarms", "as", get_alarms, 0, SD_BUS_VTABLE_PROPERTY_EMITS_CHANGE),
	SD_BUS_PROPERTY("Notices", "as", get_notices, 0, SD_BUS_VTABLE_PROPERTY_EMITS_CHANGE),
	SD_BUS_PROPERTY("Details", "a{sv}", get_details, 0, SD_BUS_VTABLE_PROPERTY_EMITS_CHANGE),
	SD_BUS_PROPERTY("Counters", "a{st}", get_counters, 0, 0),
	SD_BUS_VTABLE_END,
};

static struct gauger_battery_properties properties_of(const struct chip *chip, const char *bus_name,
						      const struct gauge_report *report)
{
	return (struct gauger_battery_properties){
		.Name = chip->config->name,
		.Chip = chip_type_name(chip->config->chip),
		.Bus = bus_name,
		.Address = chip->config->address,
		.Device = report->device_path ?: "/",
		.Status = gauge_status_name(report->status),
		.StatusDetail = report->detail,
		.Current = (double)report->current_ua / UNIT,
		.CurrentIsMeasured = report->current_is_measured,
	};
}

/* The node that was last opened, or else the bus as it is configured. */
static const char *bus_name_of(const struct chip *chip)
{
	return chip->device.path[0] ? chip->device.path : chip->config->bus;
}

static void hold(struct gauger_battery *object, struct chip *chip,
		 const struct gauge_report *report)
{
	object->chip = chip;
	object->report = *report;
	TEXT_SET(object->bus_name, "%s", bus_name_of(chip));
	object->properties = properties_of(chip, object->bus_name, &object->report);
}

int gauger_battery_export(struct gauger_battery *object, sd_bus *bus, struct chip *chip,
			  const struct gauger_battery_hooks *hooks)
{
	object->hooks = hooks;
	object_path(object->path, GAUGER_BATTERIES_PATH, chip->config->name);
	hold(object, chip, &(struct gauge_report){ .status = STATUS_STARTING });

	TRY(sd_bus_add_object_vtable(bus, &object->slot, object->path, GAUGER_BATTERY_INTERFACE,
				     vtable, object));
	return sd_bus_emit_object_added(bus, object->path);
}

void gauger_battery_unexport(struct gauger_battery *object)
{
	gauger_battery_reply(object, "the battery is no longer served");
	if (object->slot)
		sd_bus_emit_object_removed(sd_bus_slot_get_bus(object->slot), object->path);
	object->slot = sd_bus_slot_unref(object->slot);
}

static bool notices_differ(const struct gauge_report *a, const struct gauge_report *b)
{
	for (enum notice notice = 0; notice < NOTICE_COUNT; notice++)
		if (!text_equal(a->notices[notice], b->notices[notice]))
			return true;
	return false;
}

void gauger_battery_update(struct gauger_battery *object, struct chip *chip,
			   const struct gauge_report *report)
{
	struct gauger_battery_properties after = properties_of(chip, bus_name_of(chip), report);
	uint32_t toggled = report->alarms ^ object->report.alarms;
	sd_bus *bus = sd_bus_slot_get_bus(object->slot);
	struct changes changes = { 0 };

	changes_find(&changes, vtable, &object->properties, &after);
	if (toggled)
		changes_add(&changes, "Alarms");
	if (notices_differ(report, &object->report))
		changes_add(&changes, "Notices");
	if (chip->details.changed)
		changes_add(&changes, "Details");
	chip->details.changed = false;
	hold(object, chip, report);

	for (enum alarm alarm = 0; alarm < ALARM_COUNT; alarm++)
		if (toggled & BIT(alarm))
			sd_bus_emit_signal(bus, object->path, GAUGER_BATTERY_INTERFACE, "Alarm",
					   "sb", alarm_name(alarm),
					   (report->alarms & BIT(alarm)) != 0);
	changes_emit(&changes, bus, object->path, GAUGER_BATTERY_INTERFACE);
}

void gauger_battery_reply(struct gauger_battery *object, const char *problem)
{
	if (!object->call)
		return;

	if (problem)
		sd_bus_reply_method_errorf(object->call, GAUGER_ERROR_FAILED, "%s", problem);
	else
		sd_bus_reply_method_return(object->call, NULL);
	object->call = sd_bus_message_unref(object->call);
}
