/* How the FFG1040 begins to gauge: its configuration, its first estimate, and the restore. */
#include "sim/models/ffg1040.h"

#include <math.h>

#include "base/macros.h"

#define FIRST_ALGORITHM_WORD 0x75
#define LAST_ALGORITHM_WORD 0xF5
/* Invented: saved words are this battery's if their charge is so near the voltage's. */
#define SAME_BATTERY_PERCENT 10

static bool is_algorithm_word(unsigned reg)
{
	return reg != FG_AUTO_SD_VOLTAGE && reg != FG_CAPEST_STARTING_RATIO &&
	       reg != FG_DIE_TEMPERATURE && reg != FG_RSOC_SD_CAP && reg != FG_SW_ERR_CODE;
}

static uint16_t algorithm_word(const struct layout *layout, unsigned reg)
{
	return reg * layout->word_factor + layout->word_offset;
}

static bool is_configured(const struct ffg1040 *g)
{
	for (unsigned reg = FIRST_ALGORITHM_WORD; reg <= LAST_ALGORITHM_WORD; reg++)
		if (is_algorithm_word(reg) && g->regs[reg] != algorithm_word(layout_of(g), reg))
			return false;
	return g->regs[FG_RSENSE_RESISTANCE] && g->regs[FG_QCAPACITY_DESIGN];
}

/* The algorithm words stand for the vendor's study of the cell, so the chip knows its curve. */
static double charge_by_voltage(const struct chip *chip, double resistance_ohm)
{
	const struct ffg1040 *g = chip->state;
	double drop_v = chip->cell->measured_a * g->estimate.gain * resistance_ohm;

	return curve_percent(chip->pack->curve, chip->cell->measured_v - drop_v);
}

/* Returns whether it took the saved charge too. */
static bool restore(struct chip *chip)
{
	struct ffg1040 *g = chip->state;
	const struct layout *layout = layout_of(g);
	struct estimate *e = &g->estimate;
	double resistance_ohm = g->regs[FG_R0_NOM] * layout->resistance_ohm;
	double rsoc = g->regs[FG_RSOC] + (int8_t)get_field(g, layout->charge_fraction) / 256.0;
	bool same = fabs(rsoc - charge_by_voltage(chip, resistance_ohm)) <= SAME_BATTERY_PERCENT;

	if (!holds(g, layout->signature) || !(same || holds(g, layout->captive)))
		return false;
	g->restores++;
	e->capacity_ah = g->regs[FG_FULL_CHARGE_CAPACITY_NOM] / 1e3;
	e->cycles = g->regs[FG_CYCLE_COUNT] + get_field(g, layout->cycle_fraction) / 256.0;
	e->resistance_ohm = resistance_ohm;
	if (!same && !g->captive_takes_charge)
		return false;
	e->rsoc = CLAMP(rsoc, 0, 100);
	e->usoc = e->usoc_goal = CLAMP(g->regs[FG_USOC] + rsoc - g->regs[FG_RSOC], 0, 100);
	return true;
}

/* Starts the averages and the timers, with a battery that is as designed. */
static void begin(struct chip *chip)
{
	struct ffg1040 *g = chip->state;
	double gain = g->sense_ohm / (g->regs[FG_RSENSE_RESISTANCE] * layout_of(g)->sense_ohm);

	g->estimate = (struct estimate){
		.gain = gain,
		.current_a = chip->cell->measured_a * gain,
		.voltage_v = chip->cell->measured_v,
		.capacity_ah = g->regs[FG_QCAPACITY_DESIGN] / 1e3,
		.resistance_ohm = g->regs[FG_R0_INIT] / 1e3,
		.sampled_us = chip->now_us,
		.heartbeat_us = chip->now_us,
		.active_us = chip->now_us,
	};
	g->regs[FG_SW_ERR_CODE] = 0;
	for (enum flag flag = 0; flag < FLAG_COUNT; flag++)
		show(g, layout_of(g)->flags[flag], false);
}

