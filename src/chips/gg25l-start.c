/*
 * A gauge that was not running measures nothing, so its charge can be checked only after it has
 * been started and its reset flags are gone. Until then a mark in its RAM says that the start is
 * unfinished, in case the daemon dies.
 */
#include "chips/gg25l.h"

#define VALID_COUNT 5 /* conversions until every reading is valid */
#define FRESH_COUNT 9 /* and until none is left over from before a standby */
#define POWER_UP_MS 1500
#define STALL (5 * SECOND)
#define LAST_RESORT (30 * SECOND)

#define BATTERY_ADVICE "check that a battery is fitted and that the BATD/CD pin is below 1.6 V"

enum {
	STAGE_EXAMINE,
	STAGE_EXAMINE_AGAIN,
	STAGE_MEASURE,
	STAGE_FINISH,
};

static const uint8_t marks[] = {
	[ORIGIN_STANDBY] = RAM_AFTER_STANDBY,
	[ORIGIN_RESET] = RAM_AFTER_RESET,
	[ORIGIN_SWAP] = RAM_AFTER_SWAP,
};

static void note_stuck(struct chip *chip)
{
	struct gg25l *state = chip->state;

	state->stuck_since = state->stuck_since ?: chip->host.now;
}

int gg25l_watch_counter(struct chip *chip)
{
	struct gg25l *state = chip->state;
	uint16_t counter = gg25l_held(chip, REG_COUNTER);

	/* The counter may stop at the top rather than wrap; acknowledge then rewinds it. */
	if (counter != state->counter || counter == UINT16_MAX || !state->counter_moved_at) {
		state->counter = counter;
		state->counter_moved_at = chip->host.now;
	}
	if (chip->host.now - state->counter_moved_at <= STALL)
		return 0;

	note_stuck(chip);
	return chip_fault(chip, "the conversion counter is stalled at %u; " BATTERY_ADVICE,
			  counter);
}

static bool needs_soft_reset(const struct chip *chip)
{
	const struct gg25l *state = chip->state;
	bool recovered =
		state->origin == ORIGIN_RUNNING && gg25l_held(chip, REG_COUNTER) != state->counter;

	return state->stuck_since && !recovered && !state->soft_reset_tried &&
	       chip->host.now - state->stuck_since >= LAST_RESORT;
}

static int soft_reset(struct chip *chip)
{
	struct gg25l *state = chip->state;
	const struct gg25l_image zeros = { 0 };

	TRY(gg25l_bus_send(chip, &zeros, REG_RAM, sizeof(uint16_t)));
	TRY(chip_write(chip, REG_CTRL, CTRL_SOFT_RESET));
	state->soft_reset_tried = true;
	return chip_wait(chip, STAGE_EXAMINE_AGAIN, POWER_UP_MS);
}

static enum gg25l_origin find_origin(const struct chip *chip, uint8_t ram_state)
{
	uint8_t ctrl = gg25l_held(chip, REG_CTRL);

	if (ctrl & CTRL_BATFAIL || ram_state == RAM_AFTER_SWAP)
		return ORIGIN_SWAP;
	if (ctrl & CTRL_PORDET || ram_state == RAM_AFTER_RESET || chip->other_pack)
		return ORIGIN_RESET;
	if (ram_state == RAM_AFTER_STANDBY)
		return ORIGIN_STANDBY;
	if (gg25l_held(chip, REG_MODE) & MODE_GG_RUN)
		return ORIGIN_RUNNING;

	/* Any write to REG_CTRL erases PORDET, but a standby would have kept the voltage. */
	bool measured = gg25l_held(chip, REG_VOLTAGE) && gg25l_held(chip, REG_COUNTER);

	return measured || ram_state == RAM_DOWN ? ORIGIN_STANDBY : ORIGIN_RESET;
}

static void note_origin(struct chip *chip)
{
	struct gg25l *state = chip->state;
	uint8_t ram_state = gg25l_ram_parse(state->held.bytes + REG_RAM).state;
	enum gg25l_origin origin = find_origin(chip, ram_state);

	if (origin == ORIGIN_STANDBY && state->origin == ORIGIN_RUNNING)
		state->standby = ram_state == RAM_DOWN || ram_state == RAM_AFTER_STANDBY
					 ? gg25l_ram_moment(chip)
					 : gg25l_present(chip);
	state->origin = MAX(state->origin, origin);
	if (state->origin < ORIGIN_RESET)
		return;

	state->standby = (struct gg25l_moment){ 0 };
	if (gg25l_is_flagged(chip) || !state->power_up_uv)
		state->power_up_uv = gg25l_ocv_uv(gg25l_held(chip, REG_OCV));

	/* Taking a battery out can also take the chip's power, and then it only seems reset. */
	if (!chip->pack_id && (state->origin == ORIGIN_SWAP || chip->config->removable))
		chip->learned.count = 0;
}

