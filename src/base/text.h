#pragma once

#include <stdarg.h>
#include <stdbool.h>
#include <string.h>

#include "base/macros.h"

/*
 * Formats into a buffer, cutting what does not fit. The result is always one line that D-Bus
 * accepts: control characters and bytes that are not UTF-8 become '?'.
 */
void text_set(char *text, size_t size, const char *format, ...) PRINTF_LIKE(3, 4);
void text_setv(char *text, size_t size, const char *format, va_list arguments) PRINTF_LIKE(3, 0);

#define TEXT_SET(array, ...) text_set(array, sizeof(array), __VA_ARGS__)

/* The bytes in the UTF-8 character at `text`, or 0 if there is no valid one. */
size_t text_character_size(const char *text);

static inline bool text_equal(const char *a, const char *b)
{
	return strcmp(a, b) == 0;
}

/* What follows the prefix, or NULL if the text does not start with it. */
static inline const char *text_after(const char *text, const char *prefix)
{
	size_t length = strlen(prefix);

	return strncmp(text, prefix, length) == 0 ? text + length : NULL;
}

/* Parses a whole string of decimal digits. Returns the number, or -EINVAL. */
int text_to_index(const char *text);
