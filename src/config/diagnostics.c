#include "config/diagnostics.h"

#include <limits.h>

#include "base/log.h"
#include "base/text.h"

#define TEXT_SIZE 1024

/* Errors of one line keep the order in which they came. */
static void insert(struct diagnostics *diagnostics, unsigned line, const char *text)
{
	size_t at = diagnostics->count;
	char *copy = strdup(text);
	struct diagnostic *items =
		copy ? reallocarray(diagnostics->items, at + 1, sizeof(*items)) : NULL;

	if (!items) {
		log_error("%s", text);
		free(copy);
		return;
	}
	for (; at > 0 && items[at - 1].line > line; at--)
		items[at] = items[at - 1];
	items[at] = (struct diagnostic){ line, copy };
	diagnostics->items = items;
	diagnostics->count++;
}

static void add(struct diagnostics *diagnostics, unsigned line, const char *text)
{
	char last[TEXT_SIZE];

	diagnostics->total++;
	if (diagnostics->count < MAX_DIAGNOSTICS) {
		insert(diagnostics, line, text);
	} else if (diagnostics->count == MAX_DIAGNOSTICS) {
		TEXT_SET(last,
			 "%s: there are more than %d errors; check that this is the right file",
			 diagnostics->file, MAX_DIAGNOSTICS);
		insert(diagnostics, UINT_MAX, last);
	}
}

void diagnosev(struct diagnostics *diagnostics, unsigned line, const char *format,
	       va_list arguments)
{
	char message[TEXT_SIZE], text[2 * TEXT_SIZE];

	text_setv(message, sizeof(message), format, arguments);
	if (line > 0)
		TEXT_SET(text, "%s:%u: %s", diagnostics->file, line, message);
	else
		TEXT_SET(text, "%s: %s", diagnostics->file, message);
	add(diagnostics, line, text);
}

void diagnose(struct diagnostics *diagnostics, unsigned line, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	diagnosev(diagnostics, line, format, arguments);
	va_end(arguments);
}

void diagnostics_adopt(struct diagnostics *diagnostics, unsigned line, struct diagnostics *other)
{
	for (size_t i = 0; i < other->count; i++)
		add(diagnostics, line, other->items[i].text);
	diagnostics->total += other->total - MIN(other->total, other->count);
	diagnostics_clear(other);
}

void diagnostics_log(const struct diagnostics *diagnostics)
{
	for (size_t i = 0; i < diagnostics->count; i++)
		log_error("%s", diagnostics->items[i].text);
}

void diagnostics_clear(struct diagnostics *diagnostics)
{
	for (size_t i = 0; i < diagnostics->count; i++)
		free(diagnostics->items[i].text);
	free(diagnostics->items);
	*diagnostics = (struct diagnostics){ 0 };
}
