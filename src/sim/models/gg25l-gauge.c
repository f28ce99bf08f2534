/*
 * The GG25L's measurements, its two algorithms and its alarms. ST publishes what scales the
 * algorithms but not how they work, so each is the simplest that agrees with its formula.
 */
#include "sim/models/gg25l.h"

#include <math.h>

#include "base/macros.h"

#define CONVERSION_US (500 * MILLISECOND_US)
#define CONVERSIONS_PER_CYCLE 8
#define CONVERSIONS_PER_TEMPERATURE 32
/* Current and temperature are valid only once the counter has passed 4. */
#define FIRST_FULL_MEASUREMENT 5

#define CURRENT_LSB_V 5.88e-6
#define CURRENT_LIMIT 8192
#define VOLTAGE_LSB_V 2.2e-3
#define VOLTAGE_LIMIT 2048
#define THRESHOLD_STEP 8 /* both thresholds count in eights of their measurement */

static const double curve_soc[CURVE_POINTS] = { 0,  3,	6,  10, 15, 20, 25, 30,
						40, 50, 60, 65, 70, 80, 90, 100 };
static const uint16_t curve_mv[][CURVE_POINTS] = {
	{ 3300, 3541, 3618, 3658, 3695, 3721, 3747, 3761, 3778, 3802, 3863, 3899, 3929, 3991, 4076,
	  4176 },
	{ 3300, 3571, 3651, 3675, 3710, 3743, 3761, 3770, 3790, 3825, 3914, 3953, 3990, 4088, 4197,
	  4313 },
};

double gg25l_curve_point_v(const struct gg25l *g, unsigned point)
{
	return curve_mv[g->variant][point] / 1e3 + (int8_t)g->regs[REG_OCVTAB + point] * OCV_LSB_V;
}

static double ocv_at(const struct gg25l *g, double soc)
{
	unsigned i = 1;

	while (i < CURVE_POINTS - 1 && curve_soc[i] < soc)
		i++;
	double low_v = gg25l_curve_point_v(g, i - 1);
	double share = (MIN(soc, 100) - curve_soc[i - 1]) / (curve_soc[i] - curve_soc[i - 1]);

	return low_v + share * (gg25l_curve_point_v(g, i) - low_v);
}

static double soc_at(const struct gg25l *g, double ocv_v)
{
	double low_v = gg25l_curve_point_v(g, 0);

	if (ocv_v <= low_v)
		return 0;
	for (unsigned i = 1; i < CURVE_POINTS; i++) {
		double high_v = gg25l_curve_point_v(g, i);

		if (ocv_v <= high_v)
			return curve_soc[i - 1] + (curve_soc[i] - curve_soc[i - 1]) *
							  (ocv_v - low_v) / (high_v - low_v);
		low_v = high_v;
	}
	return 100;
}

/* Nothing holds the coulomb counter at 100 %. */
static void move_soc(struct gg25l *g, double percent)
{
	g->soc = g->locked_up ? 0 : CLAMP(percent, 0, (double)UINT16_MAX / SOC_PER_PERCENT);
	gg25l_set_pair(g, REG_SOC, lrint(g->soc * SOC_PER_PERCENT));
}

void gg25l_set_soc(struct gg25l *g, double percent)
{
	move_soc(g, percent);
	g->vm_soc = g->soc;
	g->reseed_in_us = 0;
}

void gg25l_show_ocv(struct gg25l *g)
{
	gg25l_set_pair(g, REG_OCV, lrint(ocv_at(g, g->vm_soc) / OCV_LSB_V));
}

static uint16_t adjustment_word(double percent)
{
	return (int16_t)CLAMP(percent * SOC_PER_PERCENT, INT16_MIN, INT16_MAX);
}

static void show_adjustments(struct gg25l *g)
{
	uint16_t cc = adjustment_word(g->cc_adjustment), vm = adjustment_word(g->vm_adjustment);

	g->regs[REG_CC_ADJ_HIGH] = cc >> 8;
	g->regs[REG_CC_ADJ_LOW] = cc & 0xFF;
	g->regs[REG_VM_ADJ_HIGH] = vm >> 8;
	g->regs[REG_VM_ADJ_LOW] = vm & 0xFF;
}

