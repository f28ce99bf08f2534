#include "store/state-format.h"

#include <errno.h>
#include <inttypes.h>

#include "base/crc32.h"
#include "base/text.h"
#include "config/config.h"

/* Beyond any real count, with room to go on adding. */
#define LARGEST (INT64_MAX / 2)

#define LAYOUT(name, int32, int64)            \
	"gaugerd state 1\n"                   \
	"generation %" int64 "\n"             \
	"chip %" name "\n"                    \
	"charge_ppm %" int32 "\n"             \
	"voltage_uv %" int32 "\n"             \
	"discharged_ppm %" int64 "\n"         \
	"discharge_ppm_per_hour %" int32 "\n" \
	"words"

void state_format(const struct generation *generation, char text[STATE_TEXT_SIZE])
{
	const struct saved_state *state = &generation->state;
	const struct learned *learned = &state->learned;

	int length = snprintf(text, STATE_TEXT_SIZE, LAYOUT("s", PRId32, PRId64),
			      CLAMP(generation->number, 0, LARGEST), chip_type_name(state->chip),
			      CLAMP(learned->charge_ppm, 0, FULL_PPM), MAX(learned->voltage_uv, 0),
			      CLAMP(state->discharged_ppm, 0, LARGEST),
			      MAX(state->discharge_ppm_per_hour, 0));

	for (unsigned i = 0; i < MIN(learned->count, LEARNED_WORDS); i++)
		length += snprintf(text + length, STATE_TEXT_SIZE - length, " %04x",
				   learned->words[i]);
	text[length++] = '\n';
	snprintf(text + length, STATE_TEXT_SIZE - length, "crc32 %08" PRIx32 "\n",
		 crc32_of(text, length));
}

static int find_chip(const char *name, enum chip_type *chip)
{
	for (*chip = 0; *chip < CHIP_TYPE_COUNT; ++*chip)
		if (text_equal(name, chip_type_name(*chip)))
			return 0;
	return -EBADMSG;
}

int state_parse(const char *text, size_t size, struct generation *generation)
{
	struct saved_state *state = &generation->state;
	struct learned *learned = &state->learned;
	char chip[16], again[STATE_TEXT_SIZE];
	int length = 0;

	TRY(slot_check_heading(SLOT_STATE, text));

	*generation = (struct generation){ 0 };
	if (sscanf(text, LAYOUT("15s", "10" SCNd32, "19" SCNd64) "%n", &generation->number, chip,
		   &learned->charge_ppm, &learned->voltage_uv, &state->discharged_ppm,
		   &state->discharge_ppm_per_hour, &length) != 6 ||
	    length == 0)
		return -EBADMSG;
	TRY(find_chip(chip, &state->chip));

	for (char *at = (char *)text + length; *at == ' ' && learned->count < LEARNED_WORDS;)
		learned->words[learned->count++] = strtoul(at, &at, 16);

	/* A state has one spelling, so this checks the syntax, the ranges and the CRC at once. */
	state_format(generation, again);
	return size == strlen(again) && text_equal(text, again) ? 0 : -EBADMSG;
}
