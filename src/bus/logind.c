#include "bus/logind.h"

#include <fcntl.h>

#include "base/cleanup.h"
#include "base/log.h"
#include "base/text.h"
#include "bus/connection.h"
#include "bus/names.h"

#define LOGIND_NAME "org.freedesktop.login1"
#define LOGIND_PATH "/org/freedesktop/login1"
#define LOGIND_INTERFACE LOGIND_NAME ".Manager"
#define SKIP_INHIBITORS UINT64_C(16)

/* Replaces any call in the slot. A late answer is not a refusal, so there is no time-out. */
static int call(struct logind *logind, sd_bus_slot **slot, const char *method,
		sd_bus_message_handler_t on_reply, void *userdata, const char *types, ...)
{
	AUTO(sd_bus_message_unrefp) sd_bus_message *message = NULL;
	va_list arguments;

	*slot = sd_bus_slot_unref(*slot);
	TRY(sd_bus_message_new_method_call(logind->bus, &message, LOGIND_NAME, LOGIND_PATH,
					   LOGIND_INTERFACE, method));
	va_start(arguments, types);
	int r = sd_bus_message_appendv(message, types, arguments);
	va_end(arguments);

	return r < 0 ? r
		     : sd_bus_call_async(logind->bus, slot, message, on_reply, userdata,
					 UINT64_MAX);
}

static void release(struct inhibitor *inhibitor)
{
	inhibitor->call = sd_bus_slot_unref(inhibitor->call);
	closep(&inhibitor->fd);
}

static int on_inhibitor(sd_bus_message *reply, void *userdata, sd_bus_error *error UNUSED)
{
	struct inhibitor *inhibitor = userdata;
	int fd;

	release(inhibitor);
	if (!sd_bus_message_is_method_error(reply, NULL) &&
	    sd_bus_message_read(reply, "h", &fd) > 0)
		inhibitor->fd = fcntl(fd, F_DUPFD_CLOEXEC, 3);
	return 0;
}

static int on_delay_inhibitor(sd_bus_message *reply, void *userdata, sd_bus_error *error)
{
	struct logind *logind = userdata;
	const sd_bus_error *refusal = sd_bus_message_get_error(reply);

	if (refusal && !logind->absence_reported)
		log_warning("logind is not available (%s), so gaugerd cannot shut down on an empty "
			    "battery or save before sleep; start systemd-logind",
			    refusal->name);
	logind->absence_reported = refusal != NULL;
	if (!refusal && logind->action_unheard) {
		logind->action_unheard = false;
		logind->hooks->action_failed(logind);
	}
	return on_inhibitor(reply, &logind->delay, error);
}

static void delay_sleep(struct logind *logind)
{
	call(logind, &logind->delay.call, "Inhibit", on_delay_inhibitor, logind, "ssss", "sleep",
	     "gaugerd", "Save the fuel gauges' state", "delay");
}

static int on_ability(sd_bus_message *reply, void *userdata, sd_bus_error *error UNUSED)
{
	struct ability *ability = userdata;
	const char *answer;

	ability->available = !sd_bus_message_is_method_error(reply, NULL) &&
			     sd_bus_message_read(reply, "s", &answer) > 0 &&
			     text_equal(answer, "yes");
	ability->logind->hooks->abilities_changed(ability->logind);
	return 0;
}

/* Powering off is the last resort, and is tried whatever logind says of it. */
static void ask_abilities(struct logind *logind)
{
	for (enum critical_action action = ACTION_POWEROFF + 1; action < ACTION_NONE; action++) {
		struct ability *ability = &logind->abilities[action];
		char method[32];

		ability->logind = logind;
		TEXT_SET(method, "Can%s", action_bus_name(action));
		call(logind, &ability->call, method, on_ability, ability, "");
	}
}

static int on_prepare_for_sleep(sd_bus_message *signal, void *userdata, sd_bus_error *error UNUSED)
{
	struct logind *logind = userdata;
	int sleeping;

	/* The bus checks the sender of a broadcast only, and anyone may address a signal to us. */
	if (sd_bus_message_get_destination(signal))
		return 0;

	TRY(sd_bus_message_read(signal, "b", &sleeping));
	if (sleeping) {
		logind->hooks->before_sleep(logind);
	} else {
		delay_sleep(logind);
		logind->hooks->after_sleep(logind);
	}
	return 0;
}

