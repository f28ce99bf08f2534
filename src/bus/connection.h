/*
 * A connection to the system bus that no client can make grow. Once a client has left enough of our
 * replies unread, the bus stops reading from us too, and sd-bus would queue all that follows.
 */
#pragma once

#include <stdbool.h>
#include <systemd/sd-bus.h>

/* Its loss ends the event loop. On failure too, *ret is the caller's to close. */
int connection_open(sd_event *event, sd_bus **ret);

/* Whether at least that many messages wait for the bus to take them. */
bool connection_has_backlog(sd_bus *bus, unsigned messages);

/* Whether calls are being dropped, and signals should be. */
bool connection_is_jammed(sd_bus *bus);
