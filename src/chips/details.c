#include "chips/details.h"

#include <assert.h>

#include "base/text.h"

static unsigned index_of(const struct details *details, const char *name)
{
	unsigned index = 0;

	while (index < details->count && !text_equal(details->items[index].name, name))
		index++;
	return index;
}

static bool same_value(const struct detail *a, const struct detail *b)
{
	return a->type == b->type &&
	       (a->type == DETAIL_TEXT ? text_equal(a->text, b->text) : a->number == b->number);
}

static void put(struct details *details, const struct detail *detail)
{
	unsigned index = index_of(details, detail->name);

	assert(index < MAX_DETAILS);
	if (index == details->count)
		details->count++;
	else if (same_value(&details->items[index], detail))
		return;

	details->items[index] = *detail;
	details->changed = true;
}

void details_set(struct details *details, const char *name, enum detail_type type, int64_t number)
{
	put(details, &(struct detail){ .name = name, .type = type, .number = number });
}

void details_set_text(struct details *details, const char *name, const char *format, ...)
{
	struct detail detail = { .name = name, .type = DETAIL_TEXT };
	va_list arguments;

	va_start(arguments, format);
	text_setv(detail.text, sizeof(detail.text), format, arguments);
	va_end(arguments);
	put(details, &detail);
}

void details_remove(struct details *details, const char *name)
{
	unsigned index = index_of(details, name);

	if (index == details->count)
		return;
	details->items[index] = details->items[--details->count];
	details->changed = true;
}
