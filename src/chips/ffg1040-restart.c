/*
 * Halt, configure, restore, start, confirm. Each stage returns 0 to go straight on to chip->stage.
 *
 * The chip takes saved words whole or not at all. When only their charge is out of date, it is
 * started without them to estimate the charge, and then again with that charge put into them.
 */
#include <stdlib.h>

#include "chips/ffg1040.h"

/* No timing is published. The waits double from the first, to five seconds in all. */
#define FIRST_WAIT_MS 20
#define MOST_WAITS 8
#define MOST_WAITS_FOR_READY 5

#define SAME_CHARGE_MV 100

static int go_on(struct chip *chip, enum ffg1040_stage stage)
{
	struct ffg1040 *state = chip->state;

	state->plan.waits = 0;
	chip->stage = stage;
	return 0;
}

static int wait_more(struct ffg1040_plan *plan)
{
	return FIRST_WAIT_MS << plan->waits++;
}

static int wait_or_fail(struct chip *chip, const char *what, const char *keys)
{
	struct ffg1040 *state = chip->state;

	if (state->plan.waits < MOST_WAITS)
		return wait_more(&state->plan);
	return chip_fault(chip, "the FFG1040 does not %s; check %s in %s", what, keys,
			  chip->config->ffg1040.profile_path);
}

static bool can_reset(const struct chip *chip)
{
	return ffg1040_has(chip, PROFILE_RESET) || ffg1040_has(chip, PROFILE_SHUTDOWN);
}

bool ffg1040_can_halt(const struct chip *chip)
{
	return can_reset(chip) || ffg1040_has(chip, PROFILE_STOP);
}

static int is_running(struct chip *chip)
{
	return ffg1040_test(chip, ffg1040_field(chip, PROFILE_RUNNING));
}

static int reset(struct chip *chip)
{
	struct ffg1040 *state = chip->state;

	if (!can_reset(chip))
		return go_on(chip, STAGE_STOP);

	enum profile_key key = ffg1040_has(chip, PROFILE_RESET) ? PROFILE_RESET : PROFILE_SHUTDOWN;
	TRY(ffg1040_command(chip, key));
	go_on(chip, STAGE_AWAIT_READY);
	return wait_more(&state->plan);
}

static int stop(struct chip *chip)
{
	if (!ffg1040_has(chip, PROFILE_STOP) && can_reset(chip))
		return go_on(chip, STAGE_RESET);

	TRY(ffg1040_command(chip, PROFILE_STOP));
	return go_on(chip, STAGE_AWAIT_STOP);
}

static int await_stop(struct chip *chip)
{
	int running = is_running(chip);

	TRY(running);
	return running ? wait_or_fail(chip, "stop", "stop, reset and running")
		       : go_on(chip, STAGE_CONFIGURE);
}

/* Someone may have cleared the interrupt already, so a chip that stays idle will do. */
static int await_ready(struct chip *chip)
{
	struct ffg1040 *state = chip->state;
	uint16_t pending = 0;

	int r = ffg1040_wake(chip, ffg1040_read(chip, SOC_INTERRUPTS, &pending));
	if (!(pending & BIT(INT_READY)) && state->plan.waits < MOST_WAITS_FOR_READY)
		return wait_more(&state->plan);
	TRY(r);

	state->plan.was_wiped = pending & BIT(INT_READY);
	return go_on(chip, STAGE_AWAIT_STOP);
}

/* From the last down: a restore that is cut short then lacks the voltage, and is not sound. */
static int restore(struct chip *chip, const uint16_t *words)
{
	for (int i = SAVED_WORDS - 1; i >= 0; i--) {
		uint16_t word = words ? words[i] : 0;
		int r = ffg1040_write(chip, FG_AVG_CURRENT + i, word);

		/* It is also listed as an output, so it may never read back. */
		if (r == CHIP_FAULT && i == SAVED(FG_CC))
			r = chip_write(chip, FG_CC, word);
		TRY(r);
	}
	return 0;
}

/* A mode that arrives damaged cannot be taken back, so none is written without need. */
static int activate(struct chip *chip)
{
	const struct ffg1040 *state = chip->state;
	int active =
		state->plan.was_wiped ? ffg1040_test(chip, ffg1040_field(chip, PROFILE_ACTIVE)) : 0;

	TRY(active);
	return active ? 0 : ffg1040_command(chip, PROFILE_ACTIVE);
}

