/* What each command of the control language does. */
#pragma once

#include <stdint.h>
#include <stdio.h>

#define WORDS_MAX 64

struct call {
	char **words;	       /* those after the command's name; NULL ends them */
	const char *tail;      /* the line as it was typed, from the second of those */
	struct device *device; /* for a command whose first word is a chip */
	uint8_t reg;	       /* and whose second is a register */
	FILE *out;
	int64_t end_us;
};

struct command {
	const char *name, *usage;
	int min_words, max_words;
	int (*run)(struct call *call);
};

/* Returns NULL after refuse(). */
const struct command *command_find(const char *name);