static bool follows_voltage(const struct gg25l *g)
{
	return g->regs[REG_CTRL] & CTRL_GG_VM;
}

/* Between its two ends, the relaxation counter leaves the choice as it is. */
static void select_algorithm(struct gg25l *g)
{
	uint8_t count = g->regs[REG_RELAX_COUNT];
	bool voltage = (g->regs[REG_MODE] & MODE_VMODE) || count >= g->regs[REG_RELAX_MAX] ||
		       (count > 0 && follows_voltage(g));

	if (voltage == follows_voltage(g))
		return;
	g->regs[REG_CTRL] ^= CTRL_GG_VM;
	if (voltage)
		g->vm_soc = g->soc;
	gg25l_set_pair(g, REG_ACC_CC_ADJ, adjustment_word(g->cc_adjustment));
	gg25l_set_pair(g, REG_ACC_VM_ADJ, adjustment_word(g->vm_adjustment));
}

void gg25l_obey_mode(struct gg25l *g)
{
	uint8_t mode = g->regs[REG_MODE];

	if (mode & MODE_CLR_CC_ADJ) {
		g->cc_adjustment = 0;
		gg25l_set_pair(g, REG_ACC_CC_ADJ, 0);
	}
	if (mode & MODE_CLR_VM_ADJ) {
		g->vm_adjustment = 0;
		gg25l_set_pair(g, REG_ACC_VM_ADJ, 0);
	}
	if (mode & MODE_FORCE_CC)
		g->regs[REG_RELAX_COUNT] = 0;
	if (mode & MODE_FORCE_VM)
		g->regs[REG_RELAX_COUNT] = g->regs[REG_RELAX_MAX];

	g->regs[REG_MODE] &= ~(MODE_FORCE_CC | MODE_FORCE_VM | MODE_UNUSED);
	if (mode & MODE_GG_RUN)
		g->regs[REG_MODE] &= ~(MODE_CLR_CC_ADJ | MODE_CLR_VM_ADJ);
	select_algorithm(g);
	show_adjustments(g);
}

/* A flag is set as its condition begins, so clearing it early silences it. */
static void check_alarms(struct gg25l *g)
{
	uint8_t conditions = 0;

	if (g->soc < g->regs[REG_ALARM_SOC] / 2.0)
		conditions |= CTRL_ALM_SOC;
	if (gg25l_pair(g, REG_VOLTAGE) < g->regs[REG_ALARM_VOLTAGE] * THRESHOLD_STEP)
		conditions |= CTRL_ALM_VOLT;
	if (!(g->regs[REG_MODE] & MODE_ALM_ENA))
		conditions = 0;
	g->regs[REG_CTRL] |= conditions & ~g->alarm_conditions;
	g->alarm_conditions = conditions;
}

static void measure_voltage(struct gg25l *g, const struct cell *cell)
{
	gg25l_set_pair(g, REG_VOLTAGE,
		       lrint(MIN(cell->measured_v / VOLTAGE_LSB_V, VOLTAGE_LIMIT - 1)));
}

/* What the converter makes of a current, in counts. */
static double sense(const struct gg25l *g, double current_a)
{
	double counts = current_a * g->sense_ohm / CURRENT_LSB_V + g->current_offset;

	return CLAMP(counts, -CURRENT_LIMIT, CURRENT_LIMIT - 1);
}

/* Whatever the load, the chip takes the terminal voltage for the open-circuit one. */
static void sample_ocv(struct gg25l *g, const struct cell *cell)
{
	measure_voltage(g, cell);
	gg25l_set_pair(g, REG_OCV, lrint(cell->measured_v / OCV_LSB_V));
	gg25l_set_soc(g, soc_at(g, cell->measured_v));
	check_alarms(g);
}

