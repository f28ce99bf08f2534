/* The text of a state file. */
#pragma once

#include "store/state.h"

#define STATE_TEXT_SIZE 1536

struct generation {
	int64_t number;
	struct saved_state state;
};

/* A value out of its range is written as the nearest in range, so the text always parses. */
void state_format(const struct generation *generation, char text[STATE_TEXT_SIZE]);

/* `text` is `size` bytes and then a null. Reads every version. Returns what slot_note_read() takes.
 */
int state_parse(const char *text, size_t size, struct generation *generation);
