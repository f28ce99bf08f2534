#include "chips/onsemi-registers.h"

#include "base/text.h"
#include "chips/onsemi-cell.h"

static void temperature(uint16_t value, char meaning[static MEANING_SIZE])
{
	text_set(meaning, MEANING_SIZE, "%.1f degC", (value - ZERO_CELSIUS) / 10.0);
}

static void temperature_alarm(uint16_t value, char meaning[static MEANING_SIZE])
{
	if (value)
		temperature(value, meaning);
	else
		text_set(meaning, MEANING_SIZE, "off");
}

static void tenths_of_percent(uint16_t value, char meaning[static MEANING_SIZE])
{
	text_set(meaning, MEANING_SIZE, "%.1f %%", value / 10.0);
}

static void minutes(uint16_t value, char meaning[static MEANING_SIZE])
{
	if (value == NO_ESTIMATE)
		text_set(meaning, MEANING_SIZE, "no estimate");
	else
		text_set(meaning, MEANING_SIZE, "%u min", value);
}

static void direction(uint16_t value, char meaning[static MEANING_SIZE])
{
	text_set(meaning, MEANING_SIZE, "%s",
		 value == 0   ? "auto"
		 : value == 1 ? "charge only"
			      : "discharge only");
}

static void power_mode(uint16_t value, char meaning[static MEANING_SIZE])
{
	text_set(meaning, MEANING_SIZE, "%s",
		 value == POWER_OPERATE ? "operating"
		 : value == POWER_SLEEP ? "asleep"
					: "test mode");
}

static void thermistors(uint16_t value, char meaning[static MEANING_SIZE])
{
	text_set(meaning, MEANING_SIZE, "cell temperature from %s%s",
		 value & BIT(0) ? "the thermistor" : "the host",
		 value & BIT(1) ? ", ambient thermistor on" : "");
}

static void profile_code(uint16_t value, char meaning[static MEANING_SIZE])
{
	const struct onsemi_part *part = onsemi_part(value);

	text_set(meaning, MEANING_SIZE, "%s", part ? part->name : "not a published code");
}

static void two_apas(uint16_t value, char meaning[static MEANING_SIZE])
{
	text_set(meaning, MEANING_SIZE, "%d charging, %d discharging", value >> 8, value & 0xFF);
}

static void status(uint16_t value, char meaning[static MEANING_SIZE])
{
	static const char *const names[16] = {
		[STATUS_DISCHARGING] = "discharging or idle",
		[STATUS_INITIALIZED] = "reset and not configured",
		[STATUS_TEMPERATURE_LOW] = "low temperature",
		[STATUS_RSOC_LOW] = "low RSOC",
		[STATUS_VOLTAGE_LOW] = "low voltage",
		[STATUS_TEMPERATURE_HIGH] = "high temperature",
		[STATUS_VOLTAGE_HIGH] = "high voltage",
	};

	describe_bits(value, names, meaning);
}

const struct register_info lc709203f_registers[] = {
	{ REG_THERMISTOR_B, "Thermistor B", .unit = "K" },
	{ REG_TEMPERATURE, "Cell Temperature", .describe = temperature },
	{ REG_VOLTAGE, "Cell Voltage", .unit = "mV" },
	{ REG_DIRECTION, "Current Direction", .describe = direction },
	{ REG_APA, .name = "APA" },
	{ REG_APT, .name = "APT" },
	{ REG_RSOC, "RSOC", .unit = "%" },
	{ REG_ITE, "ITE", .describe = tenths_of_percent },
	{ REG_VERSION, .name = "IC Version" },
	{ REG_PROFILE, .name = "Change Of The Parameter" },
	{ REG_ALARM_RSOC, "Alarm Low RSOC", .unit = "%" },
	{ REG_ALARM_VOLTAGE_LOW, "Alarm Low Cell Voltage", .unit = "mV" },
	{ REG_POWER_MODE, "IC Power Mode", .describe = power_mode },
	{ REG_THERMISTORS, "Status Bit", .describe = thermistors },
	{ REG_PROFILE_CODE, "Number Of The Parameter", .describe = profile_code },
	{ 0 },
};

