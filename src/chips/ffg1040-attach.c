/* Decides whether the gauge can be left running, and with what it is restarted if not. */
#include <string.h>

#include "base/log.h"
#include "chips/ffg1040.h"

/* A cause that lasts must not keep the bus busy with restarts. */
#define RECOVERY_PAUSE (10 * SECOND)

#define MOST_UNSEEN_WEAR 10 /* percent, while no daemon ran */

#define CANNOT_RESTART "restart it as your firmware does, or see gaugerd-profile(5)"

static const uint16_t *learned_words(const struct chip *chip)
{
	const struct learned *learned = &chip->learned;
	bool usable = learned->count >= SAVED_WORDS && ffg1040_words_are_sound(learned->words);

	return usable ? learned->words : NULL;
}

static int plan(struct chip *chip, enum ffg1040_stage first, const uint16_t *words)
{
	struct ffg1040 *state = chip->state;

	state->plan = (struct ffg1040_plan){
		.has_words = words != NULL,
		.old_charge = words != state->words,
	};
	if (words)
		memcpy(state->plan.words, words, sizeof(state->plan.words));

	state->unfinished = true;
	state->misattributed = false;
	chip->stage = first;
	return 0;
}

static int leave_running(struct chip *chip, uint16_t pending)
{
	if (pending & INT_STALE)
		TRY(chip_write(chip, SOC_INTERRUPT_CLRS, pending & INT_STALE));
	chip->stage = STAGE_RUNNING;
	return 0;
}

static bool moved(struct confirmed *before, uint16_t value)
{
	bool differs = before->known && before->value != value;

	*before = (struct confirmed){ value, true };
	return differs;
}

/*
 * With no status bit to ask, a gauge with a stale bit has been started since if it has said
 * "active" since, or if its outputs move.
 */
static int has_revived(struct chip *chip, uint16_t pending, uint16_t masks, uint16_t voltage_mv)
{
	struct ffg1040 *state = chip->state;
	uint16_t current;

	TRY(ffg1040_read(chip, FG_CURRENT, &current));

	bool voltage_moved = moved(&state->stale_voltage, voltage_mv);
	bool current_moved = moved(&state->stale_current, current);
	bool active_is_news = !(pending & INT_STOPPED & ~masks);

	return voltage_moved || current_moved || (active_is_news && pending & BIT(INT_ACTIVE));
}

static int decide_without_profile(struct chip *chip, uint16_t pending)
{
	struct ffg1040 *state = chip->state;
	uint16_t masks, voltage_mv;

	TRY(ffg1040_read(chip, SOC_INTERRUPT_MASKS, &masks));
	TRY(ffg1040_read(chip, FG_VOLTAGE, &voltage_mv));

	bool measuring = ffg1040_is_cell_voltage(voltage_mv);
	state->seen_cold |= state->attached && (masks & state->masks) != state->masks;
	if (!state->identified || (!measuring && !(pending & INT_STOPPED))) {
		state->seen_cold = true;
		return chip_needs_profile(
			chip,
			"the FFG1040 is ready for configuration and not gauging; have "
			"firmware start it, or give a vendor_profile with part_id, start and "
			"running in [start], and 0x42 and the 124 algorithm words in [words], "
			"as gaugerd-profile(5) describes");
	}

	if (pending & INT_STALE) {
		int revived = has_revived(chip, pending, masks, voltage_mv);

		TRY(revived);
		if (!revived || !measuring)
			return ffg1040_report_stale(chip, pending, CANNOT_RESTART);
	}

	chip->was_reset |= state->seen_cold;
	state->misattributed = !state->seen_cold && (state->misattributed || chip->other_pack);
	return leave_running(chip, pending);
}

/* What the chip holds is suspect now, so it gets the words from before. */
static int recover(struct chip *chip, uint16_t pending, bool running)
{
	struct ffg1040 *state = chip->state;

	if (running && !ffg1040_can_halt(chip))
		return ffg1040_report_stale(chip, pending, "add reset to the vendor profile");

	int r = ffg1040_report_stale(chip, pending,
				     "gaugerd restarts it; if this goes on, check the cell, its "
				     "temperature and the vendor profile's [words]");
	if (r != CHIP_FAULT || chip->host.now < state->next_recovery)
		return r;

	if (!state->unfinished)
		log_warning("%s: %s", chip->config->name, chip->problem);
	state->next_recovery = chip->host.now + RECOVERY_PAUSE;
	chip->was_reset = true;
	return plan(chip, STAGE_RESET, learned_words(chip));
}

/* A pack may also have been changed while no daemon ran, on a gauge that a charger kept alive. */
static bool holds_this_battery(const struct chip *chip)
{
	const struct ffg1040 *state = chip->state;
	const uint16_t *saved = learned_words(chip);

	if (chip->other_pack || state->unfinished || !ffg1040_words_are_sound(state->words))
		return false;
	return !chip->pack_id || !saved ||
	       ffg1040_words_follow(state->words, saved, MOST_UNSEEN_WEAR);
}

