/*
 * The FFG1040's measurements, charge and alarms. Its algorithm is secret. This stand-in counts
 * charge, and ffg1040-correction.c corrects the count.
 */
#include "sim/models/ffg1040.h"

#include <math.h>

#include "base/macros.h"

#define SENSE_RANGE_V 51.2e-3
#define KELVIN_AT_0_C 273.15
#define KELVIN_AT_25_C 298.15

/* The rest are invented. */
#define ACTIVE_SAMPLE_US SECOND_US
#define RESTING_SAMPLE_US (4 * SECOND_US)
#define AVERAGE_US (8 * SECOND_US)
#define FULL_MARGIN_V 0.02
#define ALMOST_FULL_FACTOR 1.5
#define COLD_LOSS_PER_C 0.004

static uint16_t word(double value)
{
	return lrint(CLAMP(value, INT16_MIN, UINT16_MAX));
}

/* The RSOC at which USOC is 100 %. */
static double usoc_full_scale(const struct ffg1040 *g)
{
	return 100 - MIN(g->regs[FG_USOC_FS_DELTA], 99);
}

void ffg1040_set_rsoc(struct ffg1040 *g, double percent)
{
	struct estimate *e = &g->estimate;

	e->rsoc = percent;
	e->usoc = e->usoc_goal = MIN(percent * 100 / usoc_full_scale(g), 100);
}

void ffg1040_show_estimate(struct ffg1040 *g)
{
	const struct layout *layout = layout_of(g);
	const struct estimate *e = &g->estimate;
	double cold_c = 25 - (int16_t)g->regs[FG_TEMPERATURE] / 10.0;

	g->regs[FG_AVG_CURRENT] = word(e->current_a * 1e3);
	g->regs[FG_AVG_VOLTAGE] = word(e->voltage_v * 1e3);
	g->regs[FG_RSOC] = word(e->rsoc);
	g->regs[FG_USOC] = word(e->usoc);
	g->regs[FG_FULL_CHARGE_CAPACITY_NOM] = word(e->capacity_ah * 1e3);
	g->regs[FG_FULL_CHARGE_CAPACITY] =
		word(e->capacity_ah * 1e3 * (1 - COLD_LOSS_PER_C * MAX(cold_c, 0)));
	g->regs[FG_CYCLE_COUNT] = word(floor(e->cycles));
	g->regs[FG_R0_NOM] = word(e->resistance_ohm / layout->resistance_ohm);
	g->regs[FG_CC] = llrint(e->total_ah / layout->coulomb_ah) & 0xFFFF;
	show(g, layout->signature, true);
	set_field(g, layout->charge_fraction, (int)((e->rsoc - g->regs[FG_RSOC]) * 255));
	set_field(g, layout->cycle_fraction, (int)((e->cycles - floor(e->cycles)) * 256));
}

/* With no thermistor the pin is grounded, which looks like a very hot one. */
static double thermistor_c(const struct ffg1040 *g, const struct pack *pack)
{
	uint32_t beta = (uint32_t)g->regs[FG_THERM_TEMPCO_MSW] << 16 | g->regs[FG_THERM_TEMPCO_LSW];
	double log_ratio =
		g->thermistor_b * (1 / (pack->temperature_c + KELVIN_AT_0_C) - 1 / KELVIN_AT_25_C);

	if (!g->thermistor || !beta)
		return 150;
	return 1 / (1 / KELVIN_AT_25_C + log_ratio / (beta * layout_of(g)->beta_k)) - KELVIN_AT_0_C;
}

static void measure_temperature(struct chip *chip)
{
	struct ffg1040 *g = chip->state;
	const struct bits *sources = layout_of(g)->sources;
	struct estimate *e = &g->estimate;

	if (chip->now_us >= e->temperature_due_us) {
		e->temperature_due_us =
			chip->now_us + (e->activity == ACTIVITY_ACTIVE ? 10 : 20) * SECOND_US;
		g->regs[FG_DIE_TEMPERATURE] = word(chip->cell->ambient_c * 10);
		g->regs[FG_TEMPERATURE] = holds(g, sources[SOURCE_THERMISTOR])
						  ? word(thermistor_c(g, chip->pack) * 10)
						  : g->regs[FG_DIE_TEMPERATURE];
	}
	if (holds(g, sources[SOURCE_HOST]))
		g->regs[FG_TEMPERATURE] = g->regs[FG_BATTERY_TEMP_RUNTIME_INPUT];
}

