/* From the sections of a file to a struct config. */
#include "config/config.h"

#include <errno.h>
#include <strings.h>

#include "base/text.h"
#include "config/checks.h"
#include "config/words.h"

struct loader {
	struct config *config;
	battery_check *check;
	struct diagnostics *diagnostics;
	struct section section; /* with no schema, keys are skipped */
	bool excused;		/* there is already an error for the keys that are skipped */
	unsigned first_lines[SECTION_KIND_COUNT];
};

static enum section_kind kind_of(const struct schema *schema)
{
	return schema - schemas;
}

static void finish_battery(struct loader *loader)
{
	struct section *section = &loader->section;
	struct battery_config *battery = section->settings;

	battery->interrupt.active_low = true;
	battery->section_line = section->line;
	for (size_t i = 0; i < section->schema->key_count; i++)
		battery->key_lines[i] = section->entries[i].line;

	check_battery(section, loader->config);
	if (loader->check && !section->failed)
		loader->check(battery, loader->diagnostics);
}

static void finish_section(struct loader *loader)
{
	struct section *section = &loader->section;

	if (!section->schema)
		return;

	section_settle(section);
	if (kind_of(section->schema) == SECTION_POLICY)
		check_policy(section);
	else if (kind_of(section->schema) == SECTION_MAINS)
		check_mains(section, loader->config);
	else if (kind_of(section->schema) == SECTION_BATTERY)
		finish_battery(loader);
	section->schema = NULL;
}

static const struct schema *find_schema(const struct ini_entry *header)
{
	struct suggestion suggestion = { .typed = header->key };

	FOREACH (schema, schemas) {
		if (word_equal(header->key, schema->name))
			return schema;
		suggestion_offer(&suggestion, schema->name);
	}
	FOREACH (schema, schemas)
		if (schema->name == suggestion.nearest) {
			diagnose(header->diagnostics, header->line,
				 "unknown section \"%s\"; did you mean [%s%s]?",
				 EXCERPT(header->key), schema->name,
				 schema->example_name ? " NAME" : "");
			return NULL;
		}
	diagnose(header->diagnostics, header->line,
		 "unknown section \"%s\"; use [daemon], [policy], [mains NAME] or [battery NAME]",
		 EXCERPT(header->key));
	return NULL;
}

/* As UPower makes an object path of it. */
static void path_form(const char *name, char path[static NAME_SIZE])
{
	text_set(path, NAME_SIZE, "%s", name);
	for (; *path; path++)
		*path = *path == '-' ? '_' : *path == '.' ? 'x' : *path;
}

static bool name_collides(const struct ini_entry *header, const char *other)
{
	char path[NAME_SIZE], other_path[NAME_SIZE];

	path_form(header->value, path);
	path_form(other, other_path);
	if (strcasecmp(header->value, other) == 0)
		ini_reject(header, "is the name of an earlier section; give each its own name");
	else if (strcasecmp(path, other_path) == 0)
		ini_reject(header,
			   "has the same D-Bus path as \"%s\", since - becomes _ and . becomes x; "
			   "rename one",
			   other);
	else
		return false;
	return true;
}

static bool name_is_valid(const struct schema *schema, const struct ini_entry *header)
{
	size_t length = strlen(header->value);

	if (length == 0)
		diagnose(header->diagnostics, header->line,
			 "this section needs a name; write [%s %s]", schema->name,
			 schema->example_name);
	else if (length >= NAME_SIZE || strspn(header->value, LETTERS DIGITS "_-.") < length ||
		 header->value[0] == '.')
		ini_reject(header,
			   "cannot be a name; use up to %d letters, digits, _, - and ., with no . "
			   "first",
			   NAME_SIZE - 1);
	else
		return true;
	return false;
}

_Static_assert(offsetof(struct mains_config, name) == 0 &&
		       offsetof(struct battery_config, name) == 0,
	       "add_named() takes an item for its name");

