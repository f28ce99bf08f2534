#include "config/number.h"

#include <string.h>

#include "base/macros.h"
#include "base/units.h"
#include "config/words.h"

#define MARKS ".,'_ "
#define GROUP 3
#define DECIMALS 6
#define MAX_EXPONENT 99

static const char *skip_sign(const char *text, int *sign)
{
	*sign = after_dash(text) ? -1 : 1;
	return after_dash(text) ?: text + (*text == '+');
}

static const char *skip_digits_and_marks(const char *text)
{
	while (is_digit(*text) || (*text && strchr(MARKS, *text) && is_digit(text[1])))
		text++;
	return text;
}

static const char *skip_exponent(const char *text, int *exponent)
{
	int sign;
	const char *at = (*text | 0x20) == 'e' ? skip_sign(text + 1, &sign) : "";

	*exponent = 0;
	if (!is_digit(*at))
		return text;
	for (; is_digit(*at); at++)
		*exponent = MIN(*exponent * 10 + (*at - '0'), MAX_EXPONENT);
	*exponent *= sign;
	return at;
}

/* Plain digits, or groups of three after a first one that does not start with 0. */
static bool is_whole_number(const char *text, const char *end)
{
	const char *first_mark = text + strspn(text, DIGITS);

	if (first_mark >= end)
		return true;
	if (first_mark == text || first_mark > text + GROUP || *text == '0')
		return false;
	for (const char *at = first_mark; at < end; at += 1 + GROUP)
		if (*at != *first_mark || strspn(at + 1, DIGITS) != GROUP)
			return false;
	return true;
}

/* Returns -1 if the text cannot be read with this decimal mark. */
static int64_t read_with_mark(const char *text, const char *end, char mark, int exponent)
{
	const char *point = memchr(text, mark, end - text) ?: end;
	int64_t value = 0;

	if (!is_whole_number(text, point) ||
	    (point < end && point + 1 + strspn(point + 1, DIGITS) < end))
		return -1;

	exponent += DECIMALS;
	for (const char *at = text; at < end; at++) {
		if (!is_digit(*at))
			continue;
		if (value < NUMBER_HUGE / 10) {
			value = value * 10 + (*at - '0');
			exponent -= at > point;
		} else {
			exponent += at < point;
		}
	}
	for (; exponent > 0; exponent--)
		value = MIN(value * 10, NUMBER_HUGE);
	for (; exponent < 0; exponent++)
		value = exponent == -1 ? divide_rounded(value, 10) : value / 10;
	return value;
}

const char *number_scan(const char *text, struct number *number)
{
	int sign, exponent;
	const char *start = skip_sign(text, &sign);

	start += strspn(start, " ");

	const char *end = skip_digits_and_marks(start);
	const char *rest = skip_exponent(end, &exponent);

	number->count = 0;
	for (const char *mark = ".,"; *mark && end > start; mark++) {
		int64_t size = read_with_mark(start, end, *mark, exponent);

		if (size >= 0 && (number->count == 0 || number->readings[0] != sign * size))
			number->readings[number->count++] = sign * size;
	}
	return number->count > 0 ? rest : NULL;
}
