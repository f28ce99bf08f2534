#include "sim/scenario.h"

#include <errno.h>

#include "base/cleanup.h"
#include "base/text.h"
#include "sim/control.h"
#include "sim/server.h"
#include "sim/timeline.h"
#include "sim/world.h"

struct event {
	struct event *next;
	int64_t time_us;
	char line[];
};

/* By time, and lines with the same time in the order that they were given. */
static struct event *events;

int scenario_run_line(const char *line)
{
	TRY(control_run(line, stdout, NULL));
	while (world_run())
		continue;
	return 0;
}

int read_lines(const char *path, int (*take)(const char *line, void *context), void *context)
{
	AUTO_FCLOSE FILE *file = fopen(path, "re");
	AUTO_FREE char *line = NULL;
	size_t size = 0;

	for (unsigned number = 1; file && getline(&line, &size, file) > 0; number++) {
		line[strcspn(line, "\r\n")] = '\0';
		if (take(line, context) < 0)
			return refuse("%s:%u: %s", path, number, refusal());
	}
	return file && feof(file) ? 0 : refuse("cannot read %s: %s", path, strerror(errno));
}

int scenario_add(int64_t time_us, const char *line)
{
	size_t size = strlen(line) + 1;
	struct event *event = malloc(sizeof(*event) + size), **link = &events;

	if (!event)
		return refuse("out of memory");
	while (*link && (*link)->time_us <= time_us)
		link = &(*link)->next;
	*event = (struct event){ *link, time_us };
	memcpy(event->line, line, size);
	*link = event;
	return 0;
}

int64_t scenario_next_us(void)
{
	return events ? events->time_us : INT64_MAX;
}

static struct event *take_first(void)
{
	struct event *event = events;

	events = event->next;
	return event;
}

void scenario_run_due(void)
{
	while (scenario_next_us() <= timeline.now_us) {
		AUTO_FREE struct event *event = take_first();

		if (control_run(event->line, stdout, NULL) < 0) {
			fprintf(stderr, "gaugerd-sim: %s: %s\n", event->line, refusal());
			server_stop(EXIT_SIMULATOR);
		}
		fflush(stdout);
	}
}

void scenario_free(void)
{
	while (events)
		free(take_first());
}
