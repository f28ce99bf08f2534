/* The values that only one key of a battery takes. */
#include "config/profile.h"
#include "config/types.h"

#include <inttypes.h>
#include <libgen.h>

#include "base/text.h"
#include "config/section.h"
#include "config/words.h"

#define LIST_SEPARATORS " ,;[]{}"
#define ITEM_SIZE 64

/* Its range is in millionths of 1C. */
static struct quantity termination_range(const struct key *key,
					 const struct battery_config *battery)
{
	struct quantity range = key->range;

	range.capacity_uah = battery->design_capacity_uah;
	range.min = range.min * range.capacity_uah / UNIT;
	range.max = divide_rounded(range.max * range.capacity_uah, UNIT);
	return range;
}

static int parse_termination_current(const struct key *key, const struct ini_entry *entry,
				     struct section *section)
{
	struct battery_config *battery = section->settings;
	struct quantity range = termination_range(key, battery);
	int64_t current_ua;

	if (!section_valid(section, "design_capacity"))
		return value_check_unit(entry, range.dimension);
	TRY(value_quantity(entry, &range, &current_ua));
	battery->termination_current_ua = current_ua;
	return 0;
}

static void format_termination_current(const struct key *key, const void *settings,
				       char text[static VALUE_TEXT_SIZE])
{
	const struct battery_config *battery = settings;
	struct quantity range = termination_range(key, battery);

	quantity_format(&range, battery->termination_current_ua, text);
}

static int parse_temperature_source(const struct key *key, const struct ini_entry *entry,
				    struct section *section)
{
	struct battery_config *battery = section->settings;

	if (entry->value[0] == '/') {
		battery->temperature = TEMPERATURE_FILE;
		return value_text(entry, battery->temperature_file,
				  sizeof(battery->temperature_file));
	}

	struct ini_entry word = *entry;

	ini_narrow(&word);
	ini_drop_comment(&word, "#;");

	const struct choice *choice = choice_find(key->choices, word.value);
	if (!choice)
		return ini_reject(
			entry,
			"is not a source; use none, chip, thermistor, pack or a file's full path");
	battery->temperature = choice->value;
	return 0;
}

static void format_temperature_source(const struct key *key, const void *settings,
				      char text[static VALUE_TEXT_SIZE])
{
	const struct battery_config *battery = settings;

	text_set(text, VALUE_TEXT_SIZE, "%s",
		 choice_name(key->choices, battery->temperature) ?: battery->temperature_file);
}

static int parse_apa(const struct key *key, const struct ini_entry *entry, struct section *section)
{
	struct battery_config *battery = section->settings;
	bool one_byte = section_valid(section, "chip") && battery->chip == CHIP_LC709203F;
	int32_t *apa = &battery->onsemi.apa;

	*apa = UNSET;
	if (is_unset_word(key, entry))
		return 0;
	TRY(value_integer(entry, 0, one_byte ? UINT8_MAX : UINT16_MAX, apa));
	if (!one_byte && *apa <= UINT8_MAX)
		*apa |= *apa << 8;
	return 0;
}

static void format_apa(const struct key *key, const void *settings,
		       char text[static VALUE_TEXT_SIZE])
{
	const struct battery_config *battery = settings;

	if (battery->onsemi.apa == UNSET)
		text_set(text, VALUE_TEXT_SIZE, "%s", key->unset);
	else
		text_set(text, VALUE_TEXT_SIZE, "0x%0*X", battery->chip == CHIP_LC709203F ? 2 : 4,
			 battery->onsemi.apa);
}

static const int32_t variant_uv[] = {
	[GG25L_VARIANT_4V20] = 4200000, [GG25L_VARIANT_4V35] = 4350000
};

static int parse_variant(const struct key *key, const struct ini_entry *entry,
			 struct section *section)
{
	struct battery_config *battery = section->settings;
	int64_t voltage_uv;

	TRY(value_quantity(entry, &key->range, &voltage_uv));
	FOREACH (variant, variant_uv)
		if (*variant == voltage_uv) {
			battery->gg25l.variant = variant - variant_uv;
			return 0;
		}
	return ini_reject(entry, "is not a variant of the chip; use 4.2 V or 4.35 V");
}

static void format_variant(const struct key *key, const void *settings,
			   char text[static VALUE_TEXT_SIZE])
{
	const struct battery_config *battery = settings;

	quantity_format(&key->range, variant_uv[battery->gg25l.variant], text);
}

/* A cell's voltage has one digit before a decimal comma, and may have a space before its unit. */
static size_t voltage_length(const char *text)
{
	size_t length = is_digit(text[0]) && text[1] == ',' && is_digit(text[2]) ? 2 : 0;

	length += strcspn(text + length, LIST_SEPARATORS);

	size_t unit = length + strspn(text + length, " ");

	return is_digit(text[unit]) ? length : unit + strcspn(text + unit, LIST_SEPARATORS);
}

static size_t id_length(const char *text)
{
	return strcspn(text, LIST_SEPARATORS);
}

