#include "ctl/command.h"
#include "ctl/objects.h"

static const char *only_learned;

static int run(char **operands)
{
	if (only_learned)
		return command_battery(operands[0], "ForgetLearned", NULL,
				       "what was learned from its discharges is forgotten");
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
	.options = {
		{ "learned", NULL,
		  "drop only what status shows as learned, such as the capacity and the cut-off "
		  "voltage, and keep the history and the cycle count",
		  &only_learned },
	},
	.run = run,
};
