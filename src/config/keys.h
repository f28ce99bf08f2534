/* The table of keys, which drives parsing, defaults, printing, comparing and error messages. */
#pragma once

#include "config/quantity.h"
#include "config/settings.h"
#include "config/values.h"

#define VALUE_TEXT_SIZE 768 /* holds a full list of pack IDs */

struct key;
struct section;

struct key_type {
	/* As the readers in values.h. Keys that come earlier in the table are already settled. */
	int (*parse)(const struct key *key, const struct ini_entry *entry, struct section *section);
	void (*format)(const struct key *key, const void *settings,
		       char text[static VALUE_TEXT_SIZE]);
	const char *comment_marks; /* those that cannot be part of a value; none in free text */
};

/* Another key's value, without which a key would be ignored. */
struct condition {
	const char *key, *wording;
	bool (*holds)(const struct battery_config *battery);
};

struct key {
	const char *name;
	const struct key_type *type;
	size_t offset, size;

	/* The default, as a user would write it or from earlier keys. With none, it is required. */
	const char *fallback;
	const char *(*derive)(const struct battery_config *battery);
	const char *unset;   /* the word for no value, which is then the default */
	const char *example; /* of a required key */

	unsigned chips; /* a bit for each that uses it; 0 is all */
	const struct condition *condition;
	const struct choice *choices;
	struct quantity range;
};

enum section_kind {
	SECTION_DAEMON,
	SECTION_POLICY,
	SECTION_MAINS,
	SECTION_BATTERY,
	SECTION_KIND_COUNT,
};

struct schema {
	const char *name;
	const char *example_name; /* NULL for a section that takes no name */
	const struct key *keys;
	size_t key_count;
};

extern const struct schema schemas[SECTION_KIND_COUNT];

/* NOLINTBEGIN(bugprone-macro-parentheses): `key` is declared, not evaluated */
#define FOREACH_KEY(key, schema)                                                                 \
	for (const struct key *key = (schema)->keys; key < (schema)->keys + (schema)->key_count; \
	     key++)
/* NOLINTEND(bugprone-macro-parentheses) */

const struct key *schema_find(const struct schema *schema, const char *name);

bool key_suits_chip(const struct key *key, enum chip_type chip);

/* The key has a meaning in these valid settings. */
bool key_applies(const struct key *key, const void *settings);

static inline void *key_field(const struct key *key, const void *settings)
{
	return (char *)settings + key->offset;
}
