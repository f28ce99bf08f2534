#include "chips/ffg1040-registers.h"

#include "base/text.h"
#include "base/units.h"

const char *const ffg1040_interrupt_names[INT_COUNT] = {
	[INT_OVER_TEMPERATURE] = "over-temperature",
	[INT_PACK_ERROR] = "pack-error",
	[INT_UNDER_VOLTAGE] = "under-voltage",
	[INT_HIGH_SOC] = "high-soc",
	[INT_UNDER_TEMPERATURE] = "under-temperature",
	[INT_HEARTBEAT] = "heartbeat",
	[INT_LIMIT_CHECK] = "limit-check",
	[INT_ZERO_SOC] = "zero-soc",
	[INT_LOW_SOC] = "low-soc",
	[INT_LOW_SOC_OVER] = "low-soc-over",
	[INT_ACTIVE] = "active",
	[INT_READY] = "ready-for-configuration",
	[INT_WATCHDOG] = "watchdog",
	[INT_RELAY_DONE] = "relay-done",
	[INT_ALMOST_FULL] = "almost-full",
	[INT_PACK_VOLTAGE] = "pack-voltage",
};

static void describe_interrupts(uint16_t value, char meaning[static MEANING_SIZE])
{
	describe_bits(value, ffg1040_interrupt_names, meaning);
}

static void describe_current(uint16_t value, char meaning[static MEANING_SIZE])
{
	text_set(meaning, MEANING_SIZE, "%d mA", (int16_t)value);
}

static void describe_temperature(uint16_t value, char meaning[static MEANING_SIZE])
{
	text_set(meaning, MEANING_SIZE, "%.1f °C", (double)(int16_t)value / DEGREE);
}

