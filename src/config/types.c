#include "config/types.h"

#include <inttypes.h>

#include "base/text.h"
#include "config/section.h"
#include "config/words.h"

bool is_unset_word(const struct key *key, const struct ini_entry *entry)
{
	static const struct choice none[] = { { "none", 0 }, { "off", 0 }, { "no", 0 }, { 0 } };

	if (key->unset && text_equal(key->unset, "none"))
		return choice_find(none, entry->value) != NULL;
	return key->unset && word_equal(entry->value, key->unset);
}

static int parse_choice(const struct key *key, const struct ini_entry *entry,
			struct section *section)
{
	return value_choice(entry, key->choices, key_field(key, section->settings));
}

static void format_choice(const struct key *key, const void *settings,
			  char text[static VALUE_TEXT_SIZE])
{
	text_set(text, VALUE_TEXT_SIZE, "%s",
		 choice_name(key->choices, *(int *)key_field(key, settings)));
}

static int parse_flag(const struct key *key, const struct ini_entry *entry, struct section *section)
{
	int value;

	TRY(value_choice(entry, key->choices, &value));
	*(bool *)key_field(key, section->settings) = value;
	return 0;
}

static void format_flag(const struct key *key, const void *settings,
			char text[static VALUE_TEXT_SIZE])
{
	text_set(text, VALUE_TEXT_SIZE, "%s",
		 choice_name(key->choices, *(bool *)key_field(key, settings)));
}

/* Times are the only wide fields, and have 0 for no value. */
static bool is_time(const struct key *key)
{
	return key->size == sizeof(usec_t);
}

static int parse_number(const struct key *key, const struct ini_entry *entry,
			struct section *section)
{
	void *field = key_field(key, section->settings);
	int64_t value = is_time(key) ? 0 : UNSET;

	if (!is_unset_word(key, entry)) {
		if (key->type == &type_count)
			return value_integer(entry, key->range.min, key->range.max, field);
		TRY(value_quantity(entry, &key->range, &value));
	}
	if (is_time(key))
		*(usec_t *)field = value;
	else
		*(int32_t *)field = value;
	return 0;
}

static void format_number(const struct key *key, const void *settings,
			  char text[static VALUE_TEXT_SIZE])
{
	const void *field = key_field(key, settings);
	int64_t value = is_time(key) ? *(const usec_t *)field : *(const int32_t *)field;

	if (key->unset && value == (is_time(key) ? 0 : UNSET))
		text_set(text, VALUE_TEXT_SIZE, "%s", key->unset);
	else if (key->type == &type_count)
		text_set(text, VALUE_TEXT_SIZE, "%" PRId64, value);
	else
		quantity_format(&key->range, value, text);
}

static int parse_text(const struct key *key, const struct ini_entry *entry, struct section *section)
{
	return value_text(entry, key_field(key, section->settings), key->size);
}

void format_text(const struct key *key, const void *settings, char text[static VALUE_TEXT_SIZE])
{
	const char *field = key_field(key, settings);

	text_set(text, VALUE_TEXT_SIZE, "%s", !field[0] && key->unset ? key->unset : field);
}

const struct key_type type_choice = { parse_choice, format_choice, "#;" };
const struct key_type type_flag = { parse_flag, format_flag, "#;" };
const struct key_type type_count = { parse_number, format_number, "#;" };
const struct key_type type_quantity = { parse_number, format_number, "#;" };
const struct key_type type_text = { parse_text, format_text, "" };
