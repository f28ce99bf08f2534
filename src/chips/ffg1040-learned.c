#include <stdlib.h>
#include <string.h>

#include "chips/ffg1040.h"

#define CYCLES_PER_PERCENT 5 /* of capacity lost, in a cell that wears fast */

bool ffg1040_words_are_sound(const uint16_t words[static SAVED_WORDS - 1])
{
	return ffg1040_is_cell_voltage(words[SAVED(FG_AVG_VOLTAGE)]) &&
	       words[SAVED(FG_RSOC)] <= 100 && words[SAVED(FG_USOC)] <= 100 &&
	       !is_stuck_word(words[SAVED(FG_CAPACITY_NOM)]);
}

bool ffg1040_words_follow(const uint16_t *later, const uint16_t *earlier, int percent)
{
	int capacity = earlier[SAVED(FG_CAPACITY_NOM)];
	int cycles = later[SAVED(FG_CYCLE_COUNT)] - earlier[SAVED(FG_CYCLE_COUNT)];

	return cycles >= 0 && cycles <= percent * CYCLES_PER_PERCENT &&
	       abs(later[SAVED(FG_CAPACITY_NOM)] - capacity) <= capacity * percent / 100;
}

int ffg1040_read_words(struct chip *chip)
{
	struct ffg1040 *state = chip->state;
	uint16_t words[SAVED_WORDS];

	for (unsigned i = 0; i < SAVED_WORDS; i++)
		TRY(ffg1040_read_output(chip, FG_AVG_CURRENT + i, &words[i]));
	memcpy(state->words, words, sizeof(words));
	return 0;
}

static void describe_status(struct chip *chip, uint16_t status)
{
	static const char *const states[] = { "unknown", "off", "resting", "active" };
	static const char *const flags[] = {
		"ChargerPresent",  "BatteryPresent",   "Discharging", "LowVoltage",
		"OverTemperature", "UnderTemperature", "ZeroCharge",  "LowCharge",
		"HighCharge",	   "AlmostFull",       "LimitCheck",
	};
	struct bits state = ffg1040_field(chip, PROFILE_STATUS_STATE);

	_Static_assert(ARRAY_SIZE(flags) == PROFILE_STATUS_STATE - PROFILE_STATUS_CHARGER,
		       "a name for each flag of [status]");
	for (size_t i = 0; i < ARRAY_SIZE(flags); i++) {
		struct bits flag = ffg1040_field(chip, PROFILE_STATUS_CHARGER + i);

		if (flag.mask)
			details_set(&chip->details, flags[i], DETAIL_FLAG, bits_hold(flag, status));
	}
	if (state.mask)
		details_set_text(&chip->details, "GaugeState", "%s",
				 states[bits_number(state, status)]);
}

static void describe_words(struct details *details, const uint16_t *words)
{
	details_set(details, "AverageCurrent", DETAIL_MICRO,
		    (int16_t)words[SAVED(FG_AVG_CURRENT)] * MILLI);
	details_set(details, "AverageVoltage", DETAIL_MICRO, words[SAVED(FG_AVG_VOLTAGE)] * MILLI);
	details_set(details, "Rsoc", DETAIL_INTEGER, words[SAVED(FG_RSOC)]);
	details_set(details, "NominalCapacity", DETAIL_MICRO,
		    words[SAVED(FG_CAPACITY_NOM)] * MILLI);
	details_set(details, "Resistance", DETAIL_INTEGER, words[SAVED(FG_R0_NOM)]);
}

static int check_words(struct chip *chip)
{
	const struct ffg1040 *state = chip->state;
	const uint16_t *words = state->words;
	uint16_t pending;

	/* Read last, it vouches that the gauge was still running. */
	TRY(ffg1040_read_interrupts(chip, &pending));
	if (pending & INT_STALE)
		return CHIP_START_AGAIN;
	if (ffg1040_words_are_sound(words))
		return 0;

	return chip_fault(chip,
			  "the FFG1040 reports USOC %u %%, RSOC %u %%, %u mV and %u mAh, which "
			  "cannot all be true; check the words that it was configured with",
			  words[SAVED(FG_USOC)], words[SAVED(FG_RSOC)],
			  words[SAVED(FG_AVG_VOLTAGE)], words[SAVED(FG_CAPACITY_NOM)]);
}

void ffg1040_keep_words(struct chip *chip)
{
	const struct ffg1040 *state = chip->state;
	int64_t capacity_uah = state->words[SAVED(FG_CAPACITY_NOM)] * MILLI;
	int64_t design_uah = chip->config->design_capacity_uah;

	/* Every restore would bring an absurd capacity back. */
	if (state->misattributed || chip->pack_unknown || capacity_uah > 2 * design_uah ||
	    capacity_uah < design_uah / 10)
		return;
	memcpy(chip->learned.words, state->words, sizeof(state->words));
	chip->learned.count = MAX(chip->learned.count, SAVED_WORDS);
}

int ffg1040_refresh(struct chip *chip)
{
	struct ffg1040 *state = chip->state;
	uint16_t status, capacity;

	state->details_are_old = true;
	TRY(ffg1040_read_output(chip, FG_STATUS, &status));
	TRY(ffg1040_read_output(chip, FG_FULL_CHARGE_CAPACITY, &capacity));
	TRY(ffg1040_read_words(chip));
	TRY(check_words(chip));
	state->details_are_old = false;

	describe_status(chip, status);
	describe_words(&chip->details, state->words);
	ffg1040_keep_words(chip);
	return 0;
}
