/* What the files of the Fairchild FFG1040 model share. All here is from the public datasheet. */
#pragma once

#include "sim/models/ffg1040-layout.h"
#include "sim/model.h"

enum {
	SOC_MODE = 0x00,
	SOC_STATUS = 0x01,
	SOC_INTERRUPTS = 0x0A,
	SOC_INTERRUPT_MASKS = 0x0B,
	SOC_INTERRUPT_CLRS = 0x0C,
	SOC_PART_ID = 0x0F,
	AFE_OSC_TRIM = 0x2C,
	FG_CONFIG = 0x40,
	FG_RSENSE_RESISTANCE = 0x42,
	FG_FULL_VOLTAGE = 0x43,
	FG_VOLTAGE_SHUTDOWN = 0x44,
	FG_THERM_TEMPCO_LSW = 0x46,
	FG_THERM_TEMPCO_MSW = 0x47,
	FG_PACK_ALARM_VOLTAGE = 0x4C,
	FG_PACK_POLLRATE_VOLTAGE = 0x4D,
	FG_REST_CURRENT = 0x50,
	FG_REST_TIME = 0x51,
	FG_OFF_CURRENT = 0x52,
	FG_USOC_CHG_SLEW_LIMIT = 0x53,
	FG_USOC_DISCHG_SLEW_LIMIT = 0x54,
	FG_USOC_FS_DELTA = 0x55,
	FG_LOW_VOLTAGE_SET = 0x57,
	FG_LOW_VOLTAGE_CLEAR = 0x58,
	FG_HIGH_SOC_THRESH = 0x59,
	FG_BATTERY_TEMP_MAX = 0x5A,
	FG_BATTERY_TEMP_MIN = 0x5B,
	FG_LOW_SOC_THRESH = 0x5C,
	FG_RUNTIME_INPUT_CONFIG = 0x5D,
	FG_BATTERY_TEMP_RUNTIME_INPUT = 0x5E,
	FG_STATUS = 0x5F,
	FG_CURRENT = 0x60,
	FG_VOLTAGE = 0x61,
	FG_TEMPERATURE = 0x62,
	FG_FULL_CHARGE_CAPACITY = 0x63,
	FG_FIRMWARE_REV = 0x64,
	FG_AVG_CURRENT = 0x65,
	FG_AVG_VOLTAGE = 0x66,
	FG_RSOC = 0x67,
	FG_USOC = 0x68,
	FG_FULL_CHARGE_CAPACITY_NOM = 0x6A,
	FG_CYCLE_COUNT = 0x6B,
	FG_R0_NOM = 0x6C,
	FG_CC = 0x71,
	FG_R0_INIT = 0x72,
	FG_QCAPACITY_DESIGN = 0x73,
	FG_ICHG_COMPLETE = 0x74,
	FG_AUTO_SD_VOLTAGE = 0xCD,
	FG_CAPEST_STARTING_RATIO = 0xD0,
	FG_DIE_TEMPERATURE = 0xDB,
	FG_RSOC_SD_CAP = 0xE3,
	FG_SW_ERR_CODE = 0xF1,
	FG_I2C_INACTIVE_RESET_TIME = 0xF6,
	I2C_MSTR_CONTROL = 0xF9,
	I2C_MSTR_STATUS = 0xFB,
};

enum {
	INT_OVER_TEMPERATURE = 0x0001,
	INT_PACK_ERROR = 0x0002,
	INT_UNDER_VOLTAGE = 0x0004,
	INT_HIGH_SOC = 0x0008,
	INT_UNDER_TEMPERATURE = 0x0010,
	INT_HEARTBEAT = 0x0020,
	INT_LIMIT_CHECK = 0x0040,
	INT_ZERO_SOC = 0x0080,
	INT_LOW_SOC = 0x0100,
	INT_LOW_SOC_CLEAR = 0x0200,
	INT_ACTIVE = 0x0400,
	INT_READY = 0x0800,
	INT_WATCHDOG = 0x1000,
	INT_RELAY = 0x2000,
	INT_ALMOST_FULL = 0x4000,
	INT_PACK_VOLTAGE = 0x8000,
};

/* From STATE_IDLE on, the chip answers; from STATE_STARTING on, its configuration is fixed. */
enum state {
	STATE_SHUTDOWN,
	STATE_WAKING,
	STATE_IDLE,
	STATE_HIBERNATE,
	STATE_STARTING,
	STATE_GAUGING,
};

enum activity {
	ACTIVITY_OFF = 1,
	ACTIVITY_RESTING,
	ACTIVITY_ACTIVE
};

/* Why gauging stopped. The numbers are invented. */
enum limit {
	LIMIT_NONE,
	LIMIT_VOLTAGE,
	LIMIT_CURRENT,
	LIMIT_TEMPERATURE,
	LIMIT_CAPACITY,
	LIMIT_RESISTANCE,
	LIMIT_CONFIGURATION,
};

