#include "chips/ffg1040.h"

/* For a gauge that must be started before its temperature is known. It is never published. */
#define ROOM_DC (25 * DEGREE)

static bool is_fed(const struct chip *chip)
{
	return chip->config->temperature == TEMPERATURE_FILE ||
	       chip->config->temperature == TEMPERATURE_PACK;
}

/* Without the flag's position, a timeout is the only sign that the timer may be running. */
static int find_timer(struct chip *chip)
{
	struct bits timer = ffg1040_field(chip, PROFILE_INACTIVITY_TIMER);
	int enabled = timer.mask ? ffg1040_test(chip, timer) : 1;
	uint16_t timeout_s = 0;

	TRY(enabled);
	if (enabled)
		TRY(ffg1040_read(chip, FG_INACTIVE_RESET_TIME, &timeout_s));

	/* A third, so that one failed poll does not cost the gauge its state. */
	chip->longest_pause = timeout_s * SECOND / 3;
	return 0;
}

int ffg1040_find_inputs(struct chip *chip)
{
	struct ffg1040 *state = chip->state;

	state->fed_temperature_dc = UNSET;
	TRY(ffg1040_read(chip, FG_RUNTIME_INPUT_CONFIG, &state->inputs));
	return find_timer(chip);
}

static bool charger_is_present(const struct chip *chip)
{
	const struct ffg1040 *state = chip->state;

	if (chip->host.mains != MAINS_UNKNOWN)
		return chip->host.mains == MAINS_ONLINE;
	return (int16_t)state->outputs[FG_CURRENT - FG_STATUS].value > 0;
}

/* Returns 1 if it wrote. */
static int feed_temperature(struct chip *chip)
{
	struct ffg1040 *state = chip->state;
	int32_t temperature_dc = chip->host.temperature_dc;

	if (temperature_dc == UNSET && chip->stage == STAGE_CONFIGURE && state->plan.was_wiped)
		temperature_dc = ROOM_DC;
	if (!is_fed(chip) || temperature_dc == UNSET || temperature_dc == state->fed_temperature_dc)
		return 0;

	TRY(ffg1040_write(chip, FG_TEMP_RUNTIME_INPUT, temperature_dc));
	state->fed_temperature_dc = temperature_dc;
	return 1;
}

int ffg1040_feed(struct chip *chip)
{
	struct ffg1040 *state = chip->state;
	struct bits charger = ffg1040_field(chip, PROFILE_INPUT_CHARGER);
	struct bits battery = ffg1040_field(chip, PROFILE_INPUT_BATTERY);
	struct bits wanted = bits_flag(charger, charger_is_present(chip));
	int wrote = feed_temperature(chip);

	TRY(wrote);
	wanted.mask |= battery.mask;
	wanted.value |= battery.value;

	/* Only a write from 0x40 up restarts the inactivity timer. */
	bool changed = !bits_hold(wanted, state->inputs);
	if (!changed && (wrote || !chip->longest_pause))
		return 0;

	if (ffg1040_field(chip, PROFILE_POLL_START).reg == FG_RUNTIME_INPUT_CONFIG)
		TRY(ffg1040_read(chip, FG_RUNTIME_INPUT_CONFIG, &state->inputs));
	if (!changed)
		return chip_write(chip, FG_RUNTIME_INPUT_CONFIG, state->inputs);

	TRY(ffg1040_write(chip, FG_RUNTIME_INPUT_CONFIG, bits_apply(wanted, state->inputs)));
	state->inputs = bits_apply(wanted, state->inputs);
	state->details_are_old = true;
	return 0;
}
