/* What the three files of the ST GG25L model share. */
#pragma once

#include "sim/model.h"

/* A pair is named by its first register, which holds the low byte. */
enum {
	REG_MODE = 0,
	REG_CTRL = 1,
	REG_SOC = 2,
	REG_COUNTER = 4,
	REG_CURRENT = 6,
	REG_VOLTAGE = 8,
	REG_TEMPERATURE = 10,
	REG_CC_ADJ_HIGH = 11,
	REG_VM_ADJ_HIGH = 12,
	REG_OCV = 13,
	REG_CC_CNF = 15,
	REG_VM_CNF = 17,
	REG_ALARM_SOC = 19,
	REG_ALARM_VOLTAGE = 20,
	REG_CURRENT_THRES = 21,
	REG_RELAX_COUNT = 22,
	REG_RELAX_MAX = 23,
	REG_ID = 24,
	REG_CC_ADJ_LOW = 25,
	REG_VM_ADJ_LOW = 26,
	REG_ACC_CC_ADJ = 27,
	REG_ACC_VM_ADJ = 29,
	REG_UNDEFINED = 31,
	REG_RAM = 32,
	REG_OCVTAB = 48,
	REG_END = 64,
};

enum {
	MODE_VMODE = 0x01,
	MODE_CLR_VM_ADJ = 0x02,
	MODE_CLR_CC_ADJ = 0x04,
	MODE_ALM_ENA = 0x08,
	MODE_GG_RUN = 0x10,
	MODE_FORCE_CC = 0x20,
	MODE_FORCE_VM = 0x40,
	MODE_UNUSED = 0x80,
};

enum {
	CTRL_IO0DATA = 0x01,
	CTRL_GG_RST = 0x02,
	CTRL_GG_VM = 0x04,
	CTRL_BATFAIL = 0x08,
	CTRL_PORDET = 0x10,
	CTRL_ALM_SOC = 0x20,
	CTRL_ALM_VOLT = 0x40,
	CTRL_ALARMS = CTRL_ALM_SOC | CTRL_ALM_VOLT,
};

#define GG25L_ID 0x14
#define RAM_SIZE 16
#define CURVE_POINTS 16
#define SOC_PER_PERCENT 512
#define OCV_LSB_V 0.55e-3
/* One count of CC_CNF and of VM_CNF, as resistance times capacity. */
#define CC_CNF_OHM_AH 49.556e-6
#define VM_CNF_OHM_AH 977.78e-6

struct gg25l {
	/* The part and its board. */
	uint64_t id;
	uint64_t seed;
	double sense_ohm;
	double current_offset;
	int variant;
	int battery_powered;
	int firmware;
	bool batd;
	bool ram_is_given, has_run;

	/* What ST has not published. */
	int fills_sign;
	int counter_saturates;
	int batfail_on_edge;
	int runs_after_swap;
	int64_t startup_us;

	uint8_t regs[REG_END];
	uint8_t pointer;
	bool forces_pin;
	uint64_t soft_resets;

	int64_t absent_us; /* for how long the battery has seemed to be out */
	bool swapping;
	int64_t sample_in_us, reseed_in_us; /* 0 when not pending */
	int64_t conversion_us;
	unsigned conversions; /* since it started, which schedules the measurements */
	uint8_t alarm_conditions;
	bool locked_up;

	/* In percent, and finer than the registers that show them. */
	double soc, vm_soc, cc_adjustment, vm_adjustment;
};

static inline uint16_t gg25l_pair(const struct gg25l *g, unsigned reg)
{
	return g->regs[reg] | g->regs[reg + 1] << 8;
}

static inline void gg25l_set_pair(struct gg25l *g, unsigned reg, uint16_t value)
{
	g->regs[reg] = value & 0xFF;
	g->regs[reg + 1] = value >> 8;
}

static inline bool gg25l_is_running(const struct gg25l *g)
{
	return g->regs[REG_MODE] & MODE_GG_RUN;
}

/* gg25l.c: a power-on or soft reset, which leaves the RAM alone. */
void gg25l_reset(struct gg25l *g);

/* gg25l-bus.c: these are the model's hooks. */
int gg25l_write(struct chip *chip, const uint8_t *bytes, size_t length);
int gg25l_read(struct chip *chip, uint8_t *bytes, size_t length, bool repeated);
bool gg25l_interrupt(const struct chip *chip);
bool gg25l_peek(const struct chip *chip, uint8_t reg, uint16_t *ret);

/* gg25l-gauge.c, from here on. A point of the built-in curve with its OCVTAB offset added. */
double gg25l_curve_point_v(const struct gg25l *g, unsigned point);

/* Restart both algorithms from this charge. */
void gg25l_set_soc(struct gg25l *g, double percent);

/* Put the voltage algorithm's estimate in REG_OCV. */
void gg25l_show_ocv(struct gg25l *g);

/* Carry out the commands in REG_MODE, and select the algorithm that it asks for. */
void gg25l_obey_mode(struct gg25l *g);

/* Time has passed with the battery in place. */
void gg25l_gauge(struct chip *chip, int64_t elapsed_us);
