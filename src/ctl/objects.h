/*
 * A copy of the daemon's objects: a map from each path to its properties. The UPower objects are
 * read through gaugerd's own name, so it does not matter who holds UPower's.
 */
#pragma once

#include "ctl/client.h"

/* Returns a negative errno, for client_explain(). Leaves client->serial at the oldest reply's. */
int objects_load(struct client *client, struct node **ret);

/* Connects and loads. Returns an enum failure. */
int objects_fetch(struct client *client, struct node **ret);

/* Whether the object is a configured battery. Its `name` is its path. */
bool object_is_battery(const struct node *object);

/* The battery of this name or, given NULL, the only one: its index in a list, or its object. */
int choose_battery(const struct node *names, const char *name);
int objects_choose_battery(const struct node *objects, const char *name, const struct node **ret);

/* The battery whose gauge is at this place, or NULL. */
const struct node *objects_battery_at(const struct node *objects, const char *bus,
				      unsigned address);

/* Calls a method of the chosen battery, with its argument if any, and then prints `done`. */
int command_battery(const char *name, const char *method, const char *argument, const char *done);