/* Grows an array by one zeroed item. Returns the array, or NULL if the file must be given up. */
static void *add_named(struct loader *loader, const struct ini_entry *header, void *array,
		       size_t size, unsigned *count, unsigned limit)
{
	const struct schema *schema = loader->section.schema;

	if (*count == limit) {
		diagnose(header->diagnostics, header->line,
			 "there are too many [%s] sections; the limit is %u", schema->name, limit);
		return NULL;
	}

	char *items = reallocarray(array, *count + 1, size);
	if (!items) {
		diagnose(header->diagnostics, header->line,
			 "out of memory; free some and try again");
		return NULL;
	}

	char *item = memset(items + *count * size, 0, size);

	if (name_is_valid(schema, header)) {
		for (unsigned i = 0; i < *count && !name_collides(header, items + i * size); i++)
			continue;
		text_set(item, NAME_SIZE, "%s", header->value);
	}
	++*count;
	loader->section.settings = item;
	return items;
}

static void *single_settings(struct config *config, enum section_kind kind)
{
	return kind == SECTION_POLICY ? (void *)&config->policy : config;
}

static void begin(struct loader *loader, const struct schema *schema, unsigned line)
{
	loader->section = (struct section){ .schema = schema,
					    .diagnostics = loader->diagnostics,
					    .line = line };
}

/* For a section that the file may leave out. */
static void set_defaults(struct loader *loader, enum section_kind kind)
{
	begin(loader, &schemas[kind], 0);
	loader->section.settings = single_settings(loader->config, kind);
	finish_section(loader);
}

static int start_section(struct loader *loader, const struct ini_entry *header)
{
	struct config *config = loader->config;
	const struct schema *schema = header->broken ? NULL : find_schema(header);
	void *grown = config;

	loader->excused = true;
	begin(loader, schema, header->line);
	if (schema == &schemas[SECTION_MAINS]) {
		grown = add_named(loader, header, config->mains, sizeof(*config->mains),
				  &config->mains_count, MAX_MAINS);
		config->mains = grown ?: config->mains;
	} else if (schema == &schemas[SECTION_BATTERY]) {
		grown = add_named(loader, header, config->batteries, sizeof(*config->batteries),
				  &config->battery_count, MAX_BATTERIES);
		config->batteries = grown ?: config->batteries;
	} else if (schema) {
		ini_check_single(header, schema->name, &loader->first_lines[kind_of(schema)]);
		loader->section.settings = single_settings(config, kind_of(schema));
	}
	return grown ? 0 : -EINVAL;
}

static void add_entry(struct loader *loader, const struct ini_entry *entry)
{
	if (loader->section.schema) {
		section_add(&loader->section, entry);
	} else if (!loader->excused && !entry->broken) {
		diagnose(loader->diagnostics, entry->line,
			 "%s is outside any section; put a header such as [battery BAT0] above it",
			 EXCERPT(entry->key));
		loader->excused = true;
	}
}

static int read_sections(struct loader *loader, const char *path)
{
	AUTO(ini_close) struct ini ini = { 0 };
	struct ini_entry entry;

	TRY(ini_open(&ini, path, loader->diagnostics));
	set_defaults(loader, SECTION_DAEMON);
	set_defaults(loader, SECTION_POLICY);
	while (loader->diagnostics->count <= MAX_DIAGNOSTICS && ini_next(&ini, &entry)) {
		if (entry.is_section) {
			finish_section(loader);
			TRY(start_section(loader, &entry));
		} else {
			add_entry(loader, &entry);
		}
	}
	finish_section(loader);
	return 0;
}

int config_load(const char *path, battery_check *check, struct diagnostics *diagnostics,
		struct config **ret)
{
	AUTO(config_freep) struct config *config = calloc(1, sizeof(*config));
	struct loader loader = { .config = config, .check = check, .diagnostics = diagnostics };
	size_t earlier = diagnostics->total;

	if (!config)
		return -ENOMEM;
	TRY(read_sections(&loader, path));
	if (diagnostics->total > earlier)
		return -EINVAL;
	*ret = TAKE_POINTER(config);
	return 0;
}