static void count_coulombs(struct gg25l *g, double moved_ah, int64_t elapsed_us)
{
	double hours = (double)elapsed_us / HOUR_US;
	double step = 100 * sense(g, moved_ah / hours) * CURRENT_LSB_V * hours /
		      (MAX(gg25l_pair(g, REG_CC_CNF), 1) * CC_CNF_OHM_AH);

	if (follows_voltage(g)) {
		g->cc_adjustment -= step;
	} else {
		move_soc(g, g->soc + step);
		g->vm_adjustment += step;
	}
}

/* The gap between the terminal and open-circuit voltages stands for the current. */
static void track_voltage(struct gg25l *g)
{
	double hours = (double)(CONVERSIONS_PER_CYCLE * CONVERSION_US) / HOUR_US;
	double voltage_v = gg25l_pair(g, REG_VOLTAGE) * VOLTAGE_LSB_V;
	double reach = soc_at(g, voltage_v) - g->vm_soc;
	double step = 100 * (voltage_v - ocv_at(g, g->vm_soc)) * hours /
		      (MAX(gg25l_pair(g, REG_VM_CNF) & 0xFFF, 1) * VM_CNF_OHM_AH);

	step = CLAMP(step, MIN(reach, 0), MAX(reach, 0));
	g->vm_soc += step;
	if (!follows_voltage(g)) {
		g->vm_adjustment -= step;
	} else {
		move_soc(g, g->vm_soc);
		if (!(g->regs[REG_MODE] & MODE_VMODE))
			g->cc_adjustment += step;
	}
	if (!g->reseed_in_us)
		gg25l_show_ocv(g);
	show_adjustments(g);
}

static void convert_current(struct gg25l *g, const struct cell *cell, bool cycle)
{
	long counts = lrint(sense(g, cell->measured_a));
	uint8_t *relaxation = &g->regs[REG_RELAX_COUNT];

	if (cycle)
		gg25l_set_pair(g, REG_CURRENT, counts & (g->fills_sign ? 0xFFFF : 0x3FFF));
	if (fabs((double)counts) > g->regs[REG_CURRENT_THRES] * THRESHOLD_STEP)
		*relaxation -= *relaxation > 0;
	else if (cycle)
		*relaxation += *relaxation < g->regs[REG_RELAX_MAX];
	select_algorithm(g);
}

static void convert(struct gg25l *g, const struct cell *cell)
{
	uint16_t counter = gg25l_pair(g, REG_COUNTER);
	bool cycle = ++g->conversions % CONVERSIONS_PER_CYCLE == FIRST_FULL_MEASUREMENT;

	if (counter < UINT16_MAX || !g->counter_saturates)
		gg25l_set_pair(g, REG_COUNTER, counter + 1);
	if (cycle || g->conversions == 1)
		measure_voltage(g, cell);
	if (g->conversions % CONVERSIONS_PER_TEMPERATURE == FIRST_FULL_MEASUREMENT)
		g->regs[REG_TEMPERATURE] = lrint(CLAMP(cell->pack->temperature_c, -40, 125)) & 0xFF;
	if (!(g->regs[REG_MODE] & MODE_VMODE))
		convert_current(g, cell, cycle);
	if (cycle)
		track_voltage(g);
	check_alarms(g);
}

/* Whether a pending delay has just run out. */
static bool expires(int64_t *left_us, int64_t elapsed_us)
{
	if (!*left_us)
		return false;
	*left_us = MAX(*left_us - elapsed_us, 0);
	return !*left_us;
}

void gg25l_gauge(struct chip *chip, int64_t elapsed_us)
{
	struct gg25l *g = chip->state;

	if (expires(&g->sample_in_us, elapsed_us))
		sample_ocv(g, chip->cell);
	if (!gg25l_is_running(g) || g->sample_in_us || !elapsed_us)
		return;

	if (expires(&g->reseed_in_us, elapsed_us))
		gg25l_set_soc(g, soc_at(g, gg25l_pair(g, REG_OCV) * OCV_LSB_V));
	if (!(g->regs[REG_MODE] & MODE_VMODE))
		count_coulombs(g, chip->cell->moved_ah, elapsed_us);
	for (g->conversion_us += elapsed_us; g->conversion_us >= CONVERSION_US;
	     g->conversion_us -= CONVERSION_US)
		convert(g, chip->cell);
}