/* Not the 124 algorithm words, which are the vendor's to publish and not a bug report's. */
const struct register_info ffg1040_registers[] = {
	{ 0x00, "SOC_MODE", NULL, NULL },
	{ 0x01, "SOC_STATUS", NULL, NULL },
	{ 0x0A, "SOC_INTERRUPTS", NULL, describe_interrupts },
	{ 0x0B, "SOC_INTERRUPT_MASKS", NULL, describe_interrupts },
	{ 0x0F, "SOC_PART_ID", NULL, NULL },
	{ 0x2C, "AFE_OSC_TRIM", NULL, NULL },
	{ 0x40, "FG_CONFIG", NULL, NULL },
	{ 0x42, "FG_RSENSE_RESISTANCE", NULL, NULL },
	{ 0x43, "FG_FULL_VOLTAGE", NULL, NULL },
	{ 0x44, "FG_VOLTAGE_SHUTDOWN", NULL, NULL },
	{ 0x46, "FG_BATTERY_THERM_TEMPCO_LSW", NULL, NULL },
	{ 0x47, "FG_BATTERY_THERM_TEMPCO_MSW", NULL, NULL },
	{ 0x48, "FG_VOFFSET_CORRECTION_LSW", NULL, NULL },
	{ 0x49, "FG_VOFFSET_CORRECTION_MSW", NULL, NULL },
	{ 0x4A, "FG_IOFFSET_CORRECTION_LSW", NULL, NULL },
	{ 0x4B, "FG_IOFFSET_CORRECTION_MSW", NULL, NULL },
	{ 0x4C, "FG_PACK_ALARM_VOLTAGE", "mV", NULL },
	{ 0x4D, "FG_PACK_POLLRATE_VOLTAGE", "mV", NULL },
	{ 0x4E, "FG_RSERIES_ADJ_LSW", NULL, NULL },
	{ 0x4F, "FG_RSERIES_ADJ_MSW", NULL, NULL },
	{ 0x50, "FG_REST_CURRENT", "mA", NULL },
	{ 0x51, "FG_REST_TIME", "s", NULL },
	{ 0x52, "FG_OFF_CURRENT", "mA", NULL },
	{ 0x53, "FG_USOC_CHG_SLEW_LIMIT", NULL, NULL },
	{ 0x54, "FG_USOC_DISCHG_SLEW_LIMIT", NULL, NULL },
	{ 0x55, "FG_USOC_FS_DELTA", "%", NULL },
	{ 0x56, "FG_USOC_0ERR_PT", "%", NULL },
	{ 0x57, "FG_LOW_VOLTAGE_SET", "mV", NULL },
	{ 0x58, "FG_LOW_VOLTAGE_CLEAR", "mV", NULL },
	{ 0x59, "FG_HIGH_SOC_THRESH", "%", NULL },
	{ 0x5A, "FG_BATTERY_TEMP_MAX", NULL, describe_temperature },
	{ 0x5B, "FG_BATTERY_TEMP_MIN", NULL, describe_temperature },
	{ 0x5C, "FG_LOW_SOC_THRESH", "%", NULL },
	{ 0x5D, "FG_RUNTIME_INPUT_CONFIG", NULL, NULL },
	{ 0x5E, "FG_BATTERY_TEMP_RUNTIME_INPUT", NULL, describe_temperature },
	{ 0x5F, "FG_STATUS", NULL, NULL },
	{ 0x60, "FG_CURRENT", NULL, describe_current },
	{ 0x61, "FG_VOLTAGE", "mV", NULL },
	{ 0x62, "FG_TEMPERATURE", NULL, describe_temperature },
	{ 0x63, "FG_FULL_CHARGE_CAPACITY", "mAh", NULL },
	{ 0x64, "FG_FIRMWARE_REV", NULL, NULL },
	{ 0x65, "FG_AVG_CURRENT", NULL, describe_current },
	{ 0x66, "FG_AVG_VOLTAGE", "mV", NULL },
	{ 0x67, "FG_RSOC", "%", NULL },
	{ 0x68, "FG_USOC", "%", NULL },
	{ 0x69, "unnamed", NULL, NULL },
	{ 0x6A, "FG_FULL_CHARGE_CAPACITY_NOM", "mAh", NULL },
	{ 0x6B, "FG_CYCLE_COUNT", NULL, NULL },
	{ 0x6C, "FG_R0_NOM", NULL, NULL },
	{ 0x6D, "unnamed", NULL, NULL },
	{ 0x6E, "unnamed", NULL, NULL },
	{ 0x6F, "unnamed", NULL, NULL },
	{ 0x70, "unnamed", NULL, NULL },
	{ 0x71, "FG_CC", NULL, NULL },
	{ 0x72, "FG_R0_INIT", "mΩ", NULL },
	{ 0x73, "FG_QCAPACITY_DESIGN", "mAh", NULL },
	{ 0x74, "FG_ICHG_COMPLETE", "mA", NULL },
	{ 0xCD, "FG_AUTO_SD_VOLTAGE", "mV", NULL },
	{ 0xD0, "FG_CAPEST_STARTING_RATIO", NULL, NULL },
	{ 0xDB, "FG_DIE_TEMPERATURE", NULL, NULL },
	{ 0xE3, "FG_RSOC_SD_CAP", NULL, NULL },
	{ 0xF1, "FG_SW_ERR_CODE", NULL, NULL },
	{ 0xF6, "FG_I2C_INACTIVE_RESET_TIME", "s", NULL },
	{ 0xF8, "FG_TYPICAL_LOAD", "mA", NULL },
	{ 0xF9, "I2C_MSTR_CONTROL", NULL, NULL },
	{ 0xFA, "I2C_MSTR_CONFIG", NULL, NULL },
	{ 0xFB, "I2C_MSTR_STATUS", NULL, NULL },
	{ 0xFC, "I2C_MSTR_DATA0", NULL, NULL },
	{ 0xFD, "I2C_MSTR_DATA1", NULL, NULL },
	{ 0xFE, "I2C_MSTR_DATA2", NULL, NULL },
	{ 0xFF, "I2C_MSTR_DATA3", NULL, NULL },
	{ 0 },
};
