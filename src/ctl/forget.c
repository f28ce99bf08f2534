#include "ctl/command.h"
#include "ctl/objects.h"

static int run(char **operands)
{
	return command_battery(operands[0], "Forget", NULL,
			       "what was learned of the old cell is forgotten");
}

const struct command forget_command = {
	.name = "forget",
	.operands = "[BATTERY]",
	.max_operands = 1,
	.summary = "drop what was learned, after a cell is replaced",
	.description =
		"Drops the battery's saved state and history, and what the gauge has learned. "
		"Use it after replacing a cell. Needs root.",
	.run = run,
};
