/* The keys of a vendor profile, and what its reader's files share. */
#pragma once

#include "config/ini.h"
#include "config/profile.h"

enum profile_section {
	IN_START,
	IN_POWER,
	IN_CONFIG,
	IN_INPUTS,
	IN_STATUS,
	IN_RELAY,
	IN_AUTONOMOUS,
	IN_WORDS,
	PROFILE_SECTION_COUNT,
};

enum field_form {
	FORM_PATTERN,
	FORM_FLAG,
	FORM_PLACE,
	FORM_NUMBER,
};

/* Fields of one choice are alternatives, and may share bits. */
enum field_choice {
	CHOICE_NONE,
	CHOICE_MODE,
	CHOICE_STATE,
	CHOICE_SOURCE,
	CHOICE_DIRECTION,
	CHOICE_OUTCOME,
	CHOICE_POLLING,
};

/* A list ends with a range whose `end` is 0. */
struct register_range {
	uint16_t first, end;
};

struct field_rule {
	enum profile_section section;
	enum field_form form;
	const char *name;
	const struct register_range *registers; /* NULL for any */
	bool required, is_read;
	unsigned width; /* of a place; 0 for any */
	enum field_choice choice;
};

extern const char *const profile_section_names[PROFILE_SECTION_COUNT];
extern const struct field_rule field_rules[PROFILE_KEY_COUNT];

/* Between them, what [words] accepts. */
extern const struct register_range algorithm_words[], input_words[];

#define RANGES_TEXT_SIZE 160

bool ranges_contain(const struct register_range *ranges, unsigned reg);

/* Appends "0x75-0x7F", after a comma if the text is not empty. */
void range_append(char text[static RANGES_TEXT_SIZE], struct register_range range);

/* A profile as it is being read. A line of 0 means absent; a field with a line may be invalid. */
struct profile_draft {
	struct vendor_profile *profile;
	struct diagnostics *diagnostics;
	unsigned section_lines[PROFILE_SECTION_COUNT], field_lines[PROFILE_KEY_COUNT];
	unsigned word_lines[PROFILE_REGISTERS];
};

/* profile-values.c. Each reports its own errors. */
int profile_parse_field(const struct field_rule *rule, const struct ini_entry *entry,
			struct bits *ret);
int profile_parse_words(struct profile_draft *draft, const struct ini_entry *entry);

/* profile-checks.c: what is missing, and what overlaps. */
void profile_check(const struct profile_draft *draft);