static int decide_for_running(struct chip *chip, uint16_t pending)
{
	struct ffg1040 *state = chip->state;
	bool same_battery = holds_this_battery(chip);

	if (!same_battery && ffg1040_can_halt(chip))
		return plan(chip, STAGE_RESET, learned_words(chip));
	state->misattributed |= chip->other_pack;

	int differ = ffg1040_settings_differ(chip);
	TRY(differ);
	if (differ && ffg1040_can_halt(chip)) {
		TRY(leave_running(chip, pending));
		chip->stage = STAGE_DECIDE;
		TRY(ffg1040_refresh(chip));
		return plan(chip, STAGE_STOP, state->words);
	}
	if (differ)
		log_warning("%s: the FFG1040 keeps its old settings until it is reset; add stop to "
			    "[start] in %s",
			    chip->config->name, chip->config->ffg1040.profile_path);
	return leave_running(chip, pending);
}

static int decide_start(struct chip *chip)
{
	struct ffg1040 *state = chip->state;
	uint16_t pending;

	memset(state->outputs, 0, sizeof(state->outputs));
	if (!ffg1040_has(chip, PROFILE_START)) {
		TRY(ffg1040_read(chip, SOC_INTERRUPTS, &pending));
		return decide_without_profile(chip, pending);
	}

	TRY(ffg1040_read_words(chip));
	TRY(ffg1040_read(chip, SOC_INTERRUPTS, &pending));

	int running = ffg1040_test(chip, ffg1040_field(chip, PROFILE_RUNNING));
	int hibernating = ffg1040_test(chip, ffg1040_field(chip, PROFILE_HIBERNATING));
	TRY(running);
	TRY(hibernating);

	if (pending & INT_STOPPED)
		return recover(chip, pending, running);
	if (running && !hibernating)
		return decide_for_running(chip, pending);

	if (pending & BIT(INT_READY) || !ffg1040_words_are_sound(state->words)) {
		chip->was_reset = true;
		return plan(chip, STAGE_AWAIT_READY, learned_words(chip));
	}
	if (!holds_this_battery(chip))
		return plan(chip, STAGE_RESET, learned_words(chip));

	/* Stopped or hibernating, with its registers kept, for who knows how long. */
	plan(chip, STAGE_STOP, state->words);
	state->plan.old_charge = true;
	return 0;
}

static int attach(struct chip *chip)
{
	struct ffg1040 *state = chip->state;
	uint16_t masks;

	state->masks = ffg1040_masks(chip);
	TRY(ffg1040_read(chip, SOC_INTERRUPT_MASKS, &masks));
	if (masks != state->masks)
		TRY(ffg1040_write(chip, SOC_INTERRUPT_MASKS, state->masks));
	TRY(ffg1040_find_inputs(chip));
	TRY(ffg1040_refresh(chip));

	details_set(&chip->details, "PartId", DETAIL_INTEGER, state->part_id.value);
	details_set_text(&chip->details, "ByteOrder", "%s",
			 chip->registers.format.big_endian ? "big" : "little");
	state->attached = true;
	state->unfinished = state->seen_cold = false;
	state->stale_voltage.known = state->stale_current.known = false;
	return 0;
}

static int run(struct chip *chip, int (*decide)(struct chip *chip))
{
	if (chip->stage == STAGE_DECIDE)
		TRY(ffg1040_wake(chip, decide(chip)));

	int r = ffg1040_restart(chip);
	return ffg1040_wake(chip, r != 0 ? r : attach(chip));
}

int ffg1040_start(struct chip *chip)
{
	return run(chip, decide_start);
}

static int require_halt(struct chip *chip, const char *task)
{
	if (ffg1040_has(chip, PROFILE_START) && ffg1040_can_halt(chip))
		return 0;
	return chip_needs_profile(chip,
				  "%s means restarting the FFG1040; give a vendor_profile with "
				  "[start], and stop or reset, as gaugerd-profile(5) describes",
				  task);
}

static int decide_recalibration(struct chip *chip)
{
	struct ffg1040 *state = chip->state;

	if (chip->recalibration != RECALIBRATE_NOW)
		return chip_fault(chip,
				  "the FFG1040 keeps no power-on sample; recalibrate from now");
	TRY(require_halt(chip, "recalibrating"));
	TRY(ffg1040_refresh(chip));

	plan(chip, STAGE_RESET, state->misattributed ? NULL : state->words);
	state->plan.estimating = true;
	return 0;
}

int ffg1040_recalibrate(struct chip *chip)
{
	return run(chip, decide_recalibration);
}

static int decide_to_forget(struct chip *chip)
{
	TRY(require_halt(chip,
			 "the saved state and history are gone, but making the gauge forget"));
	return plan(chip, STAGE_RESET, NULL);
}

int ffg1040_forget(struct chip *chip)
{
	return run(chip, decide_to_forget);
}
