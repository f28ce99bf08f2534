#include "ctl/command.h"
#include "ctl/objects.h"
#include "ctl/terminal.h"

static const char *yes, *cancel;

static int run(char **operands)
{
	if (yes && cancel)
		return fail(BAD_USAGE,
			    "--yes starts a calibration and --cancel ends one; give one of them");
	if (cancel)
		return command_battery(
			operands[0], "CancelCalibration", NULL,
			"no calibration is under way, and the critical action is armed");

	print_paragraph(stdout, "",
			"The board will lose power without shutting down. gaugerd lets the battery "
			"run until that happens, and from then on shuts down above that voltage. "
			"Anything that is being written at that moment can be lost, so close your "
			"programs first. If the board still works at empty_voltage, it is shut "
			"down there as usual.");
	putchar('\n');
	if (!yes) {
		puts("Nothing was started. To carry this out, add --yes.");
		return 0;
	}
	fflush(stdout);
	return command_battery(
		operands[0], "Calibrate", NULL,
		"the calibration has begun. Unplug the charger, and leave the board "
		"under its usual load. When it is off, charge it and start it again.");
}

const struct command calibrate_command = {
	.name = "calibrate",
	.operands = "[BATTERY]",
	.max_operands = 1,
	.summary = "measure the voltage at which the board stops working",
	.description = "Lets one discharge run until the board loses power, and keeps that voltage "
		       "as its cut-off. Without --yes it only explains this. Needs root.",
	.options = {
		{ "yes", NULL, "begin, knowing that the board will lose power", &yes },
		{ "cancel", NULL, "end a calibration that is under way", &cancel },
	},
	.run = run,
};