static void judge_activity(struct ffg1040 *g, int64_t now_us)
{
	struct estimate *e = &g->estimate;
	double current_ma = fabs((double)(int16_t)g->regs[FG_CURRENT]);

	if (current_ma >= g->regs[FG_REST_CURRENT])
		e->active_us = now_us;
	if (now_us - e->active_us > g->regs[FG_REST_TIME] * SECOND_US) {
		e->activity =
			current_ma < g->regs[FG_OFF_CURRENT] ? ACTIVITY_OFF : ACTIVITY_RESTING;
	} else if (e->activity != ACTIVITY_ACTIVE) {
		e->activity = ACTIVITY_ACTIVE;
		g->regs[SOC_INTERRUPTS] |= INT_ACTIVE;
	}
	set_field(g, layout_of(g)->activity, e->activity);
}

/* Whether both currents have fallen under so many times the termination current. */
static bool has_tapered(const struct ffg1040 *g, double factor)
{
	double limit_ma = g->regs[FG_ICHG_COMPLETE] * factor;
	double now_ma = (int16_t)g->regs[FG_CURRENT], average_ma = g->estimate.current_a * 1e3;

	return MIN(now_ma, average_ma) > 0 && MAX(now_ma, average_ma) < limit_ma;
}

static double full_voltage_v(const struct ffg1040 *g)
{
	return g->regs[FG_FULL_VOLTAGE] * layout_of(g)->limit_v;
}

static void track_rsoc(struct ffg1040 *g, const struct pack *pack, int64_t elapsed_us)
{
	struct estimate *e = &g->estimate;
	double moved = e->moved_ah / MAX(e->capacity_ah, 1e-3);

	e->rsoc += 100 * moved;
	e->cycles += MAX(-moved, 0);
	e->total_ah += e->moved_ah;
	e->moved_ah = 0;
	if (pack_is_real(pack))
		ffg1040_correct_by_voltage(g, pack->curve, moved, elapsed_us);
	else
		ffg1040_correct_by_truth(g, pack, moved);

	bool full =
		has_tapered(g, 1) && g->regs[FG_VOLTAGE] / 1e3 > full_voltage_v(g) - FULL_MARGIN_V;
	bool empty = e->voltage_v <= g->regs[FG_VOLTAGE_SHUTDOWN] * layout_of(g)->limit_v;

	if (full)
		e->rsoc = 100;
	if (empty)
		e->rsoc = 0;
	if ((full || empty) && pack_is_real(pack))
		ffg1040_learn_capacity(e, e->rsoc);
	e->rsoc = CLAMP(e->rsoc, 0, 100);
}

/* A limit of 0 is none. */
static double slew_limit(const struct ffg1040 *g, uint8_t reg, int64_t elapsed_us)
{
	if (!g->regs[reg])
		return 100;
	return g->regs[reg] * layout_of(g)->slew_percent_per_min * (double)elapsed_us / MINUTE_US;
}

/*
 * USOC moves only with the current, and in proportion, so that it meets RSOC at either end. With
 * real physics it heads straight for RSOC, whose noise would otherwise ratchet it down.
 */
static void track_usoc(struct ffg1040 *g, const struct pack *pack, double old_rsoc,
		       int64_t elapsed_us)
{
	struct estimate *e = &g->estimate;
	double full = usoc_full_scale(g);
	bool charging = e->current_a > 0;
	bool may_rise = charging && (!g->usoc_needs_input || holds(g, layout_of(g)->charger_input));

	if (pack_is_real(pack))
		e->usoc_goal = MIN(e->rsoc * 100 / full, 100);
	else if (may_rise && e->rsoc >= full)
		e->usoc_goal = 100;
	else if (may_rise && e->rsoc > old_rsoc)
		e->usoc_goal = 100 - (100 - e->usoc_goal) * (full - e->rsoc) / (full - old_rsoc);
	else if (!charging && e->rsoc < old_rsoc)
		e->usoc_goal *= e->rsoc / old_rsoc;

	double gap = e->usoc_goal - e->usoc;

	if (may_rise && gap > 0)
		e->usoc += fmin(gap, slew_limit(g, FG_USOC_CHG_SLEW_LIMIT, elapsed_us));
	else if (!charging && gap < 0)
		e->usoc -= fmin(-gap, slew_limit(g, FG_USOC_DISCHG_SLEW_LIMIT, elapsed_us));
}

static bool is_flagged(const struct ffg1040 *g, enum flag flag)
{
	return holds(g, layout_of(g)->flags[flag]);
}

static void set_alarm(struct ffg1040 *g, enum flag flag, bool active, uint16_t interrupt)
{
	if (active && !is_flagged(g, flag))
		g->regs[SOC_INTERRUPTS] |= interrupt;
	show(g, layout_of(g)->flags[flag], active);
}

static int temperature_threshold(const struct ffg1040 *g, uint8_t reg)
{
	return g->signed_thresholds ? (int16_t)g->regs[reg] : g->regs[reg];
}

