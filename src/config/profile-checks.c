#include "config/profile-keys.h"

static const struct register_range sense_resistor[] = { { 0x42, 0x43 }, { 0 } };
static const struct register_range pack_voltages[] = { { 0x4C, 0x4E }, { 0 } };

static void check_required(const struct profile_draft *draft)
{
	FOREACH (rule, field_rules) {
		unsigned line = draft->section_lines[rule->section];

		if (line && rule->required && !draft->field_lines[rule - field_rules])
			diagnose(draft->diagnostics, line,
				 "[%s] lacks %s; add it, or leave the section out",
				 profile_section_names[rule->section], rule->name);
	}

	if (draft->section_lines[IN_AUTONOMOUS] && !draft->section_lines[IN_RELAY])
		diagnose(draft->diagnostics, draft->section_lines[IN_AUTONOMOUS],
			 "[autonomous] needs the relay for the pack's IDs; add [relay]");
}

static void require_words(const struct profile_draft *draft, enum profile_section section,
			  const struct register_range *ranges, const char *what)
{
	char missing[RANGES_TEXT_SIZE] = "";

	for (; ranges->end; ranges++)
		for (unsigned reg = ranges->first; reg < ranges->end; reg++) {
			struct register_range gap = { reg, reg };

			while (gap.end < ranges->end && !draft->word_lines[gap.end])
				reg = ++gap.end;
			if (gap.end > gap.first)
				range_append(missing, gap);
		}

	if (draft->section_lines[section] && missing[0])
		diagnose(draft->diagnostics, draft->section_lines[section],
			 "[%s] needs %s; add %s to [words]", profile_section_names[section], what,
			 missing);
}

/* A register may read differently from what is written, and the two masters take turns. */
static bool used_together(const struct field_rule *a, const struct field_rule *b)
{
	return a->form != FORM_NUMBER && b->form != FORM_NUMBER && a->is_read == b->is_read &&
	       !(a->section == IN_RELAY && b->section == IN_AUTONOMOUS);
}

static void check_pair(const struct profile_draft *draft, enum profile_key a, enum profile_key b)
{
	const struct bits *fields = draft->profile->fields;
	const unsigned *lines = draft->field_lines;
	uint16_t shared = fields[a].reg == fields[b].reg ? fields[a].mask & fields[b].mask : 0;
	enum profile_key later = lines[a] > lines[b] ? a : b, earlier = a + b - later;

	if (!shared || !used_together(&field_rules[a], &field_rules[b]))
		return;

	if (!field_rules[a].choice || field_rules[a].choice != field_rules[b].choice)
		diagnose(
			draft->diagnostics, lines[later],
			"%s overlaps %s on line %u in bit %d of register 0x%02X; give each its own "
			"bits",
			field_rules[later].name, field_rules[earlier].name, lines[earlier],
			__builtin_ctz(shared), fields[a].reg);
	else if (fields[a].mask == fields[b].mask && fields[a].value == fields[b].value)
		diagnose(draft->diagnostics, lines[later],
			 "%s is the same as %s on line %u; give each its own value",
			 field_rules[later].name, field_rules[earlier].name, lines[earlier]);
}

static bool comes_first(const struct bits *a, const struct bits *b)
{
	return a->reg == b->reg ? a->mask < b->mask : a->reg < b->reg;
}

/* The driver proves both orders on the chip too, but cannot name a line. */
static void check_byte_order(const struct profile_draft *draft)
{
	const struct bits *written = &draft->profile->fields[PROFILE_RELAY_WRITE_FIRST];
	const struct bits *read = &draft->profile->fields[PROFILE_RELAY_READ_FIRST];

	if (written[0].mask && written[1].mask && read[0].mask && read[1].mask &&
	    comes_first(written, written + 1) != comes_first(read, read + 1))
		diagnose(draft->diagnostics, draft->field_lines[PROFILE_RELAY_WRITE_FIRST],
			 "write_first and write_second lie the other way round from read_first and "
			 "read_second, which could burn the FFG3105's fuses; swap one pair");
}

void profile_check(const struct profile_draft *draft)
{
	check_required(draft);
	require_words(draft, IN_START, sense_resistor, "the sense resistor");
	require_words(draft, IN_START, algorithm_words, "all 124 algorithm words");
	require_words(draft, IN_AUTONOMOUS, pack_voltages, "the alarm and poll-rate voltages");

	for (int b = 0; b < PROFILE_KEY_COUNT; b++)
		for (int a = 0; a < b; a++)
			check_pair(draft, a, b);
	check_byte_order(draft);
}