const struct register_info lc709204f_registers[] = {
	{ REG_TIME_TO_EMPTY, "Time To Empty", .describe = minutes },
	{ REG_TIME_TO_FULL, "Time To Full", .describe = minutes },
	{ REG_THERMISTOR_B, "TSENSE1 Thermistor B", .unit = "K" },
	{ REG_TEMPERATURE, "Cell Temperature", .describe = temperature },
	{ REG_VOLTAGE, "Cell Voltage", .unit = "mV" },
	{ REG_DIRECTION, "Current Direction", .describe = direction },
	{ REG_APA, "APA", .describe = two_apas },
	{ REG_APT, .name = "APT" },
	{ REG_RSOC, "RSOC", .unit = "%" },
	{ REG_AMBIENT_B, "TSENSE2 Thermistor B", .unit = "K" },
	{ REG_ITE, "ITE", .describe = tenths_of_percent },
	{ REG_VERSION, .name = "IC Version" },
	{ REG_PROFILE, .name = "Change Of The Parameter" },
	{ REG_ALARM_RSOC, "Alarm Low RSOC", .unit = "%" },
	{ REG_ALARM_VOLTAGE_LOW, "Alarm Low Cell Voltage", .unit = "mV" },
	{ REG_POWER_MODE, "IC Power Mode", .describe = power_mode },
	{ REG_THERMISTORS, "Status Bit", .describe = thermistors },
	{ REG_CYCLES, "Cycle Count", .unit = "cycles" },
	{ REG_STATUS, "Battery Status", .describe = status },
	{ REG_PROFILE_CODE, "Number Of The Parameter", .describe = profile_code },
	{ REG_TERMINATION_RATE, "Termination Current Rate", .unit = "x 0.01 C" },
	{ REG_EMPTY_VOLTAGE, "Empty Cell Voltage", .unit = "mV" },
	{ REG_ITE_OFFSET, "ITE Offset", .describe = tenths_of_percent },
	{ REG_ALARM_VOLTAGE_HIGH, "Alarm High Cell Voltage", .unit = "mV" },
	{ REG_ALARM_TEMPERATURE_LOW, "Alarm Low Temperature", .describe = temperature_alarm },
	{ REG_ALARM_TEMPERATURE_HIGH, "Alarm High Temperature", .describe = temperature_alarm },
	{ REG_RUN_TIME, "Total Run Time (low)", .unit = "min" },
	{ REG_RUN_TIME + 1, "Total Run Time (high)", .unit = "x 65536 min" },
	{ REG_TEMPERATURE_SUM, "Accumulated Temperature (low)", .unit = "x 2 K min" },
	{ REG_TEMPERATURE_SUM + 1, "Accumulated Temperature (high)", .unit = "x 131072 K min" },
	{ REG_RSOC_SUM, "Accumulated RSOC (low)", .unit = "% min" },
	{ REG_RSOC_SUM + 1, "Accumulated RSOC (high)", .unit = "x 65536 % min" },
	{ REG_MAX_VOLTAGE, "Maximum Cell Voltage", .unit = "mV" },
	{ REG_MIN_VOLTAGE, "Minimum Cell Voltage", .unit = "mV" },
	{ REG_MAX_TEMPERATURE, "Maximum Cell Temperature", .describe = temperature },
	{ REG_MIN_TEMPERATURE, "Minimum Cell Temperature", .describe = temperature },
	{ REG_AMBIENT, "Ambient Temperature", .describe = temperature },
	{ REG_HEALTH, "State Of Health", .unit = "%" },
	{ REG_USER_ID, .name = "User ID (low)" },
	{ REG_USER_ID + 1, .name = "User ID (high)" },
	{ 0 },
};