static void check_alarms(struct ffg1040 *g)
{
	const struct layout *layout = layout_of(g);
	const uint16_t *regs = g->regs;
	unsigned soc = regs[holds(g, layout->alarms_on_usoc) ? FG_USOC : FG_RSOC];
	int temperature = (int16_t)regs[FG_TEMPERATURE];
	bool low_voltage = is_flagged(g, FLAG_LOW_VOLTAGE)
				   ? regs[FG_VOLTAGE] <= regs[FG_LOW_VOLTAGE_CLEAR]
				   : regs[FG_AVG_VOLTAGE] < regs[FG_LOW_VOLTAGE_SET];

	if (is_flagged(g, FLAG_LOW_SOC) && soc > regs[FG_LOW_SOC_THRESH])
		g->regs[SOC_INTERRUPTS] |= INT_LOW_SOC_CLEAR;
	set_alarm(g, FLAG_LOW_SOC, soc <= regs[FG_LOW_SOC_THRESH], INT_LOW_SOC);
	set_alarm(g, FLAG_HIGH_SOC, soc >= regs[FG_HIGH_SOC_THRESH], INT_HIGH_SOC);
	set_alarm(g, FLAG_ZERO_SOC, soc == 0, INT_ZERO_SOC);
	set_alarm(g, FLAG_LOW_VOLTAGE, low_voltage, INT_UNDER_VOLTAGE);
	set_alarm(g, FLAG_OVER_TEMPERATURE,
		  temperature > temperature_threshold(g, FG_BATTERY_TEMP_MAX),
		  INT_OVER_TEMPERATURE);
	set_alarm(g, FLAG_UNDER_TEMPERATURE,
		  temperature < temperature_threshold(g, FG_BATTERY_TEMP_MIN),
		  INT_UNDER_TEMPERATURE);
	set_alarm(g, FLAG_ALMOST_FULL,
		  g->estimate.voltage_v > full_voltage_v(g) && has_tapered(g, ALMOST_FULL_FACTOR),
		  INT_ALMOST_FULL);
	show(g, layout->flags[FLAG_DISCHARGING], (int16_t)regs[FG_CURRENT] < 0);
	show(g, layout->flags[FLAG_CHARGER], holds(g, layout->charger_input));
	show(g, layout->flags[FLAG_BATTERY], holds(g, layout->battery_input));
}

static bool is_outside(double value, double min, double max)
{
	return value < min || value > max;
}

/* The datasheet names the quantities; the bounds are invented. */
static enum limit check_limits(const struct ffg1040 *g, const struct cell *cell)
{
	if (is_outside(cell->measured_v, 2.0, 4.6))
		return LIMIT_VOLTAGE;
	if (fabs(cell->measured_a) * g->sense_ohm > SENSE_RANGE_V)
		return LIMIT_CURRENT;
	if (is_outside((int16_t)g->regs[FG_TEMPERATURE], -400, 850) ||
	    is_outside((int16_t)g->regs[FG_DIE_TEMPERATURE], -400, 850))
		return LIMIT_TEMPERATURE;
	if (is_outside(g->estimate.capacity_ah, 0.001, 60))
		return LIMIT_CAPACITY;
	return g->estimate.resistance_ohm > 5 ? LIMIT_RESISTANCE : LIMIT_NONE;
}

enum limit ffg1040_sample(struct chip *chip)
{
	struct ffg1040 *g = chip->state;
	struct estimate *e = &g->estimate;
	int64_t elapsed_us = chip->now_us - e->sampled_us;
	double current_a = chip->cell->measured_a * e->gain, old_rsoc = e->rsoc;

	e->sampled_us = chip->now_us;
	g->regs[FG_CURRENT] = word(MIN(current_a * 1e3, INT16_MAX));
	g->regs[FG_VOLTAGE] = word(chip->cell->measured_v * 1e3);
	ffg1040_approach(&e->current_a, current_a, (double)elapsed_us / AVERAGE_US);
	ffg1040_approach(&e->voltage_v, chip->cell->measured_v, (double)elapsed_us / AVERAGE_US);
	judge_activity(g, chip->now_us);
	measure_temperature(chip);
	track_rsoc(g, chip->pack, elapsed_us);
	track_usoc(g, chip->pack, old_rsoc, elapsed_us);
	ffg1040_show_estimate(g);
	check_alarms(g);
	return check_limits(g, chip->cell);
}

enum limit ffg1040_gauge(struct chip *chip)
{
	struct ffg1040 *g = chip->state;
	struct estimate *e = &g->estimate;
	int64_t period_us = e->activity == ACTIVITY_ACTIVE ? ACTIVE_SAMPLE_US : RESTING_SAMPLE_US;

	e->moved_ah += chip->cell->moved_ah * e->gain;
	if (g->heartbeat_us && chip->now_us - e->heartbeat_us >= g->heartbeat_us) {
		e->heartbeat_us = chip->now_us;
		g->regs[SOC_INTERRUPTS] |= INT_HEARTBEAT;
	}
	return chip->now_us - e->sampled_us >= period_us ? ffg1040_sample(chip) : LIMIT_NONE;
}
