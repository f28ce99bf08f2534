#include "bus/gauger.h"

#include <errno.h>

#include "base/cleanup.h"
#include "base/log.h"
#include "base/text.h"
#include "bus/names.h"
#include "bus/properties.h"

#define POLICY_ADVICE "run as root, with gaugerd's bus policy installed (make install does that)"

static int reply_with_diagnostics(sd_bus_error *error, const struct diagnostics *diagnostics)
{
	AUTO_FREE char *text = NULL;
	size_t size;
	FILE *stream = open_memstream(&text, &size);
	if (!stream)
		return -ENOMEM;

	for (size_t i = 0; i < diagnostics->count; i++)
		fprintf(stream, "%s%s", i ? "\n" : "", diagnostics->items[i].text);
	if (fclose(stream) != 0)
		return -ENOMEM;
	return sd_bus_error_set(error, GAUGER_ERROR_CONFIG, text);
}

static int on_reload(sd_bus_message *call, void *userdata, sd_bus_error *error)
{
	AUTO(diagnostics_clear) struct diagnostics diagnostics = { 0 };
	struct gauger *gauger = userdata;
	int r = gauger->hooks->reload(gauger, &diagnostics);

	if (r < 0)
		return diagnostics.count ? reply_with_diagnostics(error, &diagnostics) : r;
	return sd_bus_reply_method_return(call, NULL);
}

static int on_cancel_action(sd_bus_message *call, void *userdata, sd_bus_error *error UNUSED)
{
	struct gauger *gauger = userdata;

	return sd_bus_reply_method_return(call, "b", gauger->hooks->cancel_action(gauger));
}

#define PROPERTY(name, signature) PLAIN_PROPERTY(struct gauger_properties, name, signature)

/* sd-bus keeps a method for root, and for our own user, unless it is marked unprivileged. */
static const sd_bus_vtable vtable[] = {
	SD_BUS_VTABLE_START(0),
	SD_BUS_METHOD("Reload", NULL, NULL, on_reload, 0),
	SD_BUS_METHOD_WITH_ARGS("CancelAction", SD_BUS_NO_ARGS, SD_BUS_RESULT("b", was_pending),
				on_cancel_action, 0),
	PROPERTY(Version, "s"),
	PROPERTY(UPowerName, "s"),
	PROPERTY(ActionPending, "b"),
	SD_BUS_VTABLE_END,
};

static void update(struct gauger *gauger, const char *upower_name, bool action_pending)
{
	struct gauger_properties after = { PACKAGE_VERSION, upower_name, action_pending };
	struct changes changes = { 0 };

	changes_find(&changes, vtable, &gauger->properties, &after);
	gauger->properties = after;
	changes_emit(&changes, gauger->bus, GAUGER_PATH, GAUGER_NAME);
}

void gauger_set_action_pending(struct gauger *gauger, bool pending)
{
	update(gauger, gauger->properties.UPowerName, pending);
}

static void set_upower_name(struct gauger *gauger, const char *state)
{
	update(gauger, state, gauger->properties.ActionPending);
}

static int on_name_acquired(sd_bus_message *signal, void *userdata, sd_bus_error *error UNUSED)
{
	struct gauger *gauger = userdata;
	const char *name;

	/* The match does not check this, and anyone may address a signal to us. */
	if (!text_equal(sd_bus_message_get_sender(signal), "org.freedesktop.DBus"))
		return 0;

	TRY(sd_bus_message_read(signal, "s", &name));
	if (text_equal(name, UPOWER_NAME) && text_equal(gauger->properties.UPowerName, "queued")) {
		log_info("now serving " UPOWER_NAME);
		set_upower_name(gauger, "owned");
	}
	return 0;
}

/* Whether upower.service is an alias of our unit, which is to say that the unit is enabled. */
static bool stands_in_for_upowerd(sd_bus *bus)
{
	AUTO(sd_bus_message_unrefp) sd_bus_message *reply = NULL;
	const char *unit;

	return sd_bus_call_method(bus, SYSTEMD_NAME, SYSTEMD_PATH, SYSTEMD_NAME ".Manager",
				  "GetUnit", NULL, &reply, "s", "upower.service") >= 0 &&
	       sd_bus_message_read(reply, "o", &unit) > 0 && text_equal(unit, UNIT_PATH);
}

/*
 * If the unit is enabled while both daemons run, systemd may lose track of upowerd, and then no
 * systemctl command can stop it. It quits by itself when its name is taken.
 */
static int request_upower_name(sd_bus *bus)
{
	int r = sd_bus_request_name(bus, UPOWER_NAME, SD_BUS_NAME_QUEUE);

	if (r != 0 || !stands_in_for_upowerd(bus))
		return r;
	return sd_bus_request_name(bus, UPOWER_NAME,
				   SD_BUS_NAME_QUEUE | SD_BUS_NAME_REPLACE_EXISTING);
}

void gauger_want_upower_name(struct gauger *gauger, bool wanted)
{
	if (wanted && gauger->wants_upower_name)
		return;

	gauger->wants_upower_name = wanted;
	if (!wanted) {
		sd_bus_release_name(gauger->bus, UPOWER_NAME);
		set_upower_name(gauger, "disabled");
		return;
	}

	int r = request_upower_name(gauger->bus);
	if (r < 0) {
		log_error("cannot ask for the name " UPOWER_NAME " (%s); " POLICY_ADVICE,
			  strerror(-r));
		gauger->wants_upower_name = false;
		return;
	}
	if (r == 0)
		log_warning("upowerd holds " UPOWER_NAME ", so desktops do not see these batteries "
			    "yet; to switch, run: systemctl stop upower; systemctl enable gaugerd; "
			    "systemctl restart gaugerd");
	set_upower_name(gauger, r > 0 ? "owned" : "queued");
}

static int add_objects(struct gauger *gauger)
{
	TRY(sd_bus_add_object_vtable(gauger->bus, &gauger->object, GAUGER_PATH, GAUGER_NAME, vtable,
				     gauger));
	TRY(sd_bus_add_object_manager(gauger->bus, &gauger->object_manager, GAUGER_PATH));
	return sd_bus_match_signal_async(gauger->bus, &gauger->name_match, "org.freedesktop.DBus",
					 NULL, "org.freedesktop.DBus", "NameAcquired",
					 on_name_acquired, NULL, gauger);
}

int gauger_export(struct gauger *gauger, sd_bus *bus, const struct gauger_hooks *hooks)
{
	gauger->properties = (struct gauger_properties){ PACKAGE_VERSION, "pending", false };
	gauger->hooks = hooks;
	gauger->bus = bus;

	int r = add_objects(gauger);
	if (r < 0)
		return log_errno(r, "cannot export " GAUGER_PATH);

	r = sd_bus_request_name(bus, GAUGER_NAME, 0);
	if (r == -EEXIST)
		log_error("another gaugerd is running on this bus; stop it first");
	else if (r < 0)
		log_error("cannot take the name " GAUGER_NAME " (%s); " POLICY_ADVICE,
			  strerror(-r));
	return r;
}

void gauger_unexport(struct gauger *gauger)
{
	gauger->name_match = sd_bus_slot_unref(gauger->name_match);
	gauger->object_manager = sd_bus_slot_unref(gauger->object_manager);
	gauger->object = sd_bus_slot_unref(gauger->object);
}
