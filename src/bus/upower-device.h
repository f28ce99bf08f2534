/* One org.freedesktop.UPower.Device object. */
#pragma once

#include <systemd/sd-bus.h>

#include "battery/history.h"
#include "battery/supply.h"
#include "bus/names.h"

struct upower_device;

struct upower_device_hooks {
	/* Anyone may call it, at any rate. */
	void (*refresh)(struct upower_device *device);

	/* Needed only by a supply with has_history. */
	struct history_source (*history)(struct upower_device *device);
};

struct device_properties {
	const char *NativePath, *Vendor, *Model, *Serial, *IconName, *CapacityLevel;
	uint64_t UpdateTime;
	int64_t TimeToEmpty, TimeToFull;
	double Energy, EnergyEmpty, EnergyFull, EnergyFullDesign, EnergyRate;
	double Voltage, VoltageMinDesign, VoltageMaxDesign;
	double Luminosity, Percentage, Temperature, Capacity;
	uint32_t Type, State, Technology, WarningLevel, BatteryLevel;
	uint32_t ChargeStartThreshold, ChargeEndThreshold, ChargeThresholdSettingsSupported;
	int32_t ChargeCycles;
	int PowerSupply, HasHistory, HasStatistics, Online, IsPresent, IsRechargeable;
	int ChargeThresholdEnabled, ChargeThresholdSupported;
};

/* Lives inside its owner, and starts zeroed but for the hooks, which may be NULL. */
struct upower_device {
	struct device_properties properties;
	struct supply supply; /* as published */
	const struct upower_device_hooks *hooks;
	usec_t history_paid_until; /* each query costs time, which bounds their number */
	char path[OBJECT_PATH_SIZE];
	sd_bus_slot *slot;
	struct upower_device *next;
};

static inline bool upower_device_is_exported(const struct upower_device *device)
{
	return device->slot != NULL;
}

/* At device->path, which the caller has set. */
int upower_device_export(struct upower_device *device, sd_bus *bus, const struct supply *supply);

/* Signals what differs. A new UpdateTime alone is not worth waking every client for. */
void upower_device_update(struct upower_device *device, const struct supply *supply);
