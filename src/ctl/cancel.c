#include "ctl/client.h"
#include "ctl/command.h"

static int run(UNUSED char **operands)
{
	AUTO_CLIENT struct client client = { 0 };
	AUTO_NODE struct node *was_pending = NULL;

	TRY(client_explain(&client, client_open(&client)));
	TRY(client_explain(&client, daemon_call(&client, GAUGER_PATH, GAUGER_NAME, "CancelAction",
						&was_pending, "")));
	puts(was_pending->number != 0 ? "The critical action is cancelled."
				      : "No critical action is pending.");
	return 0;
}

const struct command cancel_command = {
	.name = "cancel",
	.summary = "cancel a pending critical action",
	.description = "Cancels the critical action, such as powering off, while it is waiting out "
		       "its action_delay. Needs root.",
	.run = run,
};
