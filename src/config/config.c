/* What can be done with settings once they are read. */
#include "config/config.h"

#include "base/text.h"
#include "config/profile.h"
#include "config/section.h"

void battery_config_clear(struct battery_config *battery)
{
	free(TAKE_POINTER(battery->ffg1040.profile));
}

void battery_config_move(struct battery_config *to, struct battery_config *from)
{
	battery_config_clear(to);
	*to = *from;
	from->ffg1040.profile = NULL;
}

void config_free(struct config *config)
{
	if (!config)
		return;
	for (unsigned i = 0; i < config->battery_count; i++)
		battery_config_clear(&config->batteries[i]);
	free(config->mains);
	free(config->batteries);
	free(config);
}

unsigned battery_config_line(const struct battery_config *battery, const char *key)
{
	const struct schema *schema = &schemas[SECTION_BATTERY];
	const struct key *found = key ? schema_find(schema, key) : NULL;
	unsigned line = found ? battery->key_lines[found - schema->keys] : 0;

	return line ?: battery->section_line;
}

void config_reject(struct diagnostics *diagnostics, const struct battery_config *battery,
		   const char *key, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	diagnosev(diagnostics, battery_config_line(battery, key), format, arguments);
	va_end(arguments);
}

static void print_section(FILE *out, enum section_kind kind, const char *name, const void *settings)
{
	const struct schema *schema = &schemas[kind];
	char text[VALUE_TEXT_SIZE];

	fprintf(out, "%s[%s%s%s]\n", kind == SECTION_DAEMON ? "" : "\n", schema->name,
		name ? " " : "", name ?: "");
	FOREACH_KEY (key, schema) {
		if (!key_applies(key, settings))
			continue;
		key->type->format(key, settings, text);
		fprintf(out, "%s = %s%s%s\n", key->name, ini_quote_for(text), text,
			ini_quote_for(text));
	}
}

void config_print(const struct config *config, FILE *out)
{
	print_section(out, SECTION_DAEMON, NULL, config);
	print_section(out, SECTION_POLICY, NULL, &config->policy);
	for (unsigned i = 0; i < config->mains_count; i++)
		print_section(out, SECTION_MAINS, config->mains[i].name, &config->mains[i]);
	for (unsigned i = 0; i < config->battery_count; i++) {
		const struct battery_config *battery = &config->batteries[i];

		print_section(out, SECTION_BATTERY, battery->name, battery);
		if (battery->ffg1040.profile)
			profile_print(battery->ffg1040.profile, out);
	}
}

bool battery_config_equal(const struct battery_config *a, const struct battery_config *b)
{
	char a_text[VALUE_TEXT_SIZE], b_text[VALUE_TEXT_SIZE];

	FOREACH_KEY (key, &schemas[SECTION_BATTERY]) {
		key->type->format(key, a, a_text);
		key->type->format(key, b, b_text);
		if (!text_equal(a_text, b_text))
			return false;
	}
	return text_equal(a->name, b->name) &&
	       profile_equal(a->ffg1040.profile, b->ffg1040.profile);
}

void battery_config_init(struct battery_config *battery, enum chip_type chip, const char *bus,
			 int32_t design_capacity_uah)
{
	const struct schema *schema = &schemas[SECTION_BATTERY];
	struct section section = { .schema = schema, .settings = battery };

	*battery = (struct battery_config){
		.chip = chip,
		.design_capacity_uah = design_capacity_uah,
		.interrupt.active_low = true,
	};
	TEXT_SET(battery->name, "%s", schema->example_name);
	TEXT_SET(battery->bus, "%s", bus);
	FOREACH_KEY (key, schema)
		if (!key->example)
			section_set_default(&section, key);
}
