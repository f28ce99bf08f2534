#include "config/values.h"

#include <errno.h>

#include "base/text.h"
#include "config/words.h"

const struct choice yes_or_no[] = {
	{ "yes", true }, { "true", true },   { "on", true },   { "y", true },  { "1", true },
	{ "no", false }, { "false", false }, { "off", false }, { "n", false }, { "0", false },
	{ 0 },
};

const struct choice *choice_find(const struct choice *choices, const char *text)
{
	/* Dashes are ignored within a word, but -1 is not 1. */
	for (; choices->name && !after_dash(text); choices++)
		if (word_equal(text, choices->name))
			return choices;
	return NULL;
}

const char *choice_name(const struct choice *choices, int value)
{
	while (choices->name && choices->value != value)
		choices++;
	return choices->name;
}

int value_choice(const struct ini_entry *entry, const struct choice *choices, int *ret)
{
	const struct choice *found = choice_find(choices, entry->value);
	char list[256] = "";

	if (found) {
		*ret = found->value;
		return 0;
	}

	TRY(value_check_encoding(entry));
	for (const struct choice *next = choices; choices->name; choices = next) {
		while (next->name && next->value == choices->value)
			next++;
		list_append(list, sizeof(list), choices->name, !next->name);
	}
	return ini_reject(entry, "is not one of the choices; use %s", list);
}

static int parse_digits(const char *text, size_t length, unsigned base, uint64_t *ret)
{
	uint64_t value = 0;
	bool overflow = false;

	for (size_t i = 0; i < length; i++) {
		char letter = text[i] | 0x20;
		unsigned digit = is_digit(text[i]) ? text[i] - '0'
				 : letter >= 'a'   ? letter - 'a' + 10
						   : 16;

		if (text[i] == '_' && i > 0 && i < length - 1)
			continue;
		if (digit >= base)
			return -EINVAL;
		overflow |= __builtin_mul_overflow(value, base, &value);
		overflow |= __builtin_add_overflow(value, digit, &value);
	}
	*ret = value;
	return length == 0 ? -EINVAL : overflow ? -ERANGE : (int)base;
}

int integer_parse(const char *text, unsigned base, uint64_t *ret)
{
	size_t length = strlen(text);
	char prefix = length > 2 && text[0] == '0' ? text[1] | 0x20 : 0;

	if (prefix == 'x')
		return parse_digits(text + 2, length - 2, 16, ret);
	if (length > 1 && (text[length - 1] | 0x20) == 'h')
		return parse_digits(text, length - 1, 16, ret);
	if (prefix == 'b' && base != 16)
		return parse_digits(text + 2, length - 2, 2, ret);
	return parse_digits(text, length, base, ret);
}

int value_integer(const struct ini_entry *entry, int32_t min, int32_t max, int32_t *ret)
{
	const char *negated = after_dash(entry->value);
	uint64_t size = 0;
	int base = integer_parse(negated ?: entry->value + (entry->value[0] == '+'), 10, &size);

	if (base == -EINVAL) {
		TRY(value_check_encoding(entry));
		return ini_reject(
			entry,
			"is not a whole number; use %d to %d, in decimal or as 0x and hex digits",
			min, max);
	}

	int64_t value = (negated ? -1 : 1) * (int64_t)MIN(size, UINT32_MAX);

	if (base > 0 && value >= min && value <= max) {
		*ret = value;
		return 0;
	}
	if (base == 16 && min >= 0)
		return ini_reject(entry, "is out of range; use 0x%02X to 0x%02X", min, max);
	return ini_reject(entry, "is out of range; use %d to %d", min, max);
}

int value_check_encoding(const struct ini_entry *entry)
{
	for (const char *at = entry->value; *at; at += text_character_size(at)) {
		if (text_character_size(at) == 0)
			return ini_reject(entry,
					  "has the byte 0x%02X, whose meaning depends on the code "
					  "page; save the file as UTF-8",
					  (uint8_t)*at);
		if ((uint8_t)*at < ' ' || *at == 0x7F)
			return ini_reject(entry, "has the control character 0x%02X; remove it",
					  *at);
	}
	return 0;
}

int value_text(const struct ini_entry *entry, char *text, size_t size)
{
	TRY(value_check_encoding(entry));
	if (strlen(entry->value) >= size)
		return ini_reject(entry, "is too long; use at most %zu bytes", size - 1);
	text_set(text, size, "%s", entry->value);
	return 0;
}
