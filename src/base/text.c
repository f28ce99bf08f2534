#include "base/text.h"

#include <errno.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#define LONGEST_CHARACTER 4

/* sd-bus refuses the noncharacters too. */
static bool is_character(uint32_t code)
{
	return code <= 0x10FFFF && (code < 0xD800 || code > 0xDFFF) &&
	       (code < 0xFDD0 || code > 0xFDEF) && (code & 0xFFFE) != 0xFFFE;
}

size_t text_character_size(const char *text)
{
	static const uint32_t smallest[] = { [2] = 0x80, [3] = 0x800, [4] = 0x10000 };
	const uint8_t *bytes = (const uint8_t *)text;

	if (bytes[0] < 0x80)
		return 1;
	if (bytes[0] < 0xC0 || bytes[0] >= 0xF8)
		return 0;

	size_t size = bytes[0] < 0xE0 ? 2 : bytes[0] < 0xF0 ? 3 : 4;
	uint32_t code = bytes[0] & (0x7F >> size);

	for (size_t i = 1; i < size; i++) {
		if ((bytes[i] & 0xC0) != 0x80)
			return 0;
		code = code << 6 | (bytes[i] & 0x3F);
	}
	return code >= smallest[size] && is_character(code) ? size : 0;
}

void text_setv(char *text, size_t size, const char *format, va_list arguments)
{
	bool cut = (size_t)vsnprintf(text, size, format, arguments) >= size;

	for (char *at = text; *at;) {
		size_t length = text_character_size(at);

		if (length == 0 && cut && strlen(at) < LONGEST_CHARACTER)
			*at = '\0';
		else if (length == 0 || (uint8_t)*at < ' ' || *at == 0x7F)
			*at++ = '?';
		else
			at += length;
	}
}

void text_set(char *text, size_t size, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	text_setv(text, size, format, arguments);
	va_end(arguments);
}

int text_to_index(const char *text)
{
	size_t digits = strspn(text, "0123456789");

	if (digits == 0 || digits > 9 || text[digits])
		return -EINVAL;
	return strtol(text, NULL, 10);
}
