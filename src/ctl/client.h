/* Calls on the system bus. None of them starts a service: asking must never activate upowerd. */
#pragma once

#include "bus/names.h"
#include "ctl/node.h"

#define BROKER_NAME "org.freedesktop.DBus"
#define BROKER_PATH "/org/freedesktop/DBus"
#define PROPERTIES_INTERFACE BROKER_NAME ".Properties"

/* Starts zeroed. */
struct client {
	sd_bus *bus;
	sd_bus_error error; /* of the last call */
	uint64_t serial;    /* of the last reply; what its sender sent earlier has a lower one */
};

#define AUTO_CLIENT AUTO(client_close)

/* These return a negative errno and print nothing; client_explain() does. */
int client_open(struct client *client);
void client_close(struct client *client);

/* `ret`, if not NULL, gets the reply's first argument. */
int client_call(struct client *client, const char *destination, const char *path,
		const char *interface, const char *method, struct node **ret, const char *types,
		...);

#define daemon_call(client, ...) client_call(client, GAUGER_NAME, __VA_ARGS__)

/* The process that owns a bus name, or 0. */
pid_t client_owner_pid(struct client *client, const char *name);

/* Whether the last call failed because there is no daemon. */
bool client_lacks_daemon(const struct client *client);

/* Passes success on. For an error from the calls above, prints why and returns an enum failure. */
int client_explain(struct client *client, int result);
