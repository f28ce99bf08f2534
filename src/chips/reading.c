#include "chips/reading.h"

const char *alarm_name(enum alarm alarm)
{
	static const char *const names[ALARM_COUNT] = {
		[ALARM_CHARGE_LOW] = "charge-low",
		[ALARM_CHARGE_HIGH] = "charge-high",
		[ALARM_VOLTAGE_LOW] = "voltage-low",
		[ALARM_VOLTAGE_HIGH] = "voltage-high",
		[ALARM_TEMPERATURE_LOW] = "temperature-low",
		[ALARM_TEMPERATURE_HIGH] = "temperature-high",
		[ALARM_BATTERY_SWAPPED] = "battery-swapped",
		[ALARM_CHIP_RESET] = "chip-reset",
		[ALARM_PACK_MONITOR] = "pack-monitor",
		[ALARM_PACK_NOT_LISTED] = "pack-not-listed",
		[ALARM_PACK_VOLTAGE_HIGH] = "pack-voltage-high",
	};

	return names[alarm];
}
