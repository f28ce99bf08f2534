#include "ctl/argument.h"

#include "base/text.h"
#include "config/number.h"
#include "config/section.h"
#include "config/words.h"
#include "ctl/command.h"
#include "ctl/terminal.h"

#define LONGEST_DAYS 3650

struct argument {
	struct diagnostics diagnostics;
	struct ini_entry entry;
};

bool print_diagnostics(const struct diagnostics *diagnostics)
{
	for (size_t i = 0; i < diagnostics->count; i++)
		print_paragraph(stderr, "", "%s", diagnostics->items[i].text);
	return diagnostics->count > 0;
}

static struct ini_entry *begin(struct argument *argument, const char *option, const char *text)
{
	*argument = (struct argument){
		.diagnostics.file = "gaugerctl",
		.entry = { &argument->diagnostics, .key = option,
			   .value = allocated(strdup(text)) },
	};
	return &argument->entry;
}

static int finish(struct argument *argument, int result)
{
	print_diagnostics(&argument->diagnostics);
	diagnostics_clear(&argument->diagnostics);
	free(argument->entry.value);
	return result < 0 ? BAD_USAGE : 0;
}

static int read_key(const char *option, const char *text, const char *key_name,
		    struct battery_config *battery)
{
	struct argument argument;
	struct section section = {
		.schema = &schemas[SECTION_BATTERY],
		.settings = battery,
		.diagnostics = &argument.diagnostics,
	};
	const struct key *key = schema_find(section.schema, key_name);

	return finish(&argument, key->type->parse(key, begin(&argument, option, text), &section));
}

int argument_place(const char *bus, const char *chip, const char *address, struct place *ret)
{
	bool is_monitor = chip && word_equal(chip, FFG3105_NAME);
	struct battery_config battery = { 0 };

	if (address && !chip)
		return fail(BAD_USAGE, "--address needs --chip, to say what to expect there");

	TRY(read_key("the bus", bus, "bus", &battery));
	if (chip && !is_monitor)
		TRY(read_key("the chip", chip, "chip", &battery));
	if (address)
		TRY(read_key("--address", address, is_monitor ? "pack_address" : "address",
			     &battery));

	*ret = (struct place){
		.part = !chip	     ? PART_ANY
			: is_monitor ? PART_FFG3105
				     : (int)battery.chip,
		.address = is_monitor ? battery.pack.address : battery.address,
	};
	TEXT_SET(ret->bus, "%s", battery.bus);
	return 0;
}

int argument_capacity(const char *option, const char *text, int32_t *ret_uah)
{
	struct battery_config battery = { 0 };

	TRY(read_key(option, text, "design_capacity", &battery));
	*ret_uah = battery.design_capacity_uah;
	return 0;
}

/* No setting is as long as a day, so the configuration has no such unit. */
int argument_duration(const char *option, const char *text, usec_t *ret)
{
	static const struct quantity range = { DIMENSION_TIME, .min = SECOND,
					       .max = LONGEST_DAYS * 24 * HOUR };
	struct argument argument;
	struct number days;
	const char *unit = number_scan(text, &days) ?: "";

	if (!word_equal(unit, "d") && !word_equal(unit, "day") && !word_equal(unit, "days"))
		return finish(&argument,
			      value_quantity(begin(&argument, option, text), &range, ret));
	if (days.readings[0] <= 0 || days.readings[0] / NUMBER_ONE > LONGEST_DAYS)
		return fail(BAD_USAGE, "%s: \"%s\" is out of range; try 7d", option, text);

	*ret = days.readings[0] * (24 * HOUR / NUMBER_ONE);
	return 0;
}

int entry_temperature(const struct ini_entry *entry, int32_t *ret_dc)
{
	static const struct quantity range = { DIMENSION_TEMPERATURE, .min = -100 * DEGREE,
					       .max = 350 * DEGREE };
	struct ini_entry in_celsius = *entry;
	struct number number;
	const char *unit = number_scan(entry->value, &number);
	char text[EXCERPT_SIZE];
	int64_t value;

	if (unit && (!*unit || word_equal(unit, "°"))) {
		TEXT_SET(text, "%.*s °C", (int)(unit - entry->value), entry->value);
		in_celsius.value = text;
	}
	TRY(value_quantity(&in_celsius, &range, &value));
	*ret_dc = value;
	return 0;
}

int argument_temperature(const char *option, const char *text, int32_t *ret_dc)
{
	struct argument argument;

	return finish(&argument, entry_temperature(begin(&argument, option, text), ret_dc));
}

/* What is written for good must not rest on a guess at the base. */
int argument_hexadecimal(const char *option, const char *text, unsigned bits, uint64_t *ret)
{
	if (after_word(text, "0x") && integer_parse(text, 16, ret) > 0 && *ret >> (bits - 1) <= 1)
		return 0;
	return fail(BAD_USAGE,
		    "%s: \"%s\" is not a %u-bit number; write 0x and up to %u hex digits", option,
		    text, bits, bits / 4);
}