/* What the algorithm knows, finer than the registers that show it. */
struct estimate {
	double gain; /* of the current: the true sense resistor over the configured one */
	double current_a, voltage_v; /* averages */
	double rsoc, usoc, usoc_goal;
	double capacity_ah, cycles, resistance_ohm;
	double moved_ah, total_ah; /* since the last sample, and since the start */
	enum activity activity;
	int64_t sampled_us, temperature_due_us, heartbeat_us, active_us;

	/* With real physics: how long the current has been small, and the last known charge. */
	int64_t rested_us;
	bool anchored;
	double anchor_percent, anchor_ah; /* that charge, and total_ah at the time */
};

struct master {
	unsigned reads_left; /* of its status, until the relay's transaction ends; 0 with none */
	bool reading, failed;
	uint8_t reply[2];

	bool polling, measuring;
	int64_t triggered_us, due_us;
};

struct ffg1040 {
	/* The board, and what its firmware did. */
	double sense_ohm;
	bool thermistor;
	double thermistor_b;
	int system_powered;
	bool firmware;
	int firmware_source;
	int64_t firmware_inactivity_us;

	/* What Fairchild has not published. */
	int layout;
	int write_wakes, reset_wakes, bursts_increment, signed_thresholds;
	int usoc_needs_input, captive_takes_charge;
	int64_t wake_us, start_us, heartbeat_us;
	uint64_t relay_reads;

	int state;
	int64_t ready_us;   /* when STATE_WAKING or STATE_STARTING ends */
	int64_t written_us; /* for the inactivity timer */
	bool hung, has_run;
	uint16_t regs[256];
	uint8_t pointer;
	struct estimate estimate;
	struct master master;

	struct chip *chip; /* for the back door */
	uint64_t starts, restores, polls;
};

static inline const struct layout *layout_of(const struct ffg1040 *g)
{
	return &ffg1040_layouts[g->layout];
}

static inline bool holds(const struct ffg1040 *g, struct bits bits)
{
	return bits.mask && (g->regs[bits.reg] & bits.mask) == bits.value;
}

/* Writes the bits' value if `yes`, else its complement. */
static inline void show(struct ffg1040 *g, struct bits bits, bool yes)
{
	g->regs[bits.reg] &= ~bits.mask;
	g->regs[bits.reg] |= (yes ? bits.value : ~bits.value) & bits.mask;
}

static inline unsigned get_field(const struct ffg1040 *g, struct bits bits)
{
	return (g->regs[bits.reg] & bits.mask) >> __builtin_ctz(bits.mask);
}

static inline void set_field(struct ffg1040 *g, struct bits bits, unsigned number)
{
	bits.value = number << __builtin_ctz(bits.mask);
	show(g, bits, true);
}

/* ffg1040-power.c */
void ffg1040_enter(struct chip *chip, enum state state);
void ffg1040_obey_mode(struct chip *chip);
void ffg1040_fail_limit(struct chip *chip, enum limit limit);
void ffg1040_tick(struct chip *chip, int64_t elapsed_us);

/* ffg1040-bus.c */
int ffg1040_write(struct chip *chip, const uint8_t *bytes, size_t length);
int ffg1040_read(struct chip *chip, uint8_t *bytes, size_t length, bool repeated);
bool ffg1040_holds_bus(const struct chip *chip);

/* ffg1040-start.c. A start takes over the saved words if it can, and returns what stops it. */
enum limit ffg1040_start(struct chip *chip);
void ffg1040_start_as_firmware(struct chip *chip);
/* Take what the chip learns in time straight from the pack. */
void ffg1040_learn_at_once(struct chip *chip);

/* ffg1040-gauge.c */
enum limit ffg1040_gauge(struct chip *chip);
enum limit ffg1040_sample(struct chip *chip);
void ffg1040_set_rsoc(struct ffg1040 *g, double percent);
void ffg1040_show_estimate(struct ffg1040 *g);

/* ffg1040-master.c. The first two follow each access by the host. */
void ffg1040_master_written(struct chip *chip, uint8_t reg);
void ffg1040_master_read(struct ffg1040 *g, uint8_t reg);
void ffg1040_master_tick(struct chip *chip);
void ffg1040_stop_polling(struct ffg1040 *g, uint16_t interrupt);

/* ffg1040-correction.c. `moved` is the share of the capacity that has just been counted. */
void ffg1040_approach(double *value, double goal, double share);
void ffg1040_correct_by_truth(struct ffg1040 *g, const struct pack *pack, double moved);
void ffg1040_correct_by_voltage(struct ffg1040 *g, enum curve curve, double moved,
				int64_t elapsed_us);
/* Takes the charge as known, and learns from the count since the last time that it was. */
void ffg1040_learn_capacity(struct estimate *e, double percent);
