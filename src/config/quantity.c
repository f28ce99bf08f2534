#include "config/quantity.h"

#include <inttypes.h>

#include "base/text.h"
#include "base/units.h"
#include "config/number.h"
#include "config/values.h"
#include "config/words.h"

#define MAX_UNITS 4
#define C_RATE 0 /* as a unit's size */

/*
 * Spellings are separated by '|'. The single bytes are µ, ° and Ω in the code pages of Windows, DOS
 * and the Macintosh; in a unit they can be nothing else.
 */
#define MILLI_PREFIX "m|milli"
#define MICRO_PREFIX "u|µ|μ|micro|\xB5|\xE6"
#define DEGREE_PREFIX "|°|º|˚|deg|degree|degrees|\xB0|\xBA|\xF8|\xA1"
#define VOLTS "v|volt|volts"
#define AMPERES "a|amp|amps|ampere|amperes"
#define AMPERE_HOURS "ah|ahr|a·h|a⋅h|a.h|amp hour|amp hours|ampere hour|ampere hours"
#define OHMS "ohm|ohms|r|\u03A9|\u2126|ω|\xEA|\xBD|\xD9"
#define SECONDS "s|sec|secs|second|seconds"
#define CELSIUS "c|celsius|℃"
#define FAHRENHEIT "f|fahrenheit|℉"
#define KELVINS "k|\u212A|kelvin|kelvins"

struct unit {
	const char *symbol, *prefixes, *names;
	int64_t size;
	int64_t zero; /* in millionths of itself */
	int divisor;
};

/* A dimension is shown in its first unit. */
static const struct unit units[][MAX_UNITS] = {
	[DIMENSION_VOLTAGE] = {
		{ "V", "", VOLTS, UNIT, 0, 1 },
		{ "mV", MILLI_PREFIX, VOLTS, MILLI, 0, 1 },
		{ "µV", MICRO_PREFIX, VOLTS, 1, 0, 1 },
	},
	[DIMENSION_CURRENT] = {
		{ "mA", MILLI_PREFIX, AMPERES, MILLI, 0, 1 },
		{ "A", "", AMPERES, UNIT, 0, 1 },
		{ "µA", MICRO_PREFIX, AMPERES, 1, 0, 1 },
		{ "C", "", "c", C_RATE, 0, 1 },
	},
	[DIMENSION_CAPACITY] = {
		{ "mAh", MILLI_PREFIX, AMPERE_HOURS, MILLI, 0, 1 },
		{ "Ah", "", AMPERE_HOURS, UNIT, 0, 1 },
		{ "µAh", MICRO_PREFIX, AMPERE_HOURS, 1, 0, 1 },
	},
	[DIMENSION_RESISTANCE] = {
		{ "mOhm", MILLI_PREFIX, OHMS, MILLI, 0, 1 },
		{ "Ohm", "", OHMS, UNIT, 0, 1 },
		{ "µOhm", MICRO_PREFIX, OHMS, 1, 0, 1 },
	},
	[DIMENSION_TIME] = {
		{ "s", "", SECONDS, SECOND, 0, 1 },
		{ "ms", MILLI_PREFIX, SECONDS, MILLISECOND, 0, 1 },
		{ "min", "", "m|min|mins|minute|minutes", MINUTE, 0, 1 },
		{ "h", "", "h|hr|hrs|hour|hours", HOUR, 0, 1 },
	},
	[DIMENSION_CHARGE] = {
		{ "%", "", "%|percent", PERCENT, 0, 1 },
	},
	[DIMENSION_TEMPERATURE] = {
		{ "°C", DEGREE_PREFIX, CELSIUS, DEGREE, 0, 1 },
		{ "°F", DEGREE_PREFIX, FAHRENHEIT, 5 * DEGREE, 32000000, 9 },
		{ "K", DEGREE_PREFIX, KELVINS, DEGREE, 273150000, 1 },
	},
	[DIMENSION_TEMPERATURE_STEP] = {
		{ "°C", DEGREE_PREFIX, CELSIUS "|" KELVINS, DEGREE, 0, 1 },
		{ "°F", DEGREE_PREFIX, FAHRENHEIT, 5 * DEGREE, 0, 9 },
	},
	[DIMENSION_B_CONSTANT] = {
		{ "K", DEGREE_PREFIX, KELVINS, 1, 0, 1 },
	},
};

/* A text, and the units that it may be in: all of them, if it names none. */
struct measure {
	struct number number;
	unsigned unit_count;
	const struct unit *units[MAX_UNITS];
};

struct reading {
	int64_t value, number;
	const struct unit *unit;
};

static bool next_spelling(const char **list, char *spelling, size_t size)
{
	if (!*list)
		return false;

	int length = strcspn(*list, "|");

	snprintf(spelling, size, "%.*s", length, *list);
	*list = (*list)[length] ? *list + length + 1 : NULL;
	return true;
}

static bool unit_matches(const struct unit *unit, const char *text)
{
	char prefix[16], name[16];

	for (const char *prefixes = unit->prefixes;
	     next_spelling(&prefixes, prefix, sizeof(prefix));) {
		const char *rest = after_word(text, prefix);

		/* "45°" leaves the scale open. */
		if (rest && !*rest && text_equal(unit->prefixes, DEGREE_PREFIX))
			return true;
		for (const char *names = unit->names;
		     rest && next_spelling(&names, name, sizeof(name));)
			if (word_equal(rest, name))
				return true;
	}
	return false;
}

