#include "ctl/provision.h"

#include <signal.h>

#include "ctl/argument.h"
#include "ctl/command.h"

static const char *address, *user_id, *temperature, *ids[FFG3105_IDS], *keyword, *yes;

/* Blocked, not caught: a signal with a handler can make an adapter abandon its transfer. */
static const int interruptions[] = { SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGTSTP };

void defer_interruptions(void)
{
	sigset_t set;

	sigemptyset(&set);
	FOREACH (number, interruptions)
		sigaddset(&set, *number);
	sigaddset(&set, SIGPIPE);
	sigaddset(&set, SIGTTOU);
	sigprocmask(SIG_BLOCK, &set, NULL);
}

bool interrupted(void)
{
	sigset_t pending;

	sigpending(&pending);
	FOREACH (number, interruptions)
		if (sigismember(&pending, *number))
			return true;
	return false;
}

bool provision_go_ahead(const struct provision *request)
{
	if (!request->confirmed)
		puts("Nothing was written. To carry this out, add --yes.");
	fflush(stdout);
	return request->confirmed;
}

static int for_lc709204f(struct provision *request)
{
	uint64_t id;

	if (!user_id || ids[0] || ids[1] || keyword)
		return fail(BAD_USAGE,
			    "an lc709204f needs --user-id, and has no --id0, --id1 or --keyword");
	TRY(argument_hexadecimal("--user-id", user_id, 32, &id));
	if (temperature)
		TRY(argument_temperature("--temperature", temperature, &request->temperature_dc));

	request->user_id = id;
	return provision_lc709204f(request);
}

static int for_ffg3105(struct provision *request)
{
	uint64_t word;

	if (!keyword || !(ids[0] || ids[1]) || user_id || temperature)
		return fail(BAD_USAGE,
			    "an ffg3105 needs --keyword, which the vendor supplies, and --id0 "
			    "or --id1; it has no --user-id or --temperature");
	TRY(argument_hexadecimal("--keyword", keyword, 32, &word));
	request->keyword = word;

	for (unsigned i = 0; i < FFG3105_IDS; i++) {
		if (!ids[i])
			continue;
		TRY(argument_hexadecimal(i ? "--id1" : "--id0", ids[i], 64, &request->ids[i]));
		if (!request->ids[i])
			return fail(BAD_USAGE,
				    "an ID of 0 is what a blank chip holds; give another");
	}
	return provision_ffg3105(request);
}

static int run(char **operands)
{
	static const char *const chips[] = { "lc709204f", FFG3105_NAME, NULL };
	struct provision request = { .confirmed = yes, .temperature_dc = UNSET };

	TRY(choose_word("the chip", operands[0], chips));
	TRY(argument_place(operands[1], operands[0], address, &request.place));
	return request.place.part == PART_FFG3105 ? for_ffg3105(&request) : for_lc709204f(&request);
}

const struct command provision_command = {
	.name = "provision",
	.operands = "CHIP BUS",
	.min_operands = 2,
	.max_operands = 2,
	.summary = "write an ID into a chip's permanent memory",
	.description = "Writes the user ID of an lc709204f, which can be done 100 times, or burns the "
		       "IDs of an ffg3105, which can be done once. Without --yes it only reads the chip "
		       "and prints its plan. The daemon must be stopped. gaugerd works without any of "
		       "these IDs.",
	.options = {
		{ "user-id", "0xID", "lc709204f: the 32-bit ID", &user_id },
		{ "temperature", "DEGREES", "lc709204f: the room's, unless the chip is measuring a thermistor", &temperature },
		{ "id0", "0xID", "ffg3105: the first 64-bit ID", &ids[0] },
		{ "id1", "0xID", "ffg3105: the second 64-bit ID", &ids[1] },
		{ "keyword", "0xKEY", "ffg3105: the vendor's 32-bit unlock keyword", &keyword },
		{ "address", "ADDRESS", "the chip's 7-bit address, if it is not the usual one", &address },
		{ "yes", NULL, "carry out the plan", &yes },
	},
	.run = run,
};
