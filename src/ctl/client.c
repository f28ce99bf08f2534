#include "ctl/client.h"

#include <errno.h>

#include "base/text.h"
#include "ctl/command.h"
#include "ctl/takeover.h"
#include "ctl/terminal.h"

int client_open(struct client *client)
{
	return sd_bus_open_system(&client->bus);
}

void client_close(struct client *client)
{
	client->bus = sd_bus_close_unref(client->bus);
	sd_bus_error_free(&client->error);
}

int client_call(struct client *client, const char *destination, const char *path,
		const char *interface, const char *method, struct node **ret, const char *types,
		...)
{
	AUTO(sd_bus_message_unrefp) sd_bus_message *call = NULL;
	AUTO(sd_bus_message_unrefp) sd_bus_message *reply = NULL;
	AUTO_NODE struct node *results = NULL;
	va_list arguments;

	sd_bus_error_free(&client->error);
	TRY(sd_bus_message_new_method_call(client->bus, &call, destination, path, interface,
					   method));
	TRY(sd_bus_message_set_auto_start(call, false));

	va_start(arguments, types);
	int r = sd_bus_message_appendv(call, types, arguments);
	va_end(arguments);
	TRY(r);

	TRY(sd_bus_call(client->bus, call, 0, &client->error, &reply));
	TRY(sd_bus_message_get_cookie(reply, &client->serial));
	TRY(node_read(reply, &results));
	if (ret)
		*ret = node_copy(results->first);
	return 0;
}

pid_t client_owner_pid(struct client *client, const char *name)
{
	AUTO_NODE struct node *pid = NULL;

	if (client_call(client, BROKER_NAME, BROKER_PATH, BROKER_NAME, "GetConnectionUnixProcessID",
			&pid, "s", name) < 0)
		return 0;
	return (pid_t)pid->number;
}

bool client_lacks_daemon(const struct client *client)
{
	return sd_bus_error_has_names(&client->error, SD_BUS_ERROR_SERVICE_UNKNOWN,
				      SD_BUS_ERROR_NAME_HAS_NO_OWNER);
}

int client_explain(struct client *client, int result)
{
	if (result >= 0)
		return result;

	if (!client->bus || sd_bus_is_open(client->bus) <= 0)
		return fail(NO_DAEMON,
			    "cannot reach the system bus (%s), so gaugerd cannot be asked; start "
			    "D-Bus (systemctl start dbus), or correct DBUS_SYSTEM_BUS_ADDRESS",
			    strerror(-result));
	if (client_lacks_daemon(client)) {
		AUTO_NODE struct node *advice = takeover_advise_absent(client);

		fail(NO_DAEMON, "%s", node_text(advice, "problem"));
		takeover_print_remedy(stderr, advice);
		return NO_DAEMON;
	}
	if (sd_bus_error_has_names(&client->error, SD_BUS_ERROR_ACCESS_DENIED,
				   SD_BUS_ERROR_INTERACTIVE_AUTHORIZATION_REQUIRED))
		return fail(NOT_PERMITTED, "only root may do this; run it again with sudo");
	if (sd_bus_error_has_names(&client->error, SD_BUS_ERROR_NO_REPLY, SD_BUS_ERROR_TIMEOUT))
		return fail(NO_DAEMON, "gaugerd did not answer; see journalctl -u gaugerd");
	return fail(FAILED, "%s", client->error.message ?: strerror(-result));
}
