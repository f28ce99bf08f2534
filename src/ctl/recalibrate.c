#include "ctl/command.h"
#include "ctl/objects.h"

static const char *from = "now";

static int run(char **operands)
{
	static const char *const sources[] = { "now",	   "power-on", "sample-1", "sample-2",
					       "sample-3", "sample-4", NULL };
	int source = choose_word("--from", from, sources);

	TRY(source);
	return command_battery(operands[0], "RecalibrateFrom", sources[source],
			       "the charge has been estimated afresh");
}

const struct command recalibrate_command = {
	.name = "recalibrate",
	.operands = "[BATTERY]",
	.max_operands = 1,
	.summary = "have a gauge estimate the charge afresh",
	.description = "Has the gauge drop the charge that it has tracked and estimate it from the "
		       "cell's voltage. The result is good only at rest: unplug the charger, and keep "
		       "the load under C/40 (50 mA for 2000 mAh). Needs root.",
	.options = {
		{ "from", "SOURCE",
		  "the voltage to use: now (the default); power-on, as an LC70920xF sampled it when the "
		  "battery was connected; or sample-1 to sample-4, the LC709204F's four such samples",
		  &from },
	},
	.run = run,
};
