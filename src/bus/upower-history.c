#include "bus/upower-history.h"

#include <errno.h>

#include "base/cleanup.h"
#include "base/clock.h"
#include "base/macros.h"
#include "battery/history-query.h"
#include "battery/statistics.h"
#include "bus/connection.h"
#include "bus/upower-device.h"

/* Anyone may ask, and a week is megabytes of work: 50000 samples a second, a million in a burst. */
#define SAMPLE_COST 20
#define QUERY_COST (100 * SAMPLE_COST)
#define CREDIT (20 * SECOND)
#define MOST_UNSENT_REPLIES 4

/* Stands between a query and the device's samples, and charges for each. */
struct meter {
	struct upower_device *device;
	struct history_source samples;
	sample_visitor visit;
	void *context;
};

static int charge_for_sample(const struct sample *sample, void *context)
{
	struct meter *meter = context;

	meter->device->history_paid_until += SAMPLE_COST;
	return meter->visit(sample, meter->context);
}

static int walk_metered(void *keeper, sample_visitor visit, void *context)
{
	struct meter *meter = keeper;

	meter->visit = visit;
	meter->context = context;
	return meter->samples.walk(meter->samples.keeper, charge_for_sample, meter);
}

static int open_source(struct meter *meter, sd_bus_message *call, sd_bus_error *error,
		       struct history_source *ret)
{
	struct upower_device *device = meter->device;
	usec_t now = clock_now();

	if (device->history_paid_until > now + CREDIT ||
	    connection_has_backlog(sd_bus_message_get_bus(call), MOST_UNSENT_REPLIES))
		return sd_bus_error_set_const(
			error, SD_BUS_ERROR_LIMITS_EXCEEDED,
			"the history is asked for too often; try again later");

	device->history_paid_until = MAX(device->history_paid_until, now) + QUERY_COST;
	meter->samples = device->hooks->history(device);
	*ret = (struct history_source){ walk_metered, meter, meter->samples.present };
	return 0;
}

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
	struct meter meter = { .device = device };
	struct history_source source;
	uint32_t timespan_s, resolution;
	const char *type;

	if (!device->supply.has_history)
		return refuse(error, "this device keeps no history");

	TRY(sd_bus_message_read(call, "suu", &type, &timespan_s, &resolution));
	TRY(open_source(&meter, call, error, &source));
	TRY(open_reply(call, "(udu)", &reply));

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
	struct meter meter = { .device = device };
	struct history_source source;
	const char *type;

	if (!device->supply.has_history)
		return refuse(error, "this device keeps no statistics");

	TRY(sd_bus_message_read(call, "s", &type));
	TRY(open_source(&meter, call, error, &source));

	int r = statistics_query(&source, type, statistics);

	if (r < 0)
		return r == -EINVAL ? refuse(error, "the type is charging or discharging") : r;

	TRY(open_reply(call, "(dd)", &reply));
	FOREACH (statistic, statistics)
		TRY(sd_bus_message_append(reply, "(dd)", statistic->value, statistic->accuracy));
	return send_reply(reply);
}
