/* org.gaugerd.Gauger1: the manager object, and the two names on the bus. */
#pragma once

#include <stdbool.h>
#include <systemd/sd-bus.h>

#include "config/diagnostics.h"

struct gauger;

struct gauger_hooks {
	int (*reload)(struct gauger *gauger, struct diagnostics *diagnostics);
	bool (*cancel_action)(struct gauger *gauger);
};

struct gauger_properties {
	const char *Version, *UPowerName;
	int ActionPending;
};

struct gauger {
	struct gauger_properties properties;
	const struct gauger_hooks *hooks;
	bool wants_upower_name;
	sd_bus *bus;
	sd_bus_slot *object, *object_manager, *name_match;
};

/* Takes a zeroed struct, and gaugerd's own name; logs why if it cannot. */
int gauger_export(struct gauger *gauger, sd_bus *bus, const struct gauger_hooks *hooks);
void gauger_unexport(struct gauger *gauger);

/* Takes UPower's name, or queues for it; or gives it up. */
void gauger_want_upower_name(struct gauger *gauger, bool wanted);

void gauger_set_action_pending(struct gauger *gauger, bool pending);
