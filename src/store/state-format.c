#include "store/state-format.h"

#include <errno.h>
#include <inttypes.h>

#include "base/crc32.h"
#include "base/text.h"
#include "chips/reading.h"
#include "config/config.h"

/* Beyond any real count, with room to go on adding. */
#define LARGEST (INT64_MAX / 2)

#define NEWEST_VERSION 2

/* In version 1, a GG25L's fourth word was the charge at which its cell gave out, in 1/512 %. */
#define STRANDED_WORD 3
#define STRANDED_PER_PERCENT 512

#define HIGHEST_UV (5 * UNIT)

#define READING_LINES(name, int32, int64)     \
	"gaugerd state %d\n"                  \
	"generation %" int64 "\n"             \
	"chip %" name "\n"                    \
	"charge_ppm %" int32 "\n"             \
	"voltage_uv %" int32 "\n"             \
	"discharged_ppm %" int64 "\n"         \
	"discharge_ppm_per_hour %" int32 "\n" \
	"words"

#define LESSON_LINES(int32, hexadecimal)   \
	"\nconstant_power %d\n"            \
	"cutoff_uv %" int32 "\n"           \
	"suspected_cutoff_uv %" int32 "\n" \
	"at_risk_uv %" int32 "\n"          \
	"at_risk_ppm %" int32 "\n"         \
	"boot %" hexadecimal "\n"          \
	"lowest_uv %" int32 "\n"           \
	"safe_uv %" int32 "\n"             \
	"calibrating %d\n"                 \
	"overdraft_ppm %" int32

#define MAP_HEADING(int32) "\nmap %" int32 " %" int32 " %d"

/* Its size is enough for the longest state. */
struct output {
	char *text;
	int length;
};

PRINTF_LIKE(2, 3) static void append(struct output *output, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	output->length += vsnprintf(output->text + output->length, STATE_TEXT_SIZE - output->length,
				    format, arguments);
	va_end(arguments);
}

static void format_map(struct output *output, const struct charge_map *map)
{
	int32_t least_ppm = -FULL_PPM;
	bool has_temperature = map->temperature_dc >= LOWEST_TEMPERATURE_DC &&
			       map->temperature_dc <= HIGHEST_TEMPERATURE_DC;

	append(output, MAP_HEADING(PRId32), MAX(map->rate, 0),
	       has_temperature ? map->temperature_dc : UNSET, map->counted);
	FOREACH (gauge_ppm, map->gauge_ppm) {
		least_ppm = CLAMP(*gauge_ppm, least_ppm, FULL_PPM);
		append(output, " %" PRId32, least_ppm / MAP_RESOLUTION_PPM);
	}
}

static int32_t in_range_uv(int32_t voltage_uv)
{
	return CLAMP(voltage_uv, 0, HIGHEST_UV);
}

static void format_lessons(struct output *output, const struct saved_state *state)
{
	const struct cutoff *cutoff = &state->lessons.cutoff;
	const struct charge_maps *maps = &state->lessons.maps;

	append(output, LESSON_LINES(PRId32, "08" PRIx32), state->constant_power,
	       in_range_uv(cutoff->learned_uv), in_range_uv(cutoff->suspected_uv),
	       in_range_uv(cutoff->at_risk_uv), CLAMP(cutoff->at_risk_ppm, 0, FULL_PPM),
	       cutoff->boot, in_range_uv(cutoff->lowest_uv), in_range_uv(cutoff->safe_uv),
	       cutoff->calibrating, CLAMP(state->lessons.overdraft_ppm, 0, FULL_PPM));
	for (unsigned i = 0; i < MIN(maps->count, MAX_MAPS); i++)
		format_map(output, &maps->maps[i]);
}

static void format_version(int version, const struct generation *generation, struct output output)
{
	const struct saved_state *state = &generation->state;
	const struct learned *learned = &state->learned;

	append(&output, READING_LINES("s", PRId32, PRId64), version,
	       CLAMP(generation->number, 0, LARGEST), chip_type_name(state->chip),
	       CLAMP(learned->charge_ppm, 0, FULL_PPM), MAX(learned->voltage_uv, 0),
	       CLAMP(state->discharged_ppm, 0, LARGEST), MAX(state->discharge_ppm_per_hour, 0));
	for (unsigned i = 0; i < MIN(learned->count, LEARNED_WORDS); i++)
		append(&output, " %04x", learned->words[i]);
	if (version > 1)
		format_lessons(&output, state);
	append(&output, "\n");
	append(&output, "crc32 %08" PRIx32 "\n", crc32_of(output.text, output.length));
}