static int configure(struct chip *chip)
{
	struct ffg1040 *state = chip->state;
	const struct ffg1040_plan *plan = &state->plan;
	bool restoring = plan->has_words && !plan->estimating;

	/* A forced restore is safe only if a charge that proves wrong can be taken back. */
	bool captive = restoring && !chip->config->removable && ffg1040_can_halt(chip);

	TRY(activate(chip));
	TRY(chip_write(chip, SOC_INTERRUPT_CLRS, INT_STALE));
	TRY(ffg1040_write(chip, SOC_INTERRUPT_MASKS, ffg1040_masks(chip)));
	TRY(ffg1040_configure(chip, captive));
	TRY(ffg1040_find_inputs(chip));
	TRY(ffg1040_feed(chip));
	if (restoring || !plan->was_wiped)
		TRY(restore(chip, restoring ? plan->words : NULL));
	return go_on(chip, STAGE_GO);
}

/*
 * A reset since the configuration began has set the masks to 0. A stale bit must be found now: once
 * told to start, the chip takes no settings, though it does not yet say that it runs.
 */
static int go(struct chip *chip)
{
	uint16_t masks, pending;

	TRY(ffg1040_read(chip, SOC_INTERRUPT_MASKS, &masks));
	TRY(ffg1040_read(chip, SOC_INTERRUPTS, &pending));
	if (masks != ffg1040_masks(chip) || pending & INT_STALE)
		return CHIP_START_AGAIN;

	TRY(ffg1040_command(chip, PROFILE_START));
	return go_on(chip, STAGE_AWAIT_RUNNING);
}

static int merge_charge(struct chip *chip)
{
	static const uint8_t charge[] = { FG_AVG_CURRENT, FG_AVG_VOLTAGE, FG_RSOC, FG_USOC, FG_CC };
	struct ffg1040 *state = chip->state;
	struct ffg1040_plan *plan = &state->plan;

	FOREACH (reg, charge)
		plan->words[SAVED(*reg)] = state->words[SAVED(*reg)];
	plan->merged = true;
	plan->estimating = plan->was_wiped = false;
	return go_on(chip, STAGE_STOP);
}

static int judge_restore(struct chip *chip, uint16_t voltage_mv)
{
	struct ffg1040 *state = chip->state;
	struct ffg1040_plan *plan = &state->plan;

	if (!plan->has_words || plan->merged || !ffg1040_can_halt(chip))
		return go_on(chip, STAGE_RUNNING);

	/* A chip that took them for another battery's has made its own estimate. */
	if (plan->estimating || !ffg1040_words_follow(state->words, plan->words, 1))
		return merge_charge(chip);

	if (plan->old_charge &&
	    abs(voltage_mv - plan->words[SAVED(FG_AVG_VOLTAGE)]) > SAME_CHARGE_MV) {
		plan->estimating = true;
		plan->was_wiped = false;
		return go_on(chip, STAGE_RESET);
	}
	return go_on(chip, STAGE_RUNNING);
}

static int await_running(struct chip *chip)
{
	struct ffg1040 *state = chip->state;
	uint16_t voltage_mv, pending;
	int running = is_running(chip);

	TRY(running);
	TRY(ffg1040_read_output(chip, FG_VOLTAGE, &voltage_mv));

	bool measuring = running && ffg1040_is_cell_voltage(voltage_mv);
	if (measuring)
		TRY(ffg1040_read_words(chip));
	TRY(ffg1040_read_interrupts(chip, &pending));

	if (pending & INT_STALE)
		return CHIP_START_AGAIN;
	if (!measuring || !ffg1040_words_are_sound(state->words))
		return wait_or_fail(chip, "start gauging", "start, running and [words]");
	return judge_restore(chip, voltage_mv);
}

int ffg1040_restart(struct chip *chip)
{
	static int (*const stages[])(struct chip * chip) = {
		[STAGE_RESET] = reset,
		[STAGE_STOP] = stop,
		[STAGE_AWAIT_READY] = await_ready,
		[STAGE_AWAIT_STOP] = await_stop,
		[STAGE_CONFIGURE] = configure,
		[STAGE_GO] = go,
		[STAGE_AWAIT_RUNNING] = await_running,
	};
	int r = 0;

	while (r == 0 && chip->stage != STAGE_RUNNING)
		r = stages[chip->stage](chip);
	return r;
}
