/* The FFG1040's power modes, and all that moves it from one to another. */
#include "sim/models/ffg1040.h"

#include <string.h>

#include "base/macros.h"

static void wake(struct ffg1040 *g)
{
	const struct layout *layout = layout_of(g);

	g->regs[SOC_MODE] = layout->mode;
	g->regs[SOC_PART_ID] = layout->part_id;
	g->regs[FG_CONFIG] = layout->config;
	g->regs[FG_RUNTIME_INPUT_CONFIG] = layout->inputs;
	g->regs[FG_FIRMWARE_REV] = layout->firmware_revision;
	g->regs[SOC_INTERRUPTS] = INT_READY;
	for (enum flag flag = 0; flag < FLAG_COUNT; flag++)
		show(g, layout->flags[flag], false);
}

void ffg1040_enter(struct chip *chip, enum state state)
{
	struct ffg1040 *g = chip->state;
	const struct layout *layout = layout_of(g);
	bool was_off = g->state < STATE_IDLE;

	g->state = state;
	if (state == STATE_WAKING || state == STATE_STARTING) {
		g->ready_us =
			chip->now_us + MAX(state == STATE_WAKING ? g->wake_us : g->start_us, 1);
		chip_tick_at(chip, g->ready_us);
	}
	if (state < STATE_IDLE) {
		memset(g->regs, 0, sizeof(g->regs));
		g->estimate = (struct estimate){ .gain = 1 };
		g->master = (struct master){ 0 };
		g->hung = false;
		return;
	}
	if (was_off) {
		wake(g);
		g->written_us = chip->now_us;
	}

	show(g, state >= STATE_STARTING ? layout->start : layout->stop, true);
	show(g, state == STATE_HIBERNATE ? layout->hibernate : layout->active, true);
	show(g, layout->idle, true);
	if (state == STATE_GAUGING)
		show(g, layout->running, true);
	if (state == STATE_HIBERNATE) {
		show(g, layout->hibernating, true);
		ffg1040_stop_polling(g, 0);
	}
}

void ffg1040_obey_mode(struct chip *chip)
{
	struct ffg1040 *g = chip->state;
	const struct layout *layout = layout_of(g);
	bool reset = holds(g, layout->reset);

	if (reset || holds(g, layout->shutdown)) {
		if (g->state == STATE_GAUGING)
			chip_count_reseed(chip);
		ffg1040_enter(chip, reset && g->reset_wakes ? STATE_WAKING : STATE_SHUTDOWN);
	} else if (holds(g, layout->hibernate)) {
		ffg1040_enter(chip, STATE_HIBERNATE);
	} else if (holds(g, layout->active) && holds(g, layout->stop)) {
		ffg1040_enter(chip, STATE_IDLE);
	} else if (!holds(g, layout->active) || !holds(g, layout->start)) {
		chip_forbid(chip, "SOC_MODE set to 0x%04X, which is no mode", g->regs[SOC_MODE]);
	} else if (g->state < STATE_STARTING) {
		ffg1040_enter(chip, STATE_STARTING);
	}
}

void ffg1040_fail_limit(struct chip *chip, enum limit limit)
{
	struct ffg1040 *g = chip->state;

	g->regs[FG_SW_ERR_CODE] = layout_of(g)->error_code + limit;
	g->regs[SOC_INTERRUPTS] |= INT_LIMIT_CHECK;
	show(g, layout_of(g)->flags[FLAG_LIMIT_CHECK], true);
	ffg1040_enter(chip, STATE_HIBERNATE);
}

static bool shuts_itself_down(const struct chip *chip)
{
	const struct ffg1040 *g = chip->state;
	int64_t allowed_us = g->regs[FG_I2C_INACTIVE_RESET_TIME] * SECOND_US;

	if (holds(g, layout_of(g)->inactivity) && chip->now_us - g->written_us > allowed_us)
		return true;
	return g->state == STATE_GAUGING && g->regs[FG_AVG_VOLTAGE] < g->regs[FG_AUTO_SD_VOLTAGE];
}

static enum limit run_algorithm(struct chip *chip)
{
	const struct ffg1040 *g = chip->state;

	if (g->state == STATE_GAUGING)
		return ffg1040_gauge(chip);
	if (g->state != STATE_STARTING || chip->now_us < g->ready_us)
		return LIMIT_NONE;
	ffg1040_enter(chip, STATE_GAUGING);
	return ffg1040_start(chip);
}

void ffg1040_tick(struct chip *chip, UNUSED int64_t elapsed_us)
{
	const struct ffg1040 *g = chip->state;

	if (g->state == STATE_WAKING && chip->now_us >= g->ready_us)
		ffg1040_enter(chip, STATE_IDLE);
	if (g->state == STATE_WAKING || g->state == STATE_STARTING)
		chip_tick_at(chip, g->ready_us);
	if (g->state < STATE_IDLE)
		return;

	ffg1040_master_tick(chip);
	if (!g->hung && cell_is_live(chip->cell)) {
		enum limit limit = run_algorithm(chip);

		if (limit != LIMIT_NONE)
			ffg1040_fail_limit(chip, limit);
	}
	if (shuts_itself_down(chip))
		ffg1040_enter(chip, STATE_SHUTDOWN);
}
