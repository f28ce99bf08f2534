/*
 * Text for people. It is UTF-8 until it is printed, and then suits the locale and the terminal.
 * Numbers have a decimal point in every locale, so that any output can be parsed or pasted.
 */
#pragma once

#include <stdbool.h>
#include <stdio.h>

#include "base/macros.h"

#define PARAGRAPH_SIZE 2048

/* The values are the terminal's own codes. */
enum style {
	STYLE_PLAIN,
	STYLE_BOLD,
	STYLE_DIM,
	STYLE_RED = 31,
	STYLE_GREEN,
	STYLE_YELLOW,
};

void terminal_init(void);
bool terminal_has_unicode(void);

/* Of standard output: the terminal's columns, else $COLUMNS, else 80. */
unsigned terminal_width(void);

/* Applies to standard output, if that is a terminal and NO_COLOR is not set. */
void set_style(enum style style);

/* Prints on standard output, with control characters disarmed and no newline. */
void print_styled(enum style style, const char *format, ...) PRINTF_LIKE(2, 3);

/*
 * Prints the lead, the text and a newline. On a terminal the text is wrapped and hangs after the
 * lead; a lead that starts with '#' is repeated instead. Elsewhere it stays one line, for grep.
 */
void print_paragraph(FILE *out, const char *lead, const char *format, ...) PRINTF_LIKE(3, 4);

/* The term, and its text from the given column on; wrapped in a pipe too. */
void print_help_entry(const char *term, unsigned column, const char *text);

/* Returns FAILED if anything could not be written to standard output. */
int flush_output(void);

/* In place, and ASCII letters only, whatever the locale. Returns the text. */
char *capitalise(char *text);

/* Adds an item to a list in a buffer, after the separator unless it is the first. */
void join(char *list, size_t size, const char *separator, const char *format, ...)
	PRINTF_LIKE(4, 5);

#define JOIN(array, ...) join(array, sizeof(array), __VA_ARGS__)
