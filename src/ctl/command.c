#include "ctl/command.h"

#include <getopt.h>
#include <stdlib.h>
#include <strings.h>

#include "base/text.h"
#include "ctl/terminal.h"

#define HELP_COLUMN 24
#define FIRST_OPTION 256 /* above every short option */

int fail(enum failure failure, const char *format, ...)
{
	char message[PARAGRAPH_SIZE];
	va_list arguments;

	va_start(arguments, format);
	text_setv(message, sizeof(message), format, arguments);
	va_end(arguments);

	fflush(stdout);
	print_paragraph(stderr, "", "gaugerctl: %s", message);
	return failure;
}

void *allocated(void *memory)
{
	if (!memory)
		exit(-fail(FAILED, "out of memory"));
	return memory;
}

int choose_word(const char *what, const char *word, const char *const *words)
{
	char choices[PARAGRAPH_SIZE] = "";

	for (int i = 0; words[i]; i++) {
		if (strcasecmp(word, words[i]) == 0)
			return i;
		JOIN(choices, words[i + 1] ? ", " : " or ", "%s", words[i]);
	}
	return fail(BAD_USAGE, "%s cannot be '%s'; give %s", what, word, choices);
}

static void print_help(const struct command *command)
{
	print_paragraph(stdout, "Usage: ", "gaugerctl %s%s%s%s", command->name,
			command->options[0].name ? " [OPTION...]" : "",
			command->operands ? " " : "", command->operands ?: "");
	putchar('\n');
	print_help_entry("", 0, command->description);
	puts("\nOptions:");

	for (const struct command_option *option = command->options; option->name; option++) {
		char term[2 * HELP_COLUMN];

		TEXT_SET(term, "  --%s %s", option->name, option->argument ?: "");
		print_help_entry(term, HELP_COLUMN, option->help);
	}
	print_help_entry("  --help", HELP_COLUMN, "show this help");
}

static int misused(const struct command *command, const char *what, const char *word)
{
	return fail(BAD_USAGE, "%s '%s'; see gaugerctl %s --help", what, word, command->name);
}

static int bad_option(const struct command *command, const char *word)
{
	const char letter[] = { '-', optopt, '\0' };

	if (optopt >= FIRST_OPTION)
		return misused(command, "there can be no value in", word);
	return misused(command, "unknown or ambiguous option", optopt ? letter : word);
}

int command_run(const struct command *command, int argc, char **argv)
{
	struct option table[MAX_OPTIONS + 1] = { { "help", no_argument, NULL, 'h' } };
	int found;

	for (int i = 0; command->options[i].name; i++)
		table[i + 1] = (struct option){
			.name = command->options[i].name,
			.has_arg = command->options[i].argument ? required_argument : no_argument,
			.val = FIRST_OPTION + i,
		};

	while ((found = getopt_long(argc, argv, ":h", table, NULL)) != -1) {
		if (found == 'h') {
			print_help(command);
			return 0;
		}
		if (found == ':')
			return misused(command, "a value is missing after", argv[optind - 1]);
		if (found == '?')
			return bad_option(command, argv[optind - 1]);
		*command->options[found - FIRST_OPTION].value = optarg ?: "";
	}

	unsigned count = argc - optind;
	if (count > command->max_operands)
		return misused(command, "unexpected argument",
			       argv[optind + command->max_operands]);
	if (count < command->min_operands)
		return misused(command, "an argument is missing from", command->operands);
	return command->run(argv + optind);
}
