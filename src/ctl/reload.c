#include <string.h>

#include "ctl/client.h"
#include "ctl/command.h"
#include "ctl/terminal.h"

static int list_errors(const char *errors)
{
	while (*errors) {
		size_t length = strcspn(errors, "\n");

		print_paragraph(stderr, "", "%.*s", (int)length, errors);
		errors += length + (errors[length] == '\n');
	}
	return fail(BAD_CONFIG,
		    "the file was not loaded; the running configuration stays in force");
}

static int run(UNUSED char **operands)
{
	AUTO_CLIENT struct client client = { 0 };

	TRY(client_explain(&client, client_open(&client)));

	int r = daemon_call(&client, GAUGER_PATH, GAUGER_NAME, "Reload", NULL, "");
	if (sd_bus_error_has_name(&client.error, GAUGER_ERROR_CONFIG))
		return list_errors(client.error.message ?: "");
	TRY(client_explain(&client, r));

	puts("The configuration is reloaded.");
	return 0;
}

const struct command reload_command = {
	.name = "reload",
	.summary = "have the daemon read its configuration again",
	.description =
		"Has the daemon read gaugerd.conf again. If the file has errors, they are all "
		"shown and the running configuration stays in force. Needs root.",
	.run = run,
};
