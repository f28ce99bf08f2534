/*
 * Readers of plain values. Each stores its result, or reports the cause and the remedy at the
 * entry's line, stores nothing and returns -EINVAL.
 */
#pragma once

#include <stdint.h>

#include "config/ini.h"

/* A list ends with a null name. A value's first name is the one shown; the others follow it. */
struct choice {
	const char *name;
	int value;
};

extern const struct choice yes_or_no[];

const struct choice *choice_find(const struct choice *choices, const char *text);
const char *choice_name(const struct choice *choices, int value);
int value_choice(const struct ini_entry *entry, const struct choice *choices, int *ret);

/* Decimal (never octal), 0x2D, 2Dh or 0b101101. */
int value_integer(const struct ini_entry *entry, int32_t min, int32_t max, int32_t *ret);

/* Printable UTF-8 that fits. */
int value_text(const struct ini_entry *entry, char *text, size_t size);

/* Rejects bytes that are not UTF-8, which are the likelier cause when a value makes no sense. */
int value_check_encoding(const struct ini_entry *entry);

/*
 * For a part of a value; it reports nothing. Reads an unsigned integer as value_integer() does, in
 * `base` if it bears no mark of its own. Returns the base used, -EINVAL or -ERANGE.
 */
int integer_parse(const char *text, unsigned base, uint64_t *ret);
