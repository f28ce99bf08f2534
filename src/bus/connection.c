#include "bus/connection.h"

#include "base/macros.h"

#define LONGEST_BACKLOG 256

bool connection_has_backlog(sd_bus *bus, unsigned messages)
{
	uint64_t queued = 0;

	sd_bus_get_n_queued_write(bus, &queued);
	return queued >= messages;
}

bool connection_is_jammed(sd_bus *bus)
{
	return connection_has_backlog(bus, LONGEST_BACKLOG);
}

static int drop_if_jammed(sd_bus_message *message, void *userdata UNUSED,
			  sd_bus_error *error UNUSED)
{
	return sd_bus_message_is_method_call(message, NULL, NULL) > 0 &&
	       connection_is_jammed(sd_bus_message_get_bus(message));
}

int connection_open(sd_event *event, sd_bus **ret)
{
	TRY(sd_bus_open_system(ret));
	TRY(sd_bus_attach_event(*ret, event, SD_EVENT_PRIORITY_NORMAL));
	TRY(sd_bus_set_exit_on_disconnect(*ret, true));

	/* That would wait for a backlog to clear, before anything is saved. */
	TRY(sd_bus_set_close_on_exit(*ret, false));
	return sd_bus_add_filter(*ret, NULL, drop_if_jammed, NULL);
}
