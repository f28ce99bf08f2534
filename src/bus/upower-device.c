#include "bus/upower-device.h"

#include "base/macros.h"
#include "bus/properties.h"
#include "bus/upower-history.h"

static double whole(int64_t micro)
{
	return (double)micro / UNIT;
}

static const char *capacity_level(const struct supply *supply)
{
	static const char *const names[] = {
		[LEVEL_UNKNOWN] = "Unknown",   [LEVEL_NONE] = "",	  [LEVEL_LOW] = "Low",
		[LEVEL_CRITICAL] = "Critical", [LEVEL_NORMAL] = "Normal", [LEVEL_HIGH] = "High",
		[LEVEL_FULL] = "Full",
	};

	return supply->kind == KIND_LINE_POWER ? "" : names[supply->coarse_level];
}

/* The strings stay the supply's. */
static struct device_properties properties_of(const struct supply *supply)
{
	return (struct device_properties){
		.NativePath = supply->name,
		.Vendor = supply->vendor,
		.Model = supply->model,
		.Serial = supply->serial,
		.UpdateTime = supply->updated_s,
		.Type = supply->kind,
		.PowerSupply = supply->powers_system,
		.HasHistory = supply->has_history,
		.HasStatistics = supply->has_history,
		.Online = supply->online,
		.Energy = whole(supply->energy_uwh),
		.EnergyEmpty = whole(supply->energy_empty_uwh),
		.EnergyFull = whole(supply->energy_full_uwh),
		.EnergyFullDesign = whole(supply->energy_design_uwh),
		.EnergyRate = whole(supply->rate_uw),
		.Voltage = whole(supply->voltage_uv),
		.ChargeCycles = supply->cycles,
		.TimeToEmpty = supply->time_to_empty_s,
		.TimeToFull = supply->time_to_full_s,
		.Percentage = (double)supply->charge_ppm / PERCENT,
		.Temperature = (double)supply->temperature_dc / DEGREE,
		.IsPresent = supply->present,
		.State = supply->state,
		.IsRechargeable = supply->rechargeable,
		.Capacity = (double)supply->health_ppm / PERCENT,
		.Technology = supply->chemistry,
		.WarningLevel = supply->warning,
		.BatteryLevel = supply->coarse_level,
		.IconName = supply->icon,
		.VoltageMinDesign = whole(supply->voltage_min_design_uv),
		.VoltageMaxDesign = whole(supply->voltage_max_design_uv),
		.CapacityLevel = capacity_level(supply),
	};
}

static int on_refresh(sd_bus_message *call, void *userdata, sd_bus_error *error UNUSED)
{
	struct upower_device *device = userdata;

	if (device->hooks && device->hooks->refresh)
		device->hooks->refresh(device);
	return sd_bus_reply_method_return(call, NULL);
}

static int on_enable_charge_threshold(sd_bus_message *call UNUSED, void *userdata UNUSED,
				      sd_bus_error *error)
{
	return sd_bus_error_set_const(error, UPOWER_GENERAL_ERROR,
				      "gaugerd does not control the charger");
}

#define PROPERTY(name, signature) PLAIN_PROPERTY(struct device_properties, name, signature)

static const sd_bus_vtable vtable[] = {
	SD_BUS_VTABLE_START(0),
	SD_BUS_METHOD("Refresh", NULL, NULL, on_refresh, SD_BUS_VTABLE_UNPRIVILEGED),
	SD_BUS_METHOD_WITH_ARGS(
		"GetHistory", SD_BUS_ARGS("s", type, "u", timespan, "u", resolution),
		SD_BUS_RESULT("a(udu)", data), upower_on_get_history, SD_BUS_VTABLE_UNPRIVILEGED),
	SD_BUS_METHOD_WITH_ARGS("GetStatistics", SD_BUS_ARGS("s", type),
				SD_BUS_RESULT("a(dd)", data), upower_on_get_statistics,
				SD_BUS_VTABLE_UNPRIVILEGED),
	SD_BUS_METHOD_WITH_ARGS("EnableChargeThreshold", SD_BUS_ARGS("b", chargeThreshold),
				SD_BUS_NO_RESULT, on_enable_charge_threshold,
				SD_BUS_VTABLE_UNPRIVILEGED),
	PROPERTY(NativePath, "s"),
	PROPERTY(Vendor, "s"),
	PROPERTY(Model, "s"),
	PROPERTY(Serial, "s"),
	PROPERTY(UpdateTime, "t"),
	PROPERTY(Type, "u"),
	PROPERTY(PowerSupply, "b"),
	PROPERTY(HasHistory, "b"),
	PROPERTY(HasStatistics, "b"),
	PROPERTY(Online, "b"),
	PROPERTY(Energy, "d"),
	PROPERTY(EnergyEmpty, "d"),
	PROPERTY(EnergyFull, "d"),
	PROPERTY(EnergyFullDesign, "d"),
	PROPERTY(EnergyRate, "d"),
	PROPERTY(Voltage, "d"),
	PROPERTY(ChargeCycles, "i"),
	PROPERTY(Luminosity, "d"),
	PROPERTY(TimeToEmpty, "x"),
	PROPERTY(TimeToFull, "x"),
	PROPERTY(Percentage, "d"),
	PROPERTY(Temperature, "d"),
	PROPERTY(IsPresent, "b"),
	PROPERTY(State, "u"),
	PROPERTY(IsRechargeable, "b"),
	PROPERTY(Capacity, "d"),
	PROPERTY(Technology, "u"),
	PROPERTY(WarningLevel, "u"),
	PROPERTY(BatteryLevel, "u"),
	PROPERTY(IconName, "s"),
	PROPERTY(ChargeStartThreshold, "u"),
	PROPERTY(ChargeEndThreshold, "u"),
	PROPERTY(ChargeThresholdEnabled, "b"),
	PROPERTY(ChargeThresholdSupported, "b"),
	PROPERTY(ChargeThresholdSettingsSupported, "u"),
	PROPERTY(VoltageMinDesign, "d"),
	PROPERTY(VoltageMaxDesign, "d"),
	PROPERTY(CapacityLevel, "s"),
	SD_BUS_VTABLE_END,
};

static void hold(struct upower_device *device, const struct supply *supply)
{
	device->supply = *supply;
	device->properties = properties_of(&device->supply);
}

int upower_device_export(struct upower_device *device, sd_bus *bus, const struct supply *supply)
{
	hold(device, supply);
	return sd_bus_add_object_vtable(bus, &device->slot, device->path, UPOWER_DEVICE_INTERFACE,
					vtable, device);
}

void upower_device_update(struct upower_device *device, const struct supply *supply)
{
	struct device_properties after = properties_of(supply);
	bool time_moved = after.UpdateTime != device->properties.UpdateTime;
	struct changes changes = { 0 };

	changes_find(&changes, vtable, &device->properties, &after);
	hold(device, supply);
	if (changes.count > time_moved)
		changes_emit(&changes, sd_bus_slot_get_bus(device->slot), device->path,
			     UPOWER_DEVICE_INTERFACE);
}