enum limit ffg1040_start(struct chip *chip)
{
	struct ffg1040 *g = chip->state;

	if (!is_configured(g))
		return LIMIT_CONFIGURATION;
	g->starts++;
	begin(chip);
	if (!restore(chip)) {
		chip_count_reseed(chip);
		ffg1040_set_rsoc(g, charge_by_voltage(chip, g->estimate.resistance_ohm));
	}
	return ffg1040_sample(chip);
}

void ffg1040_learn_at_once(struct chip *chip)
{
	struct ffg1040 *g = chip->state;
	const struct pack *pack = chip->pack;

	g->estimate.capacity_ah = pack->capacity_ah * g->estimate.gain;
	g->estimate.cycles = pack->cycles;
	g->estimate.resistance_ohm = pack->resistance_ohm * 100 / pack->health_percent;
	ffg1040_show_estimate(g);
}

static void write_firmware_inputs(struct ffg1040 *g, const struct pack *pack)
{
	const struct layout *layout = layout_of(g);
	uint32_t beta = lrint(g->thermistor_b / layout->beta_k);
	const struct {
		uint8_t reg;
		double value;
	} inputs[] = {
		{ FG_RSENSE_RESISTANCE, g->sense_ohm / layout->sense_ohm },
		{ FG_FULL_VOLTAGE, (curve_charge_voltage_v(pack->curve) - 0.05) / layout->limit_v },
		{ FG_VOLTAGE_SHUTDOWN, 3.0 / layout->limit_v },
		{ FG_THERM_TEMPCO_LSW, beta & 0xFFFF },
		{ FG_THERM_TEMPCO_MSW, beta >> 16 },
		{ FG_REST_CURRENT, 10 },
		{ FG_REST_TIME, 300 },
		{ FG_OFF_CURRENT, 2 },
		{ FG_USOC_CHG_SLEW_LIMIT, 10 / layout->slew_percent_per_min },
		{ FG_USOC_DISCHG_SLEW_LIMIT, 10 / layout->slew_percent_per_min },
		{ FG_LOW_VOLTAGE_SET, 3200 },
		{ FG_LOW_VOLTAGE_CLEAR, 3300 },
		{ FG_HIGH_SOC_THRESH, 90 },
		{ FG_BATTERY_TEMP_MAX, 550 },
		{ FG_LOW_SOC_THRESH, 10 },
		{ FG_BATTERY_TEMP_RUNTIME_INPUT, 250 },
		{ FG_R0_INIT, pack->resistance_ohm * 1e3 },
		{ FG_QCAPACITY_DESIGN, pack->design_capacity_ah * 1e3 },
		{ FG_ICHG_COMPLETE, pack->design_capacity_ah * 1e3 / 20 },
		{ FG_I2C_INACTIVE_RESET_TIME, (double)g->firmware_inactivity_us / SECOND_US },
	};

	FOREACH (input, inputs)
		g->regs[input->reg] = lrint(MIN(input->value, UINT16_MAX));
	for (unsigned reg = FIRST_ALGORITHM_WORD; reg <= LAST_ALGORITHM_WORD; reg++)
		if (is_algorithm_word(reg))
			g->regs[reg] = algorithm_word(layout, reg);
	show(g, layout->sources[g->firmware_source], true);
	show(g, layout->inactivity, g->firmware_inactivity_us > 0);
	show(g, layout->battery_input, true);
}

void ffg1040_start_as_firmware(struct chip *chip)
{
	struct ffg1040 *g = chip->state;

	ffg1040_enter(chip, STATE_GAUGING);
	write_firmware_inputs(g, chip->pack);
	begin(chip);
	ffg1040_set_rsoc(g, chip->pack->charge_percent);
	ffg1040_learn_at_once(chip);
	ffg1040_sample(chip);
	g->regs[SOC_INTERRUPTS] = 0;
}
