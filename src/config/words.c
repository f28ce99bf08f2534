#include "config/words.h"

#include <strings.h>

#include "base/text.h"

#define WORD_SIZE 40

const char *after_dash(const char *text)
{
	static const char *const dashes[] = { "\u2212", "\u2010", "\u2011",
					      "\u2013", "\u2014", "\x96" };

	if ((unsigned char)*text < 0x80)
		return *text == '-' ? text + 1 : NULL;
	FOREACH (dash, dashes)
		if (text_after(text, *dash))
			return text + strlen(*dash);
	return NULL;
}

static const char *skip_joiners(const char *text)
{
	for (;;) {
		const char *rest = *text == ' ' || *text == '_' ? text + 1 : after_dash(text);

		if (!rest)
			return text;
		text = rest;
	}
}

static char lower(char c)
{
	return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

const char *after_word(const char *text, const char *word)
{
	while (*(word = skip_joiners(word))) {
		text = skip_joiners(text);
		if (lower(*text++) != lower(*word++))
			return NULL;
	}
	return text;
}

bool word_equal(const char *a, const char *b)
{
	const char *rest = after_word(a, b);

	return rest && !*skip_joiners(rest);
}

static size_t squeeze(const char *text, char word[static WORD_SIZE])
{
	size_t length = 0;

	while (*(text = skip_joiners(text)) && length < WORD_SIZE - 1)
		word[length++] = lower(*text++);
	word[length] = '\0';
	return length;
}

/* Letters added, dropped, changed or swapped with a neighbour. */
static unsigned edit_distance(const char *a, size_t a_length, const char *b, size_t b_length)
{
	unsigned char cost[WORD_SIZE][WORD_SIZE];

	for (size_t i = 0; i <= a_length; i++)
		for (size_t j = 0; j <= b_length; j++) {
			if (i == 0 || j == 0) {
				cost[i][j] = i + j;
				continue;
			}

			unsigned best = MIN(cost[i - 1][j], cost[i][j - 1]) + 1U;
			unsigned changed = cost[i - 1][j - 1] + (a[i - 1] != b[j - 1]);

			if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
				best = MIN(best, cost[i - 2][j - 2] + 1U);
			cost[i][j] = MIN(best, changed);
		}
	return cost[a_length][b_length];
}

static bool has_part(const char *text, const char *part, size_t length)
{
	for (; *text; text += strspn(text, LETTERS) ?: 1)
		if (strspn(text, LETTERS) == length && strncasecmp(text, part, length) == 0)
			return true;
	return false;
}

/* "low_voltage_alarm" for "alarm_voltage_low". */
static bool has_every_part(const char *typed, const char *word)
{
	while (*word) {
		size_t length = strcspn(word, "_");

		if (!has_part(typed, word, length))
			return false;
		word += length + (word[length] == '_');
	}
	return true;
}

void suggestion_offer(struct suggestion *suggestion, const char *word)
{
	char typed[WORD_SIZE], right[WORD_SIZE];
	size_t typed_length = squeeze(suggestion->typed, typed), length = squeeze(word, right);
	unsigned distance = edit_distance(typed, typed_length, right, length);

	if (has_every_part(suggestion->typed, word))
		distance = MIN(distance, (unsigned)(MAX(typed_length, length) - length));
	else if (distance > (length + 1) / 3 && !(typed_length >= 3 && strstr(right, typed)))
		return;

	if (!suggestion->nearest || distance < suggestion->distance) {
		suggestion->nearest = word;
		suggestion->distance = distance;
	}
}

void list_append(char *list, size_t size, const char *item, bool last)
{
	size_t length = strlen(list);

	text_set(list + length, size - length, "%s%s",
		 length == 0 ? ""
		 : last	     ? " or "
			     : ", ",
		 item);
}

const char *excerpt(char buffer[static EXCERPT_SIZE], const char *text)
{
	size_t room = EXCERPT_SIZE - strlen("...");

	text_set(buffer, room, "%s", text);
	if (strnlen(text, room) == room)
		memcpy(buffer + strlen(buffer), "...", sizeof("..."));
	return buffer;
}