static int on_owner_changed(sd_bus_message *signal, void *userdata, sd_bus_error *error UNUSED)
{
	const char *name, *old_owner, *new_owner;

	TRY(sd_bus_message_read(signal, "sss", &name, &old_owner, &new_owner));
	if (new_owner[0]) {
		delay_sleep(userdata);
		ask_abilities(userdata);
	}
	return 0;
}

int logind_connect(struct logind *logind, sd_event *event, const struct logind_hooks *hooks)
{
	*logind = (struct logind){ .hooks = hooks, .delay.fd = -1, .block.fd = -1 };

	TRY(connection_open(event, &logind->bus));
	TRY(sd_bus_match_signal_async(logind->bus, &logind->sleep_match, LOGIND_NAME, LOGIND_PATH,
				      LOGIND_INTERFACE, "PrepareForSleep", on_prepare_for_sleep,
				      NULL, logind));
	TRY(sd_bus_add_match_async(logind->bus, &logind->owner_match,
				   "type='signal',sender='org.freedesktop.DBus',"
				   "member='NameOwnerChanged',arg0='" LOGIND_NAME "'",
				   on_owner_changed, NULL, logind));
	delay_sleep(logind);
	ask_abilities(logind);
	return 0;
}

void logind_disconnect(struct logind *logind)
{
	if (!logind->bus)
		return;

	release(&logind->delay);
	release(&logind->block);
	FOREACH (ability, logind->abilities)
		sd_bus_slot_unref(ability->call);
	sd_bus_slot_unref(logind->action_call);
	sd_bus_slot_unref(logind->sleep_match);
	sd_bus_slot_unref(logind->owner_match);
	sd_bus_close_unref(logind->bus);
	*logind = (struct logind){ 0 };
}

void logind_allow_sleep(struct logind *logind)
{
	release(&logind->delay);
}

void logind_block_sleep(struct logind *logind, bool block)
{
	release(&logind->block);
	if (!block)
		return;

	call(logind, &logind->block.call, "Inhibit", on_inhibitor, &logind->block, "ssss", "sleep",
	     "gaugerd", "The battery is empty", "block");
	ask_abilities(logind);
}

enum critical_action logind_choose_action(const struct logind *logind, enum critical_action wanted)
{
	while (wanted != ACTION_NONE && wanted != ACTION_POWEROFF &&
	       !logind->abilities[wanted].available)
		wanted--;
	return wanted;
}

static int on_action_reply(sd_bus_message *reply, void *userdata, sd_bus_error *error UNUSED)
{
	struct logind *logind = userdata;
	const sd_bus_error *refusal = sd_bus_message_get_error(reply);
	const char *name = action_bus_name(logind->action);
	char method[32];

	if (!refusal)
		return 0;

	if (sd_bus_error_has_name(refusal, SD_BUS_ERROR_SERVICE_UNKNOWN)) {
		logind->action_unheard = true;
	} else if (!logind->forcing) {
		log_error("logind refused %s: %s", name, refusal->message ?: refusal->name);
		logind->forcing = true;
		TEXT_SET(method, "%sWithFlags", name);
		call(logind, &logind->action_call, method, on_action_reply, logind, "t",
		     SKIP_INHIBITORS);
	} else if (logind->action != ACTION_POWEROFF) {
		logind_act(logind, logind->action - 1);
	} else {
		logind->hooks->action_failed(logind);
	}
	return 0;
}

void logind_act(struct logind *logind, enum critical_action wanted)
{
	logind->action = logind_choose_action(logind, wanted);
	logind->forcing = false;

	const char *name = action_bus_name(logind->action);

	log_warning("asking logind for %s", name);
	if (call(logind, &logind->action_call, name, on_action_reply, logind, "b", false) < 0)
		logind->hooks->action_failed(logind);
}
