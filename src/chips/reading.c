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
	};

	return names[alarm];
}
