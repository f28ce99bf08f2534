#include "config/section.h"

#include <errno.h>

#include "base/text.h"
#include "config/config.h"
#include "config/types.h"
#include "config/words.h"

static size_t index_of(const struct section *section, const struct key *key)
{
	return key - section->schema->keys;
}

static uint64_t bit_of(const struct section *section, const struct key *key)
{
	return UINT64_C(1) << index_of(section, key);
}

static const struct key *nearest_key(const struct schema *schema, const char *name)
{
	struct suggestion suggestion = { .typed = name };

	FOREACH_KEY (key, schema)
		suggestion_offer(&suggestion, key->name);
	return suggestion.nearest ? schema_find(schema, suggestion.nearest) : NULL;
}

/* Returns the key that was probably meant, so that it is not reported as missing too. */
static const struct key *reject_unknown_key(const struct section *section,
					    const struct ini_entry *entry)
{
	const struct key *meant = nearest_key(section->schema, entry->key);
	const char *name = EXCERPT(entry->key);

	if (entry->broken)
		return meant;

	FOREACH (other, schemas)
		if (schema_find(other, entry->key)) {
			diagnose(section->diagnostics, entry->line,
				 "%s is not a key of [%s]; move it to a [%s%s] section%s%s", name,
				 section->schema->name, other->name,
				 other->example_name ? " NAME" : "", meant ? ", or use " : "",
				 meant ? meant->name : "");
			return meant;
		}

	if (meant)
		diagnose(section->diagnostics, entry->line, "unknown key \"%s\"; did you mean %s?",
			 name, meant->name);
	else
		diagnose(section->diagnostics, entry->line,
			 "unknown key \"%s\"; see gaugerd.conf(5) for the keys of [%s]", name,
			 section->schema->name);
	return meant;
}

void section_add(struct section *section, const struct ini_entry *entry)
{
	const struct key *key = schema_find(section->schema, entry->key);

	if (!key || entry->broken) {
		key = key ?: reject_unknown_key(section, entry);
		section->failed |= key ? bit_of(section, key) : 0;
		return;
	}

	struct ini_entry *slot = &section->entries[index_of(section, key)];

	if (slot->line > 0) {
		diagnose(section->diagnostics, entry->line,
			 "%s is already set on line %u; keep one of the two", key->name,
			 slot->line);
		section->failed |= bit_of(section, key);
		return;
	}
	*slot = *entry;
	slot->key = key->name;
}

static int check_use(const struct section *section, const struct key *key, unsigned line)
{
	const struct battery_config *battery = section->settings;
	char users[64] = "";

	if (key->chips && section_valid(section, "chip") && !key_suits_chip(key, battery->chip)) {
		for (unsigned chip = 0; chip < CHIP_TYPE_COUNT; chip++)
			if (key_suits_chip(key, chip))
				list_append(users, sizeof(users), chip_type_name(chip),
					    key->chips >> chip == 1);
		diagnose(section->diagnostics, line,
			 "the %s does not use %s; remove it, since it is for the %s",
			 chip_type_name(battery->chip), key->name, users);
		return -EINVAL;
	}
	if (key->condition && section_valid(section, key->condition->key) &&
	    !key->condition->holds(battery)) {
		diagnose(section->diagnostics, line, "%s has no effect here; remove it, or set %s",
			 key->name, key->condition->wording);
		return -EINVAL;
	}
	return 0;
}

static int settle_given(struct section *section, const struct key *key, struct ini_entry *entry)
{
	TRY(check_use(section, key, entry->line));
	if (key->type->comment_marks[0])
		ini_narrow(entry);
	ini_drop_comment(entry, key->type->comment_marks);
	if (!entry->value[0] && key->type != &type_text) {
		diagnose(section->diagnostics, entry->line, "%s has no value; give one%s%s",
			 key->name, key->example ? ", such as " : ", or remove the line",
			 key->example ?: "");
		return -EINVAL;
	}
	return key->type->parse(key, entry, section);
}

int section_set_default(struct section *section, const struct key *key)
{
	/* A default fails only where it follows from a value that has had its own error. */
	AUTO(diagnostics_clear) struct diagnostics unheard = { .file = "" };
	char value[I2C_BUS_SIZE];
	struct ini_entry entry = { .diagnostics = &unheard, .key = key->name, .value = value };

	if (key->derive && !section_valid(section, "chip"))
		return -EINVAL;
	if (key->derive)
		TEXT_SET(value, "%s", key->derive(section->settings));
	else
		TEXT_SET(value, "%s", key->fallback ?: key->unset);
	return key->type->parse(key, &entry, section);
}

static int settle_absent(struct section *section, const struct key *key)
{
	if (key->example) {
		diagnose(section->diagnostics, section->line,
			 "this section lacks %s; add a line such as \"%s = %s\"", key->name,
			 key->name, key->example);
		return -EINVAL;
	}
	return section_set_default(section, key);
}

void section_settle(struct section *section)
{
	FOREACH_KEY (key, section->schema) {
		struct ini_entry *entry = &section->entries[index_of(section, key)];
		int r = 0;

		if (entry->line > 0)
			r = settle_given(section, key, entry);
		else if (!(section->failed & bit_of(section, key)))
			r = settle_absent(section, key);
		if (r < 0)
			section->failed |= bit_of(section, key);
	}
}

bool section_valid(const struct section *section, const char *key)
{
	return !(section->failed & bit_of(section, schema_find(section->schema, key)));
}

unsigned section_line_of(const struct section *section, const char *key)
{
	return section->entries[index_of(section, schema_find(section->schema, key))].line;
}

void section_reject(struct section *section, const char *key, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	diagnosev(section->diagnostics, section_line_of(section, key) ?: section->line, format,
		  arguments);
	va_end(arguments);
	section->failed |= bit_of(section, schema_find(section->schema, key));
}
