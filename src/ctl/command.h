/* What a command declares. Its parser and its --help both come from the declaration. */
#pragma once

#include <stdbool.h>
#include <sysexits.h>

#include "base/macros.h"

#define MAX_OPTIONS 10

/*
 * Exit statuses, negated so that TRY() hands them up. A function that returns one has already told
 * the user the cause, with fail().
 */
enum failure {
	FAILED = -1,
	BAD_USAGE = -EX_USAGE,
	BAD_INPUT = -EX_DATAERR,
	NO_DAEMON = -EX_UNAVAILABLE,
	CHIP_IN_USE = -EX_TEMPFAIL,
	NOT_PERMITTED = -EX_NOPERM,
	BAD_CONFIG = -EX_CONFIG,
};

struct command_option {
	const char *name;
	const char *argument; /* its name in the help, or NULL for a flag */
	const char *help;
	const char **value; /* left alone unless the option is given; "" for a flag */
};

struct command {
	const char *name;
	const char *operands; /* as the help shows them */
	unsigned min_operands, max_operands;
	const char *summary, *description;
	struct command_option options[MAX_OPTIONS];

	/* `operands` ends with NULL. Returns 0 or an enum failure. */
	int (*run)(char **operands);
};

/* argv[0] is the command's name. */
int command_run(const struct command *command, int argc, char **argv);

/* Prints the message on standard error, and returns the failure. */
int fail(enum failure failure, const char *format, ...) PRINTF_LIKE(2, 3);

/* The same, for what does not end the command. */
#define warn(...) ((void)fail(FAILED, __VA_ARGS__))

/* For a tool that has nothing to save: ends the program if an allocation has failed. */
void *allocated(void *memory) __attribute__((returns_nonnull));

/* The index of an option's word among `words`, which end with NULL; or BAD_USAGE. */
int choose_word(const char *what, const char *word, const char *const *words);

extern const struct command status_command, watch_command, history_command, probe_command,
	dump_command, recalibrate_command, calibrate_command, forget_command, cancel_command,
	reload_command, thermistor_command, provision_command;
