#include <errno.h>
#include <getopt.h>

#include "base/cleanup.h"
#include "base/text.h"
#include "sim/console.h"
#include "sim/control.h"
#include "sim/journal.h"
#include "sim/launch.h"
#include "sim/model.h"
#include "sim/scenario.h"
#include "sim/timeline.h"
#include "sim/tree.h"
#include "sim/world.h"

static const char usage[] =
	"Usage: gaugerd-sim [OPTION]... [-- COMMAND...]\n"
	"Run a command with simulated fuel gauges behind /dev/i2c-N and /dev/gpiochipN.\n"
	"With no command, print the world's directory and serve until stopped.\n"
	"\n"
	"  -c, --chip MODEL[,KEY=VALUE]...  add a chip on bus 1; the first gets gpiochip0:17\n"
	"  -d, --dump FILE       add the chip of a \"gaugerctl dump\", its registers frozen\n"
	"  -e, --execute LINE    run a line of the control language\n"
	"  -f, --scenario FILE   run a file of them\n"
	"  -s, --speed N         run time N times as fast; with 0 it moves only when told\n"
	"  -r, --real-clock      leave the command's clocks alone\n"
	"  -t, --trace           print each transfer on standard error\n"
	"  -w, --world DIR       keep the world's sockets in this new or empty directory\n"
	"  -j, --join DIR        use the world that is running there\n"
	"  -h, --help            print this text\n"
	"  -V, --version         print the version\n"
	"\n"
	"See gaugerd-sim(1). Models:";

static const struct option options[] = {
	{ "chip", required_argument, NULL, 'c' },    { "dump", required_argument, NULL, 'd' },
	{ "execute", required_argument, NULL, 'e' }, { "scenario", required_argument, NULL, 'f' },
	{ "speed", required_argument, NULL, 's' },   { "real-clock", no_argument, NULL, 'r' },
	{ "trace", no_argument, NULL, 't' },	     { "world", required_argument, NULL, 'w' },
	{ "join", required_argument, NULL, 'j' },    { "help", no_argument, NULL, 'h' },
	{ "version", no_argument, NULL, 'V' },	     { 0 },
};

struct arguments {
	int count;
	char **words;
	const char *world, *join;
	char **command; /* NULL for none */
};

static int next_option(const struct arguments *arguments)
{
	return getopt_long(arguments->count, arguments->words, "+c:d:e:f:s:rtw:j:hV", options,
			   NULL);
}

static void print_help(void)
{
	fputs(usage, stdout);
	for (const struct model *const *model = models; *model; model++)
		printf(" %s", (*model)->name);
	putchar('\n');
}

/* Takes the options that matter before there is a world. Returns 1 if that was all to do. */
static int parse(struct arguments *arguments)
{
	for (int option; (option = next_option(arguments)) >= 0;) {
		switch (option) {
		case 'h':
			print_help();
			return 1;
		case 'V':
			puts("gaugerd-sim " PACKAGE_VERSION);
			return 1;
		case '?':
			return refuse("try 'gaugerd-sim --help'");
		case 'r':
			timeline.real_clock = true;
			break;
		case 't':
			journal_trace = true;
			break;
		case 'w':
			arguments->world = optarg;
			break;
		case 'j':
			arguments->join = optarg;
			break;
		default: /* left to set_up() */
			break;
		}
	}
	arguments->command = optind < arguments->count ? arguments->words + optind : NULL;
	if (arguments->join && (arguments->world || timeline.real_clock || journal_trace))
		return refuse("--world, --real-clock and --trace are for a new world, not --join");
	return 0;
}

/* The context is the directory of the world to send it to, or NULL for our own. */
static int run_line(const char *line, void *context)
{
	return context ? console_send(context, line) : scenario_run_line(line);
}

PRINTF_LIKE(2, 3) static int run(const struct arguments *arguments, const char *format, ...)
{
	char line[CONTROL_LINE_SIZE + 1]; /* so that a line that is cut is also too long */
	va_list values;

	va_start(values, format);
	vsnprintf(line, sizeof(line), format, values);
	va_end(values);
	return run_line(line, (void *)arguments->join);
}

static int add_chip(const struct arguments *arguments, int option, unsigned index)
{
	char *rest = optarg + strcspn(optarg, ",");
	const char *wiring = index == 0 ? "interrupt=gpiochip0:17" : "";

	if (option == 'd') {
		TRY(run(arguments, "load chip%u \"%s\" frozen", index, optarg));
		return index == 0 ? run(arguments, "set chip0 %s", wiring) : 0;
	}
	for (char *comma = rest; (comma = strchr(comma, ','));)
		*comma = ' ';
	return run(arguments, "add \"%.*s\" chip%u %s%s", (int)(rest - optarg), optarg, index,
		   wiring, rest);
}

/* Takes the options that stand for control lines, in their order. */
static int set_up(const struct arguments *arguments)
{
	unsigned chips = 0;

	optind = 0;
	for (int option; (option = next_option(arguments)) >= 0;) {
		if (option == 'c' || option == 'd')
			TRY(add_chip(arguments, option, chips++));
		else if (option == 'e')
			TRY(run(arguments, "%s", optarg));
		else if (option == 'f')
			TRY(read_lines(optarg, run_line, (void *)arguments->join));
		else if (option == 's')
			TRY(run(arguments, "set world speed=\"%s\"", optarg));
	}
	return 0;
}

static int join(const struct arguments *arguments)
{
	TRY(set_up(arguments));
	fflush(stdout);
	if (arguments->command)
		launch_in_place(arguments->join, arguments->command);
	return 0;
}

static int serve(const struct arguments *arguments)
{
	pid_t child = 0;

	if (getenv(WORLD_VARIABLE))
		return refuse("this is already inside a world; to use it, say --join \"$%s\"",
			      WORLD_VARIABLE);
	TRY(tree_open(arguments->world));
	TRY(timeline_open());
	TRY(world_open());
	TRY(server_open());
	TRY(set_up(arguments));

	if (arguments->command)
		child = launch(tree_path(""), arguments->command);
	else
		puts(tree_path(""));
	fflush(stdout);
	return child < 0 ? child : server_run(child);
}

int main(int argc, char **argv)
{
	struct arguments arguments = { .count = argc, .words = argv };
	int result = parse(&arguments);

	if (result > 0)
		return EXIT_SUCCESS;
	if (result == 0)
		result = arguments.join ? join(&arguments) : serve(&arguments);
	if (result < 0)
		fprintf(stderr, "gaugerd-sim: %s\n", refusal());

	server_close();
	world_close();
	tree_close();
	return result < 0 ? EXIT_SIMULATOR : result;
}
