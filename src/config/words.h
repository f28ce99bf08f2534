/* Words as people type them, and pieces of messages about them. Nothing here uses the locale. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#define DIGITS "0123456789"
#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"

static inline bool is_digit(char c)
{
	return c >= '0' && c <= '9';
}

/* What follows a hyphen, dash or minus sign at the start of the text, or NULL. */
const char *after_dash(const char *text);

/* What follows the word at the start of the text, or NULL. It compares as word_equal() does. */
const char *after_word(const char *text, const char *word);

/* Ignores letter case, spaces, dashes and underscores: "Li Ion" is "li-ion". */
bool word_equal(const char *a, const char *b);

/* Starts as { typed }. After each right word is offered, `nearest` is the one meant, or NULL. */
struct suggestion {
	const char *typed, *nearest;
	unsigned distance;
};

void suggestion_offer(struct suggestion *suggestion, const char *word);

/* Builds "a, b or c" in a buffer that starts empty. */
void list_append(char *list, size_t size, const char *item, bool last);

/* Enough of the user's text to know it by, until the end of the block. */
#define EXCERPT_SIZE 64
#define EXCERPT(text) excerpt((char[EXCERPT_SIZE]){ 0 }, text)
const char *excerpt(char buffer[static EXCERPT_SIZE], const char *text);
