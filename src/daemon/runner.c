#include "daemon/runner.h"

#include "base/clock.h"

static const enum operation by_priority[] = {
	OPERATION_IDENTIFY, OPERATION_START,  OPERATION_ACKNOWLEDGE,
	OPERATION_RESUME,   OPERATION_FORGET, OPERATION_RECALIBRATE,
	OPERATION_SAVE,	    OPERATION_READ,   OPERATION_SUSPEND,
};

static void begin_next(struct runner *runner)
{
	const enum operation *next = by_priority;

	while (!(runner->pending & BIT(*next)))
		next++;

	runner->pending &= ~BIT(*next);
	runner->current = *next;
	runner->failures = 0;
	runner->active = true;
	chip_begin(runner->chip, *next);
	runner->hooks->beginning(runner, *next);
}

/* Returns the time until the next step, or 0 if the operation is over. */
static usec_t step(struct runner *runner, int *result)
{
	usec_t began = clock_now();

	*result = chip_step(runner->chip, runner->current);
	if (*result >= 0)
		return *result * MILLISECOND;
	if (*result == CHIP_START_AGAIN || *result == CHIP_NEEDS_PROFILE)
		return 0;

	usec_t delay = chip_retry_delay(++runner->failures) * MILLISECOND;
	if (delay == 0)
		return 0;

	/* After a transfer that blocked, D-Bus has a queue to work off. */
	runner->chip->counters[COUNTER_RETRIES]++;
	return MAX(delay, (clock_now() - began) / 4);
}

static void run(struct runner *runner)
{
	runner->on_stack = true;
	while (!runner_is_idle(runner)) {
		int result;

		if (!runner->active)
			begin_next(runner);

		usec_t delay = step(runner, &result);
		if (delay > 0) {
			timer_start(&runner->timer, delay);
			break;
		}

		runner->active = false;
		runner->hooks->finished(runner, runner->current, result);
		if (runner_is_idle(runner))
			runner->hooks->idle(runner);
	}
	runner->on_stack = false;
}

static void on_timer(struct timer *timer)
{
	run(CONTAINER_OF(timer, struct runner, timer));
}

int runner_init(struct runner *runner, sd_event *event, const struct runner_hooks *hooks)
{
	runner->hooks = hooks;
	return timer_init(&runner->timer, event, on_timer);
}

void runner_close(struct runner *runner)
{
	timer_close(&runner->timer);
}

void runner_add(struct runner *runner, unsigned operations)
{
	runner->pending |= operations;
	if (!runner->active && !runner->on_stack)
		run(runner);
}

void runner_cancel(struct runner *runner)
{
	runner->pending = 0;
	runner->active = false;
	timer_stop(&runner->timer);
}
