#include "sim/command.h"

#include <errno.h>
#include <inttypes.h>

#include "base/text.h"
#include "sim/client.h"
#include "sim/device.h"
#include "sim/dump.h"
#include "sim/journal.h"
#include "sim/power.h"
#include "sim/scenario.h"
#include "sim/timeline.h"
#include "sim/world.h"

#define ANY WORDS_MAX

static int add(struct call *call)
{
	return world_add(call->words[0], call->words[1], call->words + 2);
}

static int set(struct call *call)
{
	const struct kind *kind;
	void *data = world_find(call->words[0], &kind);

	return data ? object_set(kind, data, call->words + 1) : -EINVAL;
}

static int get(struct call *call)
{
	const struct kind *kind;
	void *data = world_find(call->words[0], &kind);

	return data ? object_get(kind, data, call->words + 1, call->out) : -EINVAL;
}

static int run_until(struct call *call, int64_t end_us)
{
	call->end_us = end_us;
	timeline.asked_us = MAX(timeline.asked_us, end_us);
	timeline.goal_us = MAX(timeline.goal_us, end_us);
	clients_rouse();
	return 0;
}

static int advance(struct call *call)
{
	int64_t duration_us;

	TRY(parse_time(call->words[0], &duration_us));
	return run_until(call, timeline.now_us + duration_us);
}

static int unblock(struct call *call)
{
	int64_t end_us = clients_next_us(true);

	return run_until(call, end_us == INT64_MAX ? timeline.now_us : end_us);
}

static int sleep_host(struct call *call)
{
	TRY(advance(call));
	timeline.resume_us = call->end_us;
	return 0;
}

static int jump(struct call *call)
{
	const char *backwards = text_after(call->words[0], "-");
	int64_t duration_us;

	TRY(parse_time(backwards ? backwards : call->words[0], &duration_us));
	timeline_jump(backwards ? -duration_us : duration_us);
	return 0;
}

static int reboot(UNUSED struct call *call)
{
	return power_reboot();
}

static int at(struct call *call)
{
	const char *relative = text_after(call->words[0], "+");
	int64_t time_us;

	TRY(parse_time(call->words[0], &time_us));
	if (!command_find(call->words[1]))
		return -EINVAL;
	return scenario_add(time_us + (relative ? timeline.now_us : 0), call->tail);
}

static int quit(UNUSED struct call *call)
{
	server_stop(0);
	return 0;
}

static int no_such_register(const struct call *call)
{
	return refuse("a %s has no register 0x%02x", call->device->chip.model->name, call->reg);
}

static int parse_value(const struct call *call, uint16_t *ret)
{
	uint64_t value;

	TRY(parse_count(call->words[2], BIT(call->device->chip.model->register_bits) - 1, &value));
	*ret = value;
	return 0;
}

static int peek(struct call *call)
{
	const struct device *device = call->device;
	uint16_t value;

	if (!device_peek(device, call->reg, &value))
		return no_such_register(call);
	fprintf(call->out, "0x%0*x\n", device->chip.model->register_bits / 4, value);
	return 0;
}

static int poke(struct call *call)
{
	uint16_t value;

	TRY(parse_value(call, &value));
	return device_poke(call->device, call->reg, value) ? 0 : no_such_register(call);
}

static int pin(struct call *call)
{
	TRY(parse_value(call, &call->device->pins[call->reg]));
	call->device->pinned[call->reg] = true;
	return 0;
}

static int unpin(struct call *call)
{
	if (call->words[1])
		call->device->pinned[call->reg] = false;
	else
		memset(call->device->pinned, 0, sizeof(call->device->pinned));
	return 0;
}

static int reset(struct call *call)
{
	device_reset(call->device);
	return 0;
}

static int fault(struct call *call)
{
	return faults_add(&call->device->faults, call->words + 1);
}

static int heal(struct call *call)
{
	call->device->faults.count = 0;
	return 0;
}

static int load(struct call *call)
{
	static const char *const modes[] = { "initial", "frozen", NULL };
	int frozen;

	TRY(parse_word(call->words[2], modes, &frozen));
	return dump_load(call->words[0], call->words[1], frozen);
}

static int print_counts(struct call *call)
{
	const struct counts *counts = &call->device->counts;

	for (unsigned reg = 0; reg < REGISTER_COUNT; reg++)
		if (counts->reads_of[reg] || counts->writes_of[reg])
			fprintf(call->out, "0x%02x %" PRIu64 " %" PRIu64 "\n", reg,
				counts->reads_of[reg], counts->writes_of[reg]);
	return 0;
}

static int print_log(struct call *call)
{
	journal_print_transfers(call->words[0], call->out);
	return 0;
}

static int print_forbidden(struct call *call)
{
	journal_print_forbidden(call->out);
	return 0;
}

static int print_clients(struct call *call)
{
	clients_print(call->out);
	return 0;
}

static int clear(struct call *call)
{
	static const char *const choices[] = { "log", "forbidden", NULL };
	int forbidden;

	TRY(parse_word(call->words[0], choices, &forbidden));
	if (forbidden) {
		journal_clear_forbidden();
		return 0;
	}
	journal_clear_transfers();
	OBJECT_FOREACH (struct device, device, device_kind)
		device->counts = (struct counts){ 0 };
	return 0;
}

/* A CHIP and a REGISTER in a usage are its first two words, and are looked up before run(). */
static const struct command commands[] = {
	{ "add", "TYPE NAME [KEY=VALUE]...", 2, ANY, add },
	{ "set", "NAME KEY=VALUE...", 2, ANY, set },
	{ "get", "NAME [KEY]...", 1, ANY, get },
	{ "advance", "TIME", 1, 1, advance },
	{ "unblock", "", 0, 0, unblock },
	{ "sleep", "TIME", 1, 1, sleep_host },
	{ "jump", "[-]TIME", 1, 1, jump },
	{ "reboot", "", 0, 0, reboot },
	{ "at", "[+]TIME COMMAND...", 2, ANY, at },
	{ "quit", "", 0, 0, quit },
	{ "peek", "CHIP REGISTER", 2, 2, peek },
	{ "poke", "CHIP REGISTER VALUE", 3, 3, poke },
	{ "pin", "CHIP REGISTER VALUE", 3, 3, pin },
	{ "unpin", "CHIP [REGISTER]", 1, 2, unpin },
	{ "reset", "CHIP", 1, 1, reset },
	{ "fault", "CHIP KIND [KEY=VALUE]...", 2, ANY, fault },
	{ "heal", "CHIP", 1, 1, heal },
	{ "load", "NAME FILE initial|frozen", 3, 3, load },
	{ "counts", "CHIP", 1, 1, print_counts },
	{ "log", "[CHIP]", 0, 1, print_log },
	{ "forbidden", "", 0, 0, print_forbidden },
	{ "clients", "", 0, 0, print_clients },
	{ "clear", "log|forbidden", 1, 1, clear },
};

const struct command *command_find(const char *name)
{
	FOREACH (command, commands)
		if (text_equal(command->name, name))
			return command;
	refuse("there is no command '%s'; there are:", name);
	FOREACH (command, commands)
		refuse_offer(command->name);
	return NULL;
}
