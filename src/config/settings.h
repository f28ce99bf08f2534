/*
 * The effective settings, with every default filled in. A quantity that has no default is UNSET.
 * gaugerd.conf(5) gives the meaning of each.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/units.h"
#include "hw/gpio.h"
#include "hw/i2c-bus.h"

#define NAME_SIZE 32 /* a section's name: letters, digits, '_', '-' and '.' */
#define LABEL_SIZE 128
#define FILE_NAME_SIZE 256
#define OCV_POINTS 16
#define MAX_PACK_IDS 32
#define MAX_BATTERY_KEYS 64

enum chip_type {
	CHIP_LC709203F,
	CHIP_LC709204F,
	CHIP_GG25L,
	CHIP_FFG1040,
	CHIP_TYPE_COUNT,
};

static inline bool chip_type_is_onsemi(enum chip_type type)
{
	return type == CHIP_LC709203F || type == CHIP_LC709204F;
}

/* Each falls back on the one before it. */
enum critical_action {
	ACTION_POWEROFF,
	ACTION_HIBERNATE,
	ACTION_HYBRID_SLEEP,
	ACTION_SUSPEND,
	ACTION_NONE,
};

enum technology {
	TECHNOLOGY_LI_ION,
	TECHNOLOGY_LI_POLY,
};

enum temperature_source {
	TEMPERATURE_NONE,
	TEMPERATURE_CHIP,
	TEMPERATURE_THERMISTOR,
	TEMPERATURE_PACK,
	TEMPERATURE_FILE,
};

/* onsemi's battery types, by their numbers. */
enum onsemi_cell {
	CELL_AUTO, /* from charge_voltage and the capacity */
	CELL_TYPE_01 = 1,
	CELL_TYPE_03 = 3,
	CELL_TYPE_04, /* UR18650ZY */
	CELL_TYPE_05, /* ICR18650-26H */
	CELL_TYPE_06,
	CELL_TYPE_07,
};

enum gg25l_mode {
	GG25L_MODE_MIXED,
	GG25L_MODE_VOLTAGE,
	GG25L_MODE_AUTO,
};

enum gg25l_variant {
	GG25L_VARIANT_4V20,
	GG25L_VARIANT_4V35,
};

enum byte_order {
	BYTE_ORDER_AUTO,
	BYTE_ORDER_BIG,
	BYTE_ORDER_LITTLE,
};

enum pack_link {
	PACK_NONE,
	PACK_DIRECT,
	PACK_RELAY,
	PACK_AUTONOMOUS,
};

struct policy_config {
	int32_t low_ppm, critical_ppm, action_ppm; /* whole percents, strictly falling */
	enum critical_action critical_action;
	usec_t action_delay, startup_grace;
};

struct mains_config {
	char name[NAME_SIZE];
	struct gpio_settings line;
};

struct alarm_config {
	int32_t voltage_low_uv, voltage_high_uv;
	int32_t temperature_low_dc, temperature_high_dc;
	int32_t charge_high_ppm;
};

struct onsemi_config {
	enum onsemi_cell cell;
	int32_t profile, apa, apt;
	int32_t ambient_thermistor_b;
	bool rescale_at_empty_voltage;
};

struct gg25l_config {
	int32_t sense_resistor_uohm, internal_resistance_uohm;
	enum gg25l_mode mode;
	enum gg25l_variant variant;
	bool has_ocv_table;
	int32_t ocv_table_uv[OCV_POINTS];
};

struct ffg1040_config {
	char profile_path[FILE_NAME_SIZE];
	struct vendor_profile *profile; /* NULL if there is none; owned by the configuration */
	enum byte_order byte_order;
};

struct pack_config {
	enum pack_link link;
	char bus[I2C_BUS_SIZE];
	int32_t address;
	int32_t temperature_offset_dc;
	unsigned id_count; /* 0 allows any pack */
	uint64_t ids[MAX_PACK_IDS];
};

struct battery_config {
	char name[NAME_SIZE];
	enum chip_type chip;
	char bus[I2C_BUS_SIZE];
	int32_t address;
	struct gpio_settings interrupt;
	usec_t poll_interval; /* 0 is auto */

	int32_t design_capacity_uah, parallel_cells;
	int32_t charge_voltage_uv, empty_voltage_uv, termination_current_ua;
	int32_t cutoff_voltage_uv; /* where the board stops working, or UNSET */
	bool correction;	   /* of the gauge's percentage, towards the usable charge */
	char vendor[LABEL_SIZE], model[LABEL_SIZE], serial[LABEL_SIZE];
	enum technology technology;
	bool removable;

	enum temperature_source temperature;
	char temperature_file[FILE_NAME_SIZE];
	int32_t thermistor_b;
	struct alarm_config alarms;

	struct onsemi_config onsemi;
	struct gg25l_config gg25l;
	struct ffg1040_config ffg1040;
	struct pack_config pack;

	/* Where it was written, for error messages. */
	unsigned section_line, key_lines[MAX_BATTERY_KEYS];
};

struct config {
	bool own_upower_name;
	struct policy_config policy;
	struct mains_config *mains;
	struct battery_config *batteries;
	unsigned mains_count, battery_count;
};
