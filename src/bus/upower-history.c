#include "bus/upower-history.h"

#include <errno.h>

#include "base/cleanup.h"
#include "base/macros.h"
#include "battery/history-query.h"
#include "battery/statistics.h"
#include "bus/upower-device.h"

static int refuse(sd_bus_error *error, const char *message)
{
	return sd_bus_error_set_const(error, UPOWER_GENERAL_ERROR, message);
}

static int open_reply(sd_bus_message *call, const char *contents, sd_bus_message **reply)
{
	TRY(sd_bus_message_new_method_return(call, reply));
	return sd_bus_message_open_container(*reply, 'a', contents);
}

static int send_reply(sd_bus_message *reply)
{
	TRY(sd_bus_message_close_container(reply));
	return sd_bus_send(NULL, reply, NULL);
}

static int append_point(uint32_t time_s, double value, enum charge_state state, void *reply)
{
	return sd_bus_message_append(reply, "(udu)", time_s, value, (uint32_t)state);
}

int upower_on_get_history(sd_bus_message *call, void *userdata, sd_bus_error *error)
{
	AUTO(sd_bus_message_unrefp) sd_bus_message *reply = NULL;
	struct upower_device *device = userdata;
	uint32_t timespan_s, resolution;
	const char *type;

	if (!device->supply.has_history)
		return refuse(error, "this device keeps no history");

	TRY(sd_bus_message_read(call, "suu", &type, &timespan_s, &resolution));
	TRY(open_reply(call, "(udu)", &reply));

	struct history_source source = device->hooks->history(device);
	int r = history_query(&source, type, timespan_s, resolution, append_point, reply);

	if (r == -EINVAL)
		return refuse(error, "the type is charge, rate, voltage, time-full or time-empty");
	if (r == -ENODATA)
		return refuse(error, "this device has no history yet");
	return r < 0 ? r : send_reply(reply);
}

int upower_on_get_statistics(sd_bus_message *call, void *userdata, sd_bus_error *error)
{
	AUTO(sd_bus_message_unrefp) sd_bus_message *reply = NULL;
	struct upower_device *device = userdata;
	struct statistic statistics[STATISTICS_COUNT];
	const char *type;

	if (!device->supply.has_history)
		return refuse(error, "this device keeps no statistics");

	TRY(sd_bus_message_read(call, "s", &type));

	struct history_source source = device->hooks->history(device);
	int r = statistics_query(&source, type, statistics);

	if (r < 0)
		return r == -EINVAL ? refuse(error, "the type is charging or discharging") : r;

	TRY(open_reply(call, "(dd)", &reply));
	FOREACH (statistic, statistics)
		TRY(sd_bus_message_append(reply, "(dd)", statistic->value, statistic->accuracy));
	return send_reply(reply);
}
