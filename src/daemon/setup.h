/* Makes the daemon's gauges and mains lines match a configuration. */
#pragma once

#include "daemon/daemon.h"

/* Disturbs nothing whose settings are the same. Takes over what the batteries' settings own. */
int setup_apply(struct daemon *daemon, struct config *config);

/* Reads the file again. With errors in it, which are also logged, nothing changes. */
int setup_reload(struct daemon *daemon, struct diagnostics *diagnostics);

void setup_clear(struct daemon *daemon);
