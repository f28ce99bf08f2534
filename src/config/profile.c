#include "config/profile.h"

#include <errno.h>
#include <string.h>

#include "config/profile-keys.h"
#include "config/words.h"

#define NO_SECTION PROFILE_SECTION_COUNT

static enum profile_section start_section(struct profile_draft *draft,
					  const struct ini_entry *header)
{
	struct suggestion suggestion = { .typed = header->key };

	for (int section = 0; section < PROFILE_SECTION_COUNT; section++) {
		const char *name = profile_section_names[section];

		if (word_equal(header->key, name)) {
			ini_check_single(header, name, &draft->section_lines[section]);
			return section;
		}
		suggestion_offer(&suggestion, name);
	}

	if (suggestion.nearest)
		diagnose(header->diagnostics, header->line,
			 "unknown section \"%s\"; did you mean [%s]?", EXCERPT(header->key),
			 suggestion.nearest);
	else
		diagnose(header->diagnostics, header->line,
			 "unknown section \"%s\"; gaugerd-profile(5) lists them",
			 EXCERPT(header->key));
	return NO_SECTION;
}

static const struct field_rule *find_rule(enum profile_section section,
					  const struct ini_entry *entry)
{
	struct suggestion suggestion = { .typed = entry->key };
	const struct field_rule *elsewhere = NULL;

	FOREACH (rule, field_rules) {
		if (!word_equal(entry->key, rule->name))
			continue;
		if (rule->section == section)
			return rule;
		elsewhere = elsewhere ?: rule;
	}

	if (entry->broken)
		return NULL;
	FOREACH (rule, field_rules)
		if (rule->section == section)
			suggestion_offer(&suggestion, rule->name);
	if (elsewhere)
		diagnose(entry->diagnostics, entry->line,
			 "%s is not a key of [%s]; move it to [%s]", elsewhere->name,
			 profile_section_names[section], profile_section_names[elsewhere->section]);
	else if (suggestion.nearest)
		diagnose(entry->diagnostics, entry->line, "unknown key \"%s\"; did you mean %s?",
			 EXCERPT(entry->key), suggestion.nearest);
	else
		diagnose(entry->diagnostics, entry->line,
			 "unknown key \"%s\"; gaugerd-profile(5) lists those of [%s]",
			 EXCERPT(entry->key), profile_section_names[section]);
	return NULL;
}

static void add_field(struct profile_draft *draft, enum profile_section section,
		      const struct ini_entry *entry)
{
	const struct field_rule *rule = find_rule(section, entry);
	if (!rule)
		return;

	enum profile_key key = rule - field_rules;
	if (draft->field_lines[key]) {
		diagnose(entry->diagnostics, entry->line,
			 "%s is already set on line %u; remove one", rule->name,
			 draft->field_lines[key]);
		return;
	}

	draft->field_lines[key] = entry->line;
	if (!entry->broken)
		profile_parse_field(rule, entry, &draft->profile->fields[key]);
}

static void read_entries(struct profile_draft *draft, struct ini *ini)
{
	enum profile_section section = NO_SECTION;
	bool excused = false; /* there is already an error for the keys that are skipped */
	struct ini_entry entry;

	while (draft->diagnostics->count <= MAX_DIAGNOSTICS && ini_next(ini, &entry)) {
		if (entry.is_section) {
			section = entry.broken ? NO_SECTION : start_section(draft, &entry);
			excused = true;
			continue;
		}

		if (!entry.broken)
			ini_drop_comment(&entry, "#;");
		if (section < IN_WORDS) {
			add_field(draft, section, &entry);
		} else if (section == IN_WORDS && !entry.broken) {
			profile_parse_words(draft, &entry);
		} else if (!excused && !entry.broken) {
			diagnose(entry.diagnostics, entry.line,
				 "%s is outside any section; put a header such as [start] above it",
				 EXCERPT(entry.key));
			excused = true;
		}
	}
}

int profile_load(const char *path, struct diagnostics *diagnostics, struct vendor_profile **ret)
{
	AUTO_FREE struct vendor_profile *profile = calloc(1, sizeof(*profile));
	AUTO(ini_close) struct ini ini = { 0 };
	struct profile_draft draft = { .profile = profile, .diagnostics = diagnostics };
	size_t earlier = diagnostics->total;

	TRY(ini_open(&ini, path, diagnostics));
	if (!profile) {
		diagnose(diagnostics, 0, "out of memory; free some and try again");
		return -EINVAL;
	}

	read_entries(&draft, &ini);
	profile_check(&draft);
	if (diagnostics->total > earlier)
		return -EINVAL;

	*ret = TAKE_POINTER(profile);
	return 0;
}

bool profile_equal(const struct vendor_profile *a, const struct vendor_profile *b)
{
	return a && b ? memcmp(a, b, sizeof(*a)) == 0 : a == b;
}

static void print_field(const struct field_rule *rule, struct bits bits, FILE *out)
{
	fprintf(out, "# [%s] %s =", profile_section_names[rule->section], rule->name);
	if (rule->form == FORM_NUMBER) {
		fprintf(out, " %u\n", bits.value);
		return;
	}

	for (unsigned rest = bits.mask; rest;) {
		/* Adding the lowest bit carries through the lowest run of bits. */
		unsigned run = rest & ~(rest + (rest & -rest));
		int low = __builtin_ctz(run), high = low + __builtin_popcount(run) - 1;

		rest &= ~run;
		fprintf(out, high > low ? " 0x%02X[%d:%d]" : " 0x%02X[%d]", bits.reg, high, low);
		if (rule->form != FORM_PLACE)
			fprintf(out, " = %u", (bits.value & run) >> low);
		fputc(rest ? ',' : '\n', out);
	}
}

/* The words are only counted: the output goes into bug reports, and they are the vendor's. */
void profile_print(const struct vendor_profile *profile, FILE *out)
{
	unsigned words = 0;

	FOREACH (rule, field_rules)
		if (profile->fields[rule - field_rules].mask)
			print_field(rule, profile->fields[rule - field_rules], out);
	FOREACH (has_word, profile->has_word)
		words += *has_word;
	fprintf(out, "# [words] %u registers\n", words);
}
