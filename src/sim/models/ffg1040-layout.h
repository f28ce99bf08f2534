/*
 * All that Fairchild has not published about the FFG1040's registers. The values are
 * INVENTED: they describe no real part, and must never be used on one.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* Some bits of one register, and what they hold when they mean yes. No mask: there are none. */
struct bits {
	uint8_t reg;
	uint16_t mask, value;
};

/* What FG_STATUS shows. */
enum flag {
	FLAG_CHARGER,
	FLAG_BATTERY,
	FLAG_DISCHARGING,
	FLAG_LOW_VOLTAGE,
	FLAG_OVER_TEMPERATURE,
	FLAG_UNDER_TEMPERATURE,
	FLAG_ZERO_SOC,
	FLAG_LOW_SOC,
	FLAG_HIGH_SOC,
	FLAG_ALMOST_FULL,
	FLAG_LIMIT_CHECK,
	FLAG_COUNT,
};

enum source {
	SOURCE_DIE,
	SOURCE_THERMISTOR,
	SOURCE_HOST,
	SOURCE_COUNT
};

struct layout {
	bool high_byte_first;
	uint16_t part_id, firmware_revision;
	/* After a reset. The host must leave alone the bits that mean nothing. */
	uint16_t mode, config, inputs;

	struct bits start, stop, active, hibernate, shutdown, reset;
	struct bits idle, running, hibernating;
	struct bits sources[SOURCE_COUNT], alarms_on_usoc, captive, inactivity;
	struct bits charger_input, battery_input;
	struct bits flags[FLAG_COUNT], activity;

	/* Algorithm word N must be N * word_factor + word_offset. */
	uint16_t word_factor, word_offset;
	/* The worth of one count. */
	double sense_ohm, resistance_ohm, limit_v, beta_k, slew_percent_per_min, coulomb_ah;
	/* The first value of FG_SW_ERR_CODE. */
	uint16_t error_code;
	/* The unnamed words among those that the host saves. */
	struct bits signature, charge_fraction, cycle_fraction;

	struct {
		struct bits address, reg, read, write, setup, go;
		struct bits out[2], in[2];
		struct bits done, failed; /* besides the interrupts */
	} relay;

	struct {
		struct bits start, stop, running;
		struct bits slow, fast, temperature_limit, voltage, temperature;
		double limit_c, voltage_v, temperature_c; /* the worth of one count */
		uint16_t too_hot;			  /* the interrupt for that stop */
	} polling;
};

/* High byte first, then low byte first. */
extern const struct layout ffg1040_layouts[2];