/* "C/20" is 1C over 20. Returns the divisor in millionths, or 0. */
static int64_t c_rate_divisor(const char *text, enum dimension dimension)
{
	const char *rest = dimension == DIMENSION_CURRENT ? after_word(text, "c/") : NULL;
	struct number number;

	rest = rest ? number_scan(rest, &number) : NULL;
	return rest && !*rest && number.count == 1 ? MAX(number.readings[0], 0) : 0;
}

static int scan(const struct ini_entry *entry, enum dimension dimension, struct measure *measure)
{
	const char *rest = number_scan(entry->value, &measure->number);
	char list[64] = "";

	measure->unit_count = 0;
	for (unsigned i = 0; i < MAX_UNITS && units[dimension][i].symbol; i++) {
		const struct unit *unit = &units[dimension][i];

		if (rest && (!rest[strspn(rest, " ")] || unit_matches(unit, rest)))
			measure->units[measure->unit_count++] = unit;
		list_append(list, sizeof(list), unit->symbol,
			    i + 1 == MAX_UNITS || !unit[1].symbol);
	}
	if (measure->unit_count > 0)
		return 0;

	TRY(value_check_encoding(entry));
	if (rest && !strpbrk(rest, DIGITS))
		return ini_reject(entry, "has the wrong unit; use %s", list);
	return ini_reject(entry, "is not a number with a unit; write one number, then %s", list);
}

static bool in_range(const struct quantity *quantity, int64_t value)
{
	if (quantity->whole && value % units[quantity->dimension][0].size != 0)
		return false;
	return value >= quantity->min && value <= quantity->max;
}

static bool convert(const struct quantity *quantity, struct reading *reading)
{
	const struct unit *unit = reading->unit;
	int64_t size = unit->size == C_RATE ? quantity->capacity_uah : unit->size, product;

	if (__builtin_mul_overflow(reading->number - unit->zero, size, &product) ||
	    product > INT64_MAX / 2 || product < INT64_MIN / 2)
		return false;
	reading->value = divide_rounded(product, (int64_t)unit->divisor * NUMBER_ONE);
	return in_range(quantity, reading->value) || (quantity->or_zero && reading->number == 0);
}

/* Three decimals could be taken for thousands, so a fourth is kept where that would matter. */
static const char *format_in_unit(int64_t number, const struct unit *unit, bool guard,
				  char text[static QUANTITY_TEXT_SIZE])
{
	int64_t whole = llabs(number) / NUMBER_ONE, fraction = llabs(number) % NUMBER_ONE;
	const char *sign = number < 0 ? "-" : "";
	int decimals = 6;

	for (; decimals > 0 && fraction % 10 == 0; decimals--)
		fraction /= 10;
	if (decimals == 0)
		text_set(text, QUANTITY_TEXT_SIZE, "%s%" PRId64 " %s", sign, whole, unit->symbol);
	else
		text_set(text, QUANTITY_TEXT_SIZE, "%s%" PRId64 ".%0*" PRId64 "%s %s", sign, whole,
			 decimals, fraction, guard && decimals == 3 && whole > 0 ? "0" : "",
			 unit->symbol);
	return text;
}

const char *quantity_format(const struct quantity *quantity, int64_t value,
			    char text[static QUANTITY_TEXT_SIZE])
{
	const struct unit *unit = &units[quantity->dimension][0];

	return format_in_unit(value * NUMBER_ONE / unit->size, unit,
			      in_range(quantity, value * 1000), text);
}

static int reject_range(const struct ini_entry *entry, const struct quantity *quantity)
{
	char min[QUANTITY_TEXT_SIZE], max[QUANTITY_TEXT_SIZE];

	return ini_reject(entry, "is out of range; use %s%s%s to %s",
			  quantity->or_zero ? "0, or " : "",
			  quantity->whole ? "a whole number from " : "",
			  quantity_format(quantity, quantity->min, min),
			  quantity_format(quantity, quantity->max, max));
}

static int reject_ambiguity(const struct ini_entry *entry, const struct reading *a,
			    const struct reading *b)
{
	char first[QUANTITY_TEXT_SIZE], second[QUANTITY_TEXT_SIZE];

	return ini_reject(entry, "is ambiguous; write %s or %s",
			  format_in_unit(a->number, a->unit, a->unit == b->unit, first),
			  format_in_unit(b->number, b->unit, a->unit == b->unit, second));
}

int value_quantity(const struct ini_entry *entry, const struct quantity *quantity, int64_t *ret)
{
	int64_t divisor = c_rate_divisor(entry->value, quantity->dimension);
	struct reading found = { 0 };
	struct measure measure;

	if (divisor > 0) {
		int64_t value =
			divide_rounded((int64_t)quantity->capacity_uah * NUMBER_ONE, divisor);

		if (!in_range(quantity, value))
			return reject_range(entry, quantity);
		*ret = value;
		return 0;
	}

	TRY(scan(entry, quantity->dimension, &measure));
	for (unsigned u = 0; u < measure.unit_count; u++)
		for (unsigned n = 0; n < measure.number.count; n++) {
			struct reading reading = { 0, measure.number.readings[n],
						   measure.units[u] };

			if (!convert(quantity, &reading))
				continue;
			if (found.unit && found.value != reading.value)
				return reject_ambiguity(entry, &found, &reading);
			found = reading;
		}
	if (!found.unit)
		return reject_range(entry, quantity);
	*ret = found.value;
	return 0;
}

int value_check_unit(const struct ini_entry *entry, enum dimension dimension)
{
	struct measure measure;

	return c_rate_divisor(entry->value, dimension) > 0 ? 0 : scan(entry, dimension, &measure);
}