/* With no battery, BATFAIL comes back as often as it is cleared. */
static int unless_no_battery(struct chip *chip, int result)
{
	if (result != CHIP_START_AGAIN || !(gg25l_held(chip, REG_CTRL) & CTRL_BATFAIL))
		return result;
	return chip_fault(chip, "BATFAIL in REG_CTRL does not clear; " BATTERY_ADVICE);
}

/* Once the flags are cleared, nothing will show that the RAM's charge may be another battery's. */
static uint16_t soc_to_keep(const struct chip *chip)
{
	const struct gg25l *state = chip->state;

	if (gg25l_is_flagged(chip) || chip->other_pack)
		return 0;
	return state->standby.soc ?: gg25l_ram_moment(chip).soc;
}

/* ST's sequence. The OCV is written back so that the chip reads it off the cell's own curve. */
static int launch(struct chip *chip)
{
	struct gg25l *state = chip->state;
	bool cold = state->origin >= ORIGIN_RESET;
	bool too_low = gg25l_ocv_is_too_low(chip, state->power_up_uv);

	state->taper = TAPER_NONE;
	state->counter_moved_at = state->current_valid_at = 0;

	TRY(gg25l_store_ram(chip, soc_to_keep(chip), marks[state->origin]));
	if (cold && too_low)
		TRY(gg25l_bus_write(chip, REG_SOC, 0));
	TRY(gg25l_write_parameters(chip));
	TRY(chip_write(chip, REG_CTRL, CTRL_START));
	TRY(chip_write(chip, REG_MODE, state->wanted.bytes[REG_MODE]));

	int r = gg25l_verify(chip);
	if (r == CHIP_START_AGAIN && gg25l_held(chip, REG_CTRL) & CTRL_PORDET)
		return gg25l_write_was_lost(chip, REG_CTRL, CTRL_START);
	TRY(unless_no_battery(chip, r));
	return cold && !too_low ? gg25l_set_ocv(chip, state->power_up_uv) : 0;
}

static int finish(struct chip *chip)
{
	struct gg25l *state = chip->state;

	TRY(gg25l_refresh(chip));
	TRY(gg25l_store_ram(chip, gg25l_held(chip, REG_SOC), RAM_RUNNING));

	chip->was_reset |= state->origin == ORIGIN_RESET;
	state->swap_unreported |= state->origin == ORIGIN_SWAP;
	state->origin = ORIGIN_RUNNING;
	state->power_up_uv = 0;
	return 0;
}

static int conversions_needed(const struct chip *chip)
{
	const struct gg25l *state = chip->state;

	return state->origin == ORIGIN_STANDBY ? FRESH_COUNT : VALID_COUNT;
}

/* Goes on from registers that were just fetched. */
static int measure(struct chip *chip)
{
	struct gg25l *state = chip->state;
	uint16_t counter = gg25l_held(chip, REG_COUNTER);
	int missing =
		(gg25l_held(chip, REG_VOLTAGE) ? conversions_needed(chip) : FRESH_COUNT) - counter;

	/* A gauge that was only just started must be seen to count. */
	if (state->origin != ORIGIN_RUNNING && counter == state->counter)
		missing = MAX(missing, 1);

	TRY(gg25l_watch_counter(chip));
	if (missing > 0)
		return chip_wait(chip, STAGE_MEASURE, missing * COUNT_MS);
	if (state->origin == ORIGIN_RUNNING)
		return 0;

	int r = gg25l_seed(chip);
	if (r == CHIP_FAULT)
		note_stuck(chip);
	return r < 0 ? r : chip_wait(chip, STAGE_FINISH, SOC_READY_MS);
}

static int examine(struct chip *chip)
{
	struct gg25l *state = chip->state;

	TRY(gg25l_fetch(chip, MAP_END));
	if (needs_soft_reset(chip))
		return soft_reset(chip);

	note_origin(chip);
	if (state->origin >= ORIGIN_RESET && !state->power_up_uv && chip->stage == STAGE_EXAMINE)
		return chip_wait(chip, STAGE_EXAMINE_AGAIN, POWER_UP_MS);

	gg25l_choose_setup(chip);
	if (state->origin == ORIGIN_RUNNING) {
		details_set_text(&chip->details, "ChargeFrom", "running");
		TRY(gg25l_apply(chip));
		return measure(chip);
	}

	TRY(launch(chip));
	TRY(gg25l_watch_counter(chip));
	return chip_wait(chip, STAGE_MEASURE, conversions_needed(chip) * COUNT_MS);
}

int gg25l_start(struct chip *chip)
{
	if (chip->stage == STAGE_FINISH)
		return finish(chip);
	if (chip->stage != STAGE_MEASURE)
		return examine(chip);

	TRY(unless_no_battery(chip, gg25l_refresh(chip)));
	return measure(chip);
}
