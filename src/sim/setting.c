#include "sim/setting.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "base/text.h"

struct multiple {
	const char *name;
	double factor;
};

/* clang-format off */
#define ERROR(name) { #name, name }
/* clang-format on */

static const struct {
	const char *name;
	int number;
} errors[] = {
	ERROR(EIO),    ERROR(ENXIO),	 ERROR(EREMOTEIO),  ERROR(ETIMEDOUT),
	ERROR(EAGAIN), ERROR(EBUSY),	 ERROR(EBADMSG),    ERROR(EPROTO),
	ERROR(ENODEV), ERROR(ESHUTDOWN), ERROR(EOPNOTSUPP),
};

static char reason[1024];

int refuse(const char *format, ...)
{
	char text[sizeof(reason)]; /* an argument may be the old reason */
	va_list arguments;

	va_start(arguments, format);
	text_setv(text, sizeof(text), format, arguments);
	va_end(arguments);
	memcpy(reason, text, sizeof(reason));
	return -EINVAL;
}

int refuse_offer(const char *choice)
{
	return refuse("%s %s", reason, choice);
}

const char *refusal(void)
{
	return reason;
}

int parse_count(const char *text, uint64_t max, uint64_t *ret)
{
	char *end;
	uint64_t value;

	errno = 0;
	value = strtoull(text, &end, text_after(text, "0x") ? 16 : 10);
	if (!isdigit((unsigned char)text[0]) || *end || errno || value > max)
		return refuse("'%s' is not a whole number from 0 to %" PRIu64, text, max);
	*ret = value;
	return 0;
}

/* Returns what follows the number, or NULL if there is none. */
static const char *split_number(const char *text, double *ret)
{
	char *end;

	*ret = strtod(text, &end);
	return end > text && isfinite(*ret) ? end + strspn(end, " ") : NULL;
}

int parse_real(const char *text, const char *unit, double *ret)
{
	static const struct multiple prefixes[] = {
		{ "", 1 }, { "u", 1e-6 }, { "m", 1e-3 }, { "k", 1e3 }
	};
	double number;
	const char *rest = split_number(text, &number);

	FOREACH (prefix, prefixes) {
		const char *base = rest ? text_after(rest, prefix->name) : NULL;

		if (base && (!*rest || (unit && text_equal(base, unit)))) {
			*ret = number * prefix->factor;
			return 0;
		}
	}
	return refuse("'%s' is not a number%s%s", text, unit ? " of " : "", unit ? unit : "");
}

int parse_time(const char *text, int64_t *ret_us)
{
	static const struct multiple units[] = {
		{ "", SECOND_US },     { "us", 1 },	     { "ms", MILLISECOND_US },
		{ "s", SECOND_US },    { "min", MINUTE_US }, { "h", HOUR_US },
		{ "d", 24 * HOUR_US },
	};
	const double century_us = 100.0 * 366 * 24 * HOUR_US;
	double number;
	const char *rest = split_number(text, &number);

	FOREACH (unit, units) {
		if (rest && text_equal(rest, unit->name) && number >= 0 &&
		    number * unit->factor <= century_us) {
			*ret_us = llround(number * unit->factor);
			return 0;
		}
	}
	return refuse("'%s' is not a time, such as 50ms, 30s, 5min, 2h or 1d", text);
}

int parse_word(const char *text, const char *const *words, int *ret)
{
	for (int i = 0; words[i]; i++) {
		if (text_equal(text, words[i])) {
			*ret = i;
			return 0;
		}
	}
	refuse("'%s' is not one of:", text);
	while (*words)
		refuse_offer(*words++);
	return -EINVAL;
}

int parse_errno(const char *text, int *ret)
{
	FOREACH (error, errors) {
		if (text_equal(text, error->name)) {
			*ret = error->number;
			return 0;
		}
	}
	refuse("'%s' is not one of:", text);
	FOREACH (error, errors)
		refuse_offer(error->name);
	return -EINVAL;
}

const char *errno_name(int number)
{
	FOREACH (error, errors)
		if (error->number == number)
			return error->name;
	return "none";
}

/* An underscore is as good as a hyphen, since a Python name cannot hold the latter. */
static bool is_same_key(const char *a, const char *b)
{
	for (; *a && *b; a++, b++)
		if (*a != *b && !(strchr("-_", *a) && strchr("-_", *b)))
			return false;
	return *a == *b;
}

const struct setting *setting_find(const struct setting *table, const char *name)
{
	for (; table && table->name; table++)
		if (is_same_key(table->name, name))
			return table;
	return NULL;
}

static int check_range(const struct setting *setting, double value)
{
	if (setting->max > setting->min && (value < setting->min || value > setting->max))
		return refuse("%g is not from %g to %g", value, setting->min, setting->max);
	return 0;
}

int setting_set(const struct setting *setting, void *object, const char *text)
{
	static const char *const truths[] = { "no", "yes", "off", "on", NULL };
	void *field = (char *)object + setting->offset;
	uint64_t count = 0;
	double real = 0;
	int word = 0;

	if (setting->read_only || (setting->type == SETTING_HOOK && !setting->set))
		return refuse("it can only be read");

	switch (setting->type) {
	case SETTING_BOOL:
		TRY(parse_word(text, truths, &word));
		*(bool *)field = word % 2;
		return 0;
	case SETTING_COUNT:
		TRY(parse_count(text, UINT64_MAX, &count));
		TRY(check_range(setting, count));
		*(uint64_t *)field = count;
		return 0;
	case SETTING_REAL:
		TRY(parse_real(text, setting->unit, &real));
		TRY(check_range(setting, real));
		*(double *)field = real;
		return 0;
	case SETTING_TIME:
		return parse_time(text, field);
	case SETTING_WORD:
		return parse_word(text, setting->words, field);
	case SETTING_ERRNO:
		return parse_errno(text, field);
	case SETTING_TEXT:
		if (strlen(text) >= NAME_SIZE)
			return refuse("'%s' is longer than %d bytes", text, NAME_SIZE - 1);
		text_set(field, NAME_SIZE, "%s", text);
		return 0;
	default:
		return setting->set(object, text);
	}
}

int setting_print(const struct setting *setting, const void *object, FILE *out)
{
	const void *field = (const char *)object + setting->offset;

	switch (setting->type) {
	case SETTING_BOOL:
		return fputs(*(const bool *)field ? "yes" : "no", out);
	case SETTING_COUNT:
		return fprintf(out, "%" PRIu64, *(const uint64_t *)field);
	case SETTING_REAL:
		return fprintf(out, "%.9g", *(const double *)field + 0.0); /* never -0 */
	case SETTING_TIME:
		return fprintf(out, "%.6f", (double)*(const int64_t *)field / SECOND_US);
	case SETTING_WORD:
		return fputs(setting->words[*(const int *)field], out);
	case SETTING_ERRNO:
		return fputs(errno_name(*(const int *)field), out);
	case SETTING_TEXT:
		return fputs(field, out);
	default:
		if (!setting->get)
			return refuse("it can only be set");
		setting->get(object, out);
		return 0;
	}
}
