#include "sim/control.h"

#include <errno.h>

#include "base/text.h"
#include "sim/command.h"
#include "sim/device.h"
#include "sim/world.h"

/* Cuts a line into words in place, leaving each where it began. Returns how many there are. */
static int split(char *line, char *words[WORDS_MAX + 1])
{
	static const char blanks[] = " \t\r\n";
	int count = 0;

	while (line += strspn(line, blanks), *line && *line != '#') {
		char *end = line;
		bool quoted = false;

		if (count == WORDS_MAX)
			return refuse("a line holds %d words at most", WORDS_MAX);
		words[count++] = line;
		for (; *line && (quoted || !strchr(blanks, *line)); line++) {
			if (*line == '"')
				quoted = !quoted;
			else
				*end++ = *line;
		}
		if (quoted)
			return refuse("a quotation mark is not closed");
		line += *line != '\0';
		*end = '\0';
	}
	words[count] = NULL;
	return count;
}

static int look_up_arguments(const struct command *command, struct call *call)
{
	uint64_t reg = 0;

	if (strstr(command->usage, "CHIP") && call->words[0]) {
		call->device = object_find(&device_kind, call->words[0]);
		if (!call->device)
			return -EINVAL;
	}
	if (strstr(command->usage, "REGISTER") && call->words[1])
		TRY(parse_count(call->words[1], REGISTER_COUNT - 1, &reg));
	call->reg = reg;
	return 0;
}

int control_run(const char *line, FILE *out, int64_t *ret_end_us)
{
	char copy[CONTROL_LINE_SIZE], *words[WORDS_MAX + 1] = { 0 };
	struct call call = { .words = words + 1, .out = out, .end_us = NO_WAIT };
	const struct command *command;
	int count, result;

	if (snprintf(copy, sizeof(copy), "%s", line) >= (int)sizeof(copy))
		return refuse("a line holds %zu bytes at most", sizeof(copy) - 1);
	count = split(copy, words);
	if (count <= 0)
		return count;
	command = command_find(words[0]);
	if (!command)
		return -EINVAL;
	if (count - 1 < command->min_words || count - 1 > command->max_words)
		return refuse("usage: %s %s", command->name, command->usage);
	call.tail = count > 2 ? line + (words[2] - copy) : "";

	TRY(look_up_arguments(command, &call));
	result = command->run(&call);
	world_settle();
	if (ret_end_us)
		*ret_end_us = call.end_us;
	return result;
}
