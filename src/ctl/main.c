#include "base/text.h"
#include "ctl/command.h"
#include "ctl/terminal.h"

#define SUMMARY_COLUMN 16

static const struct command *const commands[] = {
	&status_command, &watch_command,       &history_command,    &probe_command,
	&dump_command,	 &recalibrate_command, &calibrate_command,  &forget_command,
	&cancel_command, &reload_command,      &thermistor_command, &provision_command,
};

static void print_help(void)
{
	print_paragraph(stdout, "Usage: ", "gaugerctl [COMMAND] [OPTION...]");
	putchar('\n');
	print_help_entry(
		"", 0,
		"Shows and controls gaugerd, and finds and sets up fuel gauges. With no "
		"command it shows the status. On a new board, begin with 'gaugerctl probe'.");
	puts("\nCommands:");
	FOREACH (command, commands) {
		char term[SUMMARY_COLUMN];

		TEXT_SET(term, "  %s", (*command)->name);
		print_help_entry(term, SUMMARY_COLUMN, (*command)->summary);
	}
	puts("\nOptions:");
	print_help_entry("  --help", SUMMARY_COLUMN, "show this help or, after a command, its own");
	print_help_entry("  --version", SUMMARY_COLUMN, "show the version");
}

static int dispatch(int argc, char **argv)
{
	const char *word = argc > 1 ? argv[1] : "--";
	const char *names[ARRAY_SIZE(commands) + 1] = { 0 };

	if (text_equal(word, "help") && argc > 2)
		return dispatch(3, (char *[]){ argv[0], argv[2], (char[]){ "--help" }, NULL });
	if (text_equal(word, "--help") || text_equal(word, "-h") || text_equal(word, "help")) {
		print_help();
		return 0;
	}
	if (text_equal(word, "--version")) {
		puts("gaugerctl " PACKAGE_VERSION);
		return 0;
	}
	if (word[0] == '-')
		return command_run(&status_command, argc, argv);

	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		names[i] = commands[i]->name;

	int chosen = choose_word("the command", word, names);
	return chosen < 0 ? chosen : command_run(commands[chosen], argc - 1, argv + 1);
}

int main(int argc, char **argv)
{
	terminal_init();

	int r = dispatch(argc, argv);
	return -(r ?: flush_output());
}
