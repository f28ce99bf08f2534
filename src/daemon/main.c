#include <getopt.h>
#include <signal.h>
#include <sysexits.h>

#include "base/log.h"
#include "chips/charge-voltage.h"
#include "chips/chip.h"
#include "daemon/daemon.h"

#define DEFAULT_STATE_FOLDER LOCALSTATEDIR "/lib/gaugerd"
#define GO_ON (-1)

struct options {
	const char *config_path, *state_folder;
	bool check, verbose;
};

static void print_help(void)
{
	puts("Usage: gaugerd [OPTION...]\n"
	     "Drive I2C battery fuel gauges, and publish the battery on D-Bus as UPower does.\n"
	     "\n"
	     "  --config FILE    read FILE instead of " CONFIG_DEFAULT_PATH "\n"
	     "  --state-dir DIR  keep state and history in DIR instead of " DEFAULT_STATE_FOLDER
	     "\n"
	     "  --check          print the effective settings, or the file's errors, and exit\n"
	     "  --verbose        log each failed poll too\n"
	     "  --version        print the version and exit\n"
	     "  --help           print this and exit\n"
	     "\n"
	     "See gaugerd(8) and gaugerd.conf(5).");
}

/* Returns GO_ON or the exit status. */
static int parse_options(int argc, char **argv, struct options *options)
{
	static const struct option known[] = {
		{ "config", required_argument, NULL, 'c' },
		{ "state-dir", required_argument, NULL, 's' },
		{ "check", no_argument, NULL, 'k' },
		{ "verbose", no_argument, NULL, 'v' },
		{ "version", no_argument, NULL, 'V' },
		{ "help", no_argument, NULL, 'h' },
		{ 0 },
	};

	for (int option; (option = getopt_long(argc, argv, "h", known, NULL)) != -1;) {
		switch (option) {
		case 'c':
			options->config_path = optarg;
			break;
		case 's':
			options->state_folder = optarg;
			break;
		case 'k':
			options->check = true;
			break;
		case 'v':
			options->verbose = true;
			break;
		case 'V':
			puts(PACKAGE_STRING);
			return EXIT_SUCCESS;
		case 'h':
			print_help();
			return EXIT_SUCCESS;
		default:
			log_error("see gaugerd --help");
			return EX_USAGE;
		}
	}
	if (optind == argc)
		return GO_ON;

	log_error("unexpected argument \"%s\"; a configuration file is given with --config",
		  argv[optind]);
	return EX_USAGE;
}

static int load_config(const char *path, struct config **ret)
{
	AUTO(diagnostics_clear) struct diagnostics diagnostics = { 0 };
	int r = config_load(path, chip_check_config, &diagnostics, ret);

	diagnostics_log(&diagnostics);
	return r;
}

/* A running daemon gives the same warnings as its batteries' notices. */
static void print_warnings(const char *path, const struct config *config)
{
	char warning[PROBLEM_SIZE];

	for (unsigned i = 0; i < config->battery_count; i++) {
		const struct battery_config *battery = &config->batteries[i];

		if (charge_voltage_warning(battery, warning))
			log_warning("%s:%u: warning: %s", path,
				    battery_config_line(battery, "charge_voltage"), warning);
	}
}

int main(int argc, char **argv)
{
	struct options options = { CONFIG_DEFAULT_PATH, DEFAULT_STATE_FOLDER, false, false };
	AUTO(config_freep) struct config *config = NULL;

	int status = parse_options(argc, argv, &options);
	if (status != GO_ON)
		return status;

	log_init(options.verbose);
	if (load_config(options.config_path, &config) < 0)
		return EX_CONFIG;
	if (options.check) {
		print_warnings(options.config_path, config);
		config_print(config, stdout);
		return fflush(stdout) == 0 ? EXIT_SUCCESS : EX_IOERR;
	}

	/* A log that nobody reads any more, or a file size limit, must not stop the daemon. */
	signal(SIGPIPE, SIG_IGN);
	signal(SIGXFSZ, SIG_IGN);
	if (daemon_run(options.config_path, TAKE_POINTER(config), options.state_folder) < 0)
		return EXIT_FAILURE;
	return EXIT_SUCCESS;
}
