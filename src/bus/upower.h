/* org.freedesktop.UPower: the root object, its list of devices and DisplayDevice. */
#pragma once

#include "bus/upower-device.h"

struct upower_properties {
	const char *DaemonVersion;
	int OnBattery, LidIsClosed, LidIsPresent;
};

struct upower {
	struct upower_properties properties;
	enum critical_action critical_action; /* for GetCriticalAction */
	struct upower_device display, *devices;
	sd_bus *bus;
	sd_bus_slot *slot;
};

/* Takes a zeroed struct, and DisplayDevice's first values. */
int upower_export(struct upower *upower, sd_bus *bus, const struct supply *display);
void upower_unexport(struct upower *upower);

/*
 * Adds the device at its first call, under a path made from the supply's kind and name, and updates
 * it from then on. Fails with -EEXIST if another device has that path.
 */
int upower_publish(struct upower *upower, struct upower_device *device,
		   const struct supply *supply);

/* Harmless on a device that was never published. */
void upower_withdraw(struct upower *upower, struct upower_device *device);

void upower_set_on_battery(struct upower *upower, bool on_battery);
