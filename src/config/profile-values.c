/* The values of a vendor profile: "0x40[3:2] = 1, 0x40[9] = 0", and rows of words. */
#include <errno.h>

#include "base/text.h"
#include "config/profile-keys.h"
#include "config/values.h"
#include "config/words.h"

#define TOP_BIT 15
#define NUMBER_SIZE 32

static const char *const forms[] = {
	[FORM_PATTERN] = "is not a pattern; write REGISTER[HIGH:LOW] = VALUE",
	[FORM_FLAG] = "is not a flag; write REGISTER[BIT] = 1, or = 0 if that means yes",
	[FORM_PLACE] = "is not a place; write REGISTER[HIGH:LOW], with no value",
};

static bool skip(const char **text, char mark)
{
	*text += strspn(*text, " ");
	if (**text != mark)
		return false;
	*text += mark != '\0';
	return true;
}

/* One too large for a word comes back as 0x10000, for the caller to refuse. */
static bool scan(const char **text, unsigned *number)
{
	char digits[NUMBER_SIZE];
	uint64_t value;

	*text += strspn(*text, " ");

	size_t length = strspn(*text, LETTERS DIGITS "_");
	if (length >= sizeof(digits))
		return false;

	TEXT_SET(digits, "%.*s", (int)length, *text);
	int r = integer_parse(digits, 10, &value);
	if (r == -EINVAL)
		return false;

	*number = r < 0 ? BIT(16) : MIN(value, BIT(16));
	*text += length;
	return true;
}

struct part {
	unsigned reg, high, low, value;
};

static bool scan_part(const char **text, bool has_value, struct part *part)
{
	*part = (struct part){ .high = TOP_BIT };
	if (!scan(text, &part->reg))
		return false;

	if (skip(text, '[')) {
		if (!scan(text, &part->high))
			return false;
		part->low = part->high;
		if ((skip(text, ':') && !scan(text, &part->low)) || !skip(text, ']'))
			return false;
	}
	return !has_value || (skip(text, '=') && scan(text, &part->value));
}

static int add_part(const struct ini_entry *entry, const struct part *part, struct bits *bits)
{
	if (part->reg >= PROFILE_REGISTERS)
		return ini_reject(entry, "names no register; use 0x00 to 0xFF");
	if (part->high > TOP_BIT || part->low > part->high)
		return ini_reject(entry, "names no bits; use 15 down to 0, the higher first");

	unsigned most = BIT(part->high - part->low + 1) - 1;
	if (part->value > most)
		return ini_reject(entry, "has a value too large for its bits; use 0 to %u", most);
	if (bits->mask && bits->reg != part->reg)
		return ini_reject(entry, "spans two registers; keep its parts in one");
	if (bits->mask & most << part->low)
		return ini_reject(entry, "has parts that overlap; name each bit once");

	bits->reg = part->reg;
	bits->mask |= most << part->low;
	bits->value |= part->value << part->low;
	return 0;
}

static int check_field(const struct field_rule *rule, const struct ini_entry *entry,
		       struct bits bits)
{
	unsigned width = rule->form == FORM_FLAG ? 1 : rule->width;
	char allowed[RANGES_TEXT_SIZE] = "";

	if (width && (unsigned)__builtin_popcount(bits.mask) != width)
		return ini_reject(entry, "is %d bits wide; give it %u",
				  __builtin_popcount(bits.mask), width);
	if (!rule->registers || ranges_contain(rule->registers, bits.reg))
		return 0;

	for (const struct register_range *range = rule->registers; range->end; range++)
		range_append(allowed, *range);
	return ini_reject(entry, "is in a register that the datasheet rules out; use %s", allowed);
}

int profile_parse_field(const struct field_rule *rule, const struct ini_entry *entry,
			struct bits *ret)
{
	const char *text = entry->value;
	struct bits bits = { 0 };
	struct part part;
	int32_t number;

	if (rule->form == FORM_NUMBER) {
		TRY(value_integer(entry, 1, UINT16_MAX, &number));
		*ret = (struct bits){ 0, UINT16_MAX, number };
		return 0;
	}

	TRY(value_check_encoding(entry));
	do {
		if (!scan_part(&text, rule->form != FORM_PLACE, &part))
			return ini_reject(entry, "%s", forms[rule->form]);
		TRY(add_part(entry, &part, &bits));
	} while (rule->form == FORM_PATTERN && skip(&text, ','));

	if (!skip(&text, '\0'))
		return ini_reject(entry, "%s", forms[rule->form]);
	TRY(check_field(rule, entry, bits));
	*ret = bits;
	return 0;
}

static int claim_word(struct profile_draft *draft, const struct ini_entry *entry, unsigned reg)
{
	if (!ranges_contain(algorithm_words, reg) && !ranges_contain(input_words, reg))
		return ini_reject(entry,
				  "reaches register 0x%02X, which is not the profile's to set; see "
				  "[words] in gaugerd-profile(5)",
				  reg);
	if (draft->word_lines[reg])
		return ini_reject(entry,
				  "overlaps line %u in register 0x%02X; give each register once",
				  draft->word_lines[reg], reg);

	draft->word_lines[reg] = entry->line;
	return 0;
}

int profile_parse_words(struct profile_draft *draft, const struct ini_entry *entry)
{
	const char *key = entry->key, *text = entry->value;
	unsigned reg, word;

	if (!scan(&key, &reg) || *key || reg >= PROFILE_REGISTERS) {
		diagnose(entry->diagnostics, entry->line,
			 "\"%s\" is not a register; write REGISTER = WORD, with 0x00 to 0xFF",
			 EXCERPT(entry->key));
		return -EINVAL;
	}

	do {
		TRY(claim_word(draft, entry, reg));
		if (!scan(&text, &word) || word > UINT16_MAX)
			return ini_reject(entry,
					  "has no word for register 0x%02X; use 0 to 65535, or 0x "
					  "and up to four hex digits",
					  reg);
		draft->profile->words[reg] = word;
		draft->profile->has_word[reg++] = true;
		skip(&text, ',');
	} while (!skip(&text, '\0'));
	return 0;
}