/* Copies the next item of a list to `item`. An overlong one is cut, and marked so that it fails. */
static bool next_item(const char **list, size_t (*measure)(const char *),
		      char item[static ITEM_SIZE])
{
	const char *start = *list + strspn(*list, LIST_SEPARATORS);
	size_t length = *start ? measure(start) : 0;

	*list = start + length;
	while (length > 0 && start[length - 1] == ' ')
		length--;
	snprintf(item, ITEM_SIZE, "%.*s%s", (int)MIN(length, ITEM_SIZE - 4), start,
		 length > ITEM_SIZE - 4 ? "..." : "");
	return length > 0;
}

static void append_item(char text[static VALUE_TEXT_SIZE], const char *item)
{
	list_append(text, VALUE_TEXT_SIZE, item, false);
}

static int parse_ocv_table(const struct key *key, const struct ini_entry *entry,
			   struct section *section)
{
	struct gg25l_config *gg25l = key_field(key, section->settings);
	char text[ITEM_SIZE], name[ITEM_SIZE];
	struct ini_entry point = *entry;
	unsigned count = 0;

	if (is_unset_word(key, entry))
		return 0;

	point.key = name;
	point.value = text;
	for (const char *list = entry->value; next_item(&list, voltage_length, text); count++) {
		int64_t voltage_uv;

		TEXT_SET(name, "%s, point %u", key->name, count + 1);
		TRY(value_quantity(&point, &key->range, &voltage_uv));
		if (count < OCV_POINTS)
			gg25l->ocv_table_uv[count] = voltage_uv;
	}
	if (count != OCV_POINTS)
		return ini_reject(entry, "has %u voltages; give %d on one line, from empty to full",
				  count, OCV_POINTS);
	gg25l->has_ocv_table = true;
	return 0;
}

static void format_ocv_table(const struct key *key, const void *settings,
			     char text[static VALUE_TEXT_SIZE])
{
	const struct gg25l_config *gg25l = key_field(key, settings);
	char point[QUANTITY_TEXT_SIZE];

	text_set(text, VALUE_TEXT_SIZE, "%s", gg25l->has_ocv_table ? "" : key->unset);
	for (unsigned i = 0; gg25l->has_ocv_table && i < OCV_POINTS; i++)
		append_item(text, quantity_format(&key->range, gg25l->ocv_table_uv[i], point));
}

static int parse_pack_ids(const struct key *key, const struct ini_entry *entry,
			  struct section *section)
{
	struct pack_config *pack = key_field(key, section->settings);
	char text[ITEM_SIZE];
	struct ini_entry id = *entry;

	if (is_unset_word(key, entry))
		return 0;

	id.value = text;
	for (const char *list = entry->value; next_item(&list, id_length, text); pack->id_count++) {
		if (pack->id_count == MAX_PACK_IDS)
			return ini_reject(entry, "has too many IDs; give at most %d", MAX_PACK_IDS);
		if (integer_parse(text, 16, &pack->ids[pack->id_count]) < 0)
			return ini_reject(&id, "is not a pack's ID; write up to 16 hex digits");
	}
	return pack->id_count > 0
		       ? 0
		       : ini_reject(entry, "has no ID; list some, or write %s", key->unset);
}

static void format_pack_ids(const struct key *key, const void *settings,
			    char text[static VALUE_TEXT_SIZE])
{
	const struct pack_config *pack = key_field(key, settings);
	char id[ITEM_SIZE];

	text_set(text, VALUE_TEXT_SIZE, "%s", pack->id_count > 0 ? "" : key->unset);
	for (unsigned i = 0; i < pack->id_count; i++) {
		TEXT_SET(id, "%016" PRIX64, pack->ids[i]);
		append_item(text, id);
	}
}

/* The full path is kept, so that the printed settings mean the same wherever they are saved. */
static int find_profile(const struct key *key, const struct ini_entry *entry,
			struct section *section)
{
	char *path = key_field(key, section->settings);

	TRY(value_text(entry, path, key->size));
	if (path[0] == '/')
		return 0;

	AUTO_FREE char *file = strdup(section->diagnostics->file);
	AUTO_FREE char *folder = file ? realpath(dirname(file), NULL) : NULL;

	if (!folder ||
	    (size_t)snprintf(path, key->size, "%s/%s", folder, entry->value) >= key->size)
		return ini_reject(entry,
				  "cannot be joined to this file's folder; give a full path of at "
				  "most %zu bytes",
				  key->size - 1);
	return 0;
}

static int parse_profile_path(const struct key *key, const struct ini_entry *entry,
			      struct section *section)
{
	struct ffg1040_config *ffg1040 = &((struct battery_config *)section->settings)->ffg1040;
	struct diagnostics errors = { 0 };

	if (is_unset_word(key, entry))
		return 0;
	TRY(find_profile(key, entry, section));

	int r = profile_load(ffg1040->profile_path, &errors, &ffg1040->profile);
	diagnostics_adopt(section->diagnostics, entry->line, &errors);
	return r;
}

const struct key_type type_termination_current = { parse_termination_current,
						   format_termination_current, "#;" };
const struct key_type type_temperature_source = { parse_temperature_source,
						  format_temperature_source, "" };
const struct key_type type_apa = { parse_apa, format_apa, "#;" };
const struct key_type type_variant = { parse_variant, format_variant, "#;" };
const struct key_type type_ocv_table = { parse_ocv_table, format_ocv_table, "#" };
const struct key_type type_pack_ids = { parse_pack_ids, format_pack_ids, "#" };
const struct key_type type_profile_path = { parse_profile_path, format_text, "" };
