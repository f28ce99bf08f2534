/* Registers by name and meaning, for bug reports and error messages. */
#pragma once

#include "chips/registers.h"

#define MEANING_SIZE 160

struct register_info {
	uint8_t address;
	const char *name; /* the datasheet's; NULL ends a table */
	const char *unit; /* of a plain number, if `describe` is NULL */
	void (*describe)(uint16_t value, char meaning[static MEANING_SIZE]);
};

struct dumped_register {
	const char *chip; /* as gaugerd.conf spells it */
	uint8_t address;
	uint16_t value;
	const char *name, *meaning;
};

/* A negative errno from `take` ends the dump. */
struct dump_sink {
	int (*take)(const struct dumped_register *reg, void *context);
	void *context;
};

/* Reads each register of the table in turn. */
int dump_table(const struct registers *registers, const char *chip,
	       const struct register_info *table, const struct dump_sink *sink);

/* For a `describe` function: the names of the set bits, from `names`, which may have gaps. */
void describe_bits(uint16_t value, const char *const names[static 16],
		   char meaning[static MEANING_SIZE]);

const char *register_name(const struct register_info *table, uint8_t address);