void state_format(const struct generation *generation, char text[STATE_TEXT_SIZE])
{
	format_version(NEWEST_VERSION, generation, (struct output){ text, 0 });
}

static int find_chip(const char *name, enum chip_type *chip)
{
	for (*chip = 0; *chip < CHIP_TYPE_COUNT; ++*chip)
		if (text_equal(name, chip_type_name(*chip)))
			return 0;
	return -EBADMSG;
}

/* This stops at the first thing that it cannot read, which the caller's comparison then finds. */
static void parse_lessons(char *at, struct saved_state *state)
{
	struct cutoff *cutoff = &state->lessons.cutoff;
	struct charge_maps *maps = &state->lessons.maps;
	int constant_power, calibrating, counted, length;

	if (sscanf(at, LESSON_LINES("10" SCNd32, "8" SCNx32) "%n", &constant_power,
		   &cutoff->learned_uv, &cutoff->suspected_uv, &cutoff->at_risk_uv,
		   &cutoff->at_risk_ppm, &cutoff->boot, &cutoff->lowest_uv, &cutoff->safe_uv,
		   &calibrating, &state->lessons.overdraft_ppm, &length) != 10)
		return;
	state->constant_power = constant_power;
	cutoff->calibrating = calibrating;

	for (at += length; maps->count < MAX_MAPS; maps->count++) {
		struct charge_map *map = &maps->maps[maps->count];

		if (sscanf(at, MAP_HEADING("11" SCNd32) "%n", &map->rate, &map->temperature_dc,
			   &counted, &length) != 3)
			return;
		map->counted = counted;
		at += length;
		FOREACH (gauge_ppm, map->gauge_ppm)
			*gauge_ppm = (int16_t)strtol(at, &at, 10) * MAP_RESOLUTION_PPM;
	}
}

static void migrate_from_version_1(struct saved_state *state)
{
	struct learned *learned = &state->learned;
	struct charge_maps *maps = &state->lessons.maps;

	if (state->chip != CHIP_GG25L || learned->count <= STRANDED_WORD)
		return;

	int32_t stranded_ppm = learned->words[STRANDED_WORD] * PERCENT / STRANDED_PER_PERCENT;

	learned->count = STRANDED_WORD;
	learned->words[STRANDED_WORD] = 0;
	if (stranded_ppm == 0 || stranded_ppm >= FULL_PPM)
		return;
	maps->count = 1;
	maps->maps[0] = charge_map_straight(stranded_ppm);
	maps->maps[0].counted = true;
}

int state_parse(const char *text, size_t size, struct generation *generation)
{
	struct saved_state *state = &generation->state;
	struct learned *learned = &state->learned;
	char chip[16], again[STATE_TEXT_SIZE];
	int version, length = 0;

	TRY(slot_check_heading(SLOT_STATE, text));

	*generation = (struct generation){ 0 };
	if (sscanf(text, READING_LINES("15s", "10" SCNd32, "19" SCNd64) "%n", &version,
		   &generation->number, chip, &learned->charge_ppm, &learned->voltage_uv,
		   &state->discharged_ppm, &state->discharge_ppm_per_hour, &length) != 7 ||
	    length == 0)
		return -EBADMSG;
	TRY(find_chip(chip, &state->chip));

	char *at = (char *)text + length;

	while (*at == ' ' && learned->count < LEARNED_WORDS)
		learned->words[learned->count++] = strtoul(at, &at, 16);
	if (version > 1)
		parse_lessons(at, state);

	/* A state has one spelling, so this checks the syntax, the ranges and the CRC at once. */
	format_version(version, generation, (struct output){ again, 0 });
	if (size != strlen(again) || !text_equal(text, again))
		return -EBADMSG;
	if (version == 1)
		migrate_from_version_1(state);
	return 0;
}
