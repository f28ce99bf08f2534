/* One section of the file: its entries are collected, then read in the order of the table. */
#pragma once

#include "config/keys.h"

struct section {
	const struct schema *schema;
	void *settings;
	struct diagnostics *diagnostics;
	unsigned line;
	struct ini_entry entries[MAX_BATTERY_KEYS]; /* by key; line 0 where it is not given */
	uint64_t failed;			    /* a bit for each key whose value is unknown */
};

void section_add(struct section *section, const struct ini_entry *entry);

/* Fills the settings, which start zeroed, from the entries and the defaults. */
void section_settle(struct section *section);

int section_set_default(struct section *section, const struct key *key);

/* The key's value, given or default, is known. Checks ask first, so that one slip is one error. */
bool section_valid(const struct section *section, const char *key);

/* Where the key is given, or 0. */
unsigned section_line_of(const struct section *section, const char *key);

/* An error at the key's line, or at the section's if the key is absent. The key becomes invalid. */
void section_reject(struct section *section, const char *key, const char *format, ...)
	PRINTF_LIKE(3, 4);
