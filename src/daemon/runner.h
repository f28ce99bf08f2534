/* Runs a chip's operations on the event loop, one at a time, with their delays and retries. */
#pragma once

#include "chips/chip.h"
#include "daemon/timer.h"

struct runner;

/* Each may add or cancel operations. */
struct runner_hooks {
	void (*beginning)(struct runner *runner, enum operation operation);
	void (*finished)(struct runner *runner, enum operation operation, int result);
	void (*idle)(struct runner *runner);
};

/* Lives inside its owner, which sets the chip. */
struct runner {
	struct chip *chip;
	const struct runner_hooks *hooks;
	struct timer timer;
	unsigned pending; /* BIT(enum operation) */
	enum operation current;
	unsigned failures; /* of the current one */
	bool active, on_stack;
};

int runner_init(struct runner *runner, sd_event *event, const struct runner_hooks *hooks);
void runner_close(struct runner *runner);

/* Takes BIT(enum operation). Whatever needs no delay is done before this returns. */
void runner_add(struct runner *runner, unsigned operations);

/* Drops the current operation and the pending ones, and calls no hook. */
void runner_cancel(struct runner *runner);

static inline bool runner_is_idle(const struct runner *runner)
{
	return !runner->active && !runner->pending;
}
