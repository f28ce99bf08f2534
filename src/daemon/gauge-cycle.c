#include "daemon/gauge-cycle.h"

#include "base/clock.h"
#include "battery/schedule.h"
#include "daemon/gauge-outcome.h"
#include "daemon/gauge-output.h"
#include "daemon/thermometer.h"

#define SURVEY_INTERVAL (10 * MINUTE)

/* If the host neither sleeps nor says that it is back. */
#define SLEEP_PATIENCE MINUTE

static struct gauge *gauge_of(struct runner *runner)
{
	return CONTAINER_OF(runner, struct gauge, runner);
}

static void on_beginning(struct runner *runner, enum operation operation)
{
	struct gauge *gauge = gauge_of(runner);
	struct host *host = &gauge->chip->host;

	host->mains = gauge->daemon->mains;
	memcpy(host->thresholds, gauge->battery.alarms.thresholds, sizeof(host->thresholds));
	if (operation == OPERATION_IDENTIFY)
		gauge->link = LINK_NONE;
	/* What ran since the request may have learned it again. */
	if (operation == OPERATION_FORGET)
		gauge->chip->learned = (struct learned){ 0 };
	if (operation != OPERATION_START && operation != OPERATION_READ)
		return;

	gauge->polled_at = clock_now();
	if (gauge->config.temperature == TEMPERATURE_FILE)
		host->temperature_dc =
			thermometer_read(&gauge->config, &gauge->thermometer_failing);
}

static void on_finished(struct runner *runner, enum operation operation, int result)
{
	gauge_handle_outcome(gauge_of(runner), operation, result);
}

static usec_t sooner(usec_t pause, usec_t other_or_zero)
{
	return other_or_zero ? MIN(pause, other_or_zero) : pause;
}

static usec_t usual_pause(const struct gauge *gauge)
{
	struct vigil vigil = { interrupt_works(&gauge->interrupt),
			       action_is_near(&gauge->daemon->action) };

	return sooner(schedule_next_poll(&gauge->battery, vigil, clock_now()),
		      gauge->chip->longest_pause);
}

static usec_t next_pause(struct gauge *gauge)
{
	usec_t pause = schedule_back_off(gauge->failures);

	if (gauge->asleep)
		return SLEEP_PATIENCE;
	if (gauge->link != LINK_ATTACHED)
		return gauge->failures ? pause : 0;
	if (gauge->reread_in)
		return gauge->reread_in;

	usec_t follow_up = interrupt_follow_up(&gauge->interrupt, gauge->config.name);

	return sooner(usual_pause(gauge), gauge->failures ? pause : follow_up);
}

static void on_idle(struct runner *runner)
{
	struct gauge *gauge = gauge_of(runner);

	timer_start(&gauge->timer, next_pause(gauge));
	if (gauge->reread_in && !gauge->asleep)
		return;

	if (gauge->must_store && gauge_store(gauge) < 0)
		gauger_battery_reply(&gauge->object, "the state could not be saved; see the log");
	gauge->must_store = false;
	gauger_battery_reply(&gauge->object, NULL);
	gauge->tried = true;
	daemon_check_progress(gauge->daemon);

	/* Last, so that a slow disk does not hold up the start. */
	gauge_store_if_due(gauge);
}

static void attach(struct gauge *gauge)
{
	/* The bus may have come back, or have a new number. */
	gauge->link = LINK_NONE;
	chip_close(gauge->chip);

	int r = chip_open(gauge->chip);
	if (r < 0) {
		gauge_handle_missing_bus(gauge, r);
		on_idle(&gauge->runner);
		return;
	}
	runner_add(&gauge->runner, BIT(OPERATION_IDENTIFY));
}

static void on_timer(struct timer *timer)
{
	struct gauge *gauge = CONTAINER_OF(timer, struct gauge, timer);
	bool survey = !gauge->reread_in && (clock_now() - gauge->surveyed_at >= SURVEY_INTERVAL ||
					    interrupt_is_unexplained(&gauge->interrupt));

	if (gauge->asleep)
		gauge_resume(gauge);
	else if (!runner_is_idle(&gauge->runner))
		return;
	else if (gauge->link != LINK_ATTACHED)
		attach(gauge);
	else
		runner_add(&gauge->runner,
			   BIT(OPERATION_READ) | (survey ? BIT(OPERATION_SAVE) : 0));
}

static void on_interrupt(struct interrupt *interrupt)
{
	struct gauge *gauge = CONTAINER_OF(interrupt, struct gauge, interrupt);

	gauge->chip->counters[COUNTER_INTERRUPTS]++;
	if (gauge->link == LINK_ATTACHED)
		gauge_poll(gauge);
	else if (!gauge->asleep)
		timer_hasten(&gauge->timer, SECOND); /* something is alive there */
}

int gauge_cycle_init(struct gauge *gauge)
{
	static const struct runner_hooks hooks = { on_beginning, on_finished, on_idle };

	TRY(runner_init(&gauge->runner, gauge->daemon->event, &hooks));
	return timer_init(&gauge->timer, gauge->daemon->event, on_timer);
}

int gauge_cycle_start(struct gauge *gauge)
{
	gauge->runner.chip = gauge->chip;
	gauge->failures = gauge->restarts = 0;
	timer_start(&gauge->timer, 0);
	return interrupt_start(&gauge->interrupt, &gauge->daemon->lines, &gauge->config.interrupt,
			       on_interrupt);
}

void gauge_cycle_stop(struct gauge *gauge)
{
	gauge_detach(gauge);
	timer_stop(&gauge->timer);
	interrupt_stop(&gauge->interrupt);
}

/* A jump is confirmed by a later sample, not by the same one read twice. */
void gauge_poll(struct gauge *gauge)
{
	if (gauge_is_at_work(gauge) && !gauge->reread_in)
		runner_add(&gauge->runner, BIT(OPERATION_READ));
}

void gauge_follow_mains(struct gauge *gauge)
{
	gauge_poll(gauge);
	if (battery_follow_mains(&gauge->battery, gauge->daemon->mains, clock_now()))
		gauge_publish_state(gauge);
}

void gauge_refresh(struct gauge *gauge)
{
	usec_t wait = gauge->polled_at + REFRESH_LIMIT - clock_now();

	if (!gauge_is_at_work(gauge) || gauge->failures || !runner_is_idle(&gauge->runner))
		return;
	if (wait > 0)
		timer_hasten(&gauge->timer, wait);
	else
		gauge_poll(gauge);
}

void gauge_keep_vigil(struct gauge *gauge)
{
	if (gauge_is_at_work(gauge))
		timer_hasten(&gauge->timer, usual_pause(gauge));
}

void gauge_note_gap(struct gauge *gauge)
{
	battery_note_gap(&gauge->battery);
	history_note_gap(&gauge->keeper.history);
}

void gauge_reattach(struct gauge *gauge)
{
	if (gauge->link == LINK_ATTACHED || !runner_is_idle(&gauge->runner))
		runner_add(&gauge->runner, BIT(OPERATION_IDENTIFY));
}

void gauge_suspend(struct gauge *gauge)
{
	gauge->asleep = true;
	cutoff_stop_watching(&gauge->battery.usable.lessons.cutoff);
	timer_start(&gauge->timer, SLEEP_PATIENCE);
	if (gauge->link == LINK_ATTACHED) {
		gauge->must_store = true;
		runner_add(&gauge->runner, BIT(OPERATION_SAVE) | BIT(OPERATION_SUSPEND));
	} else {
		gauge_store(gauge);
	}
}

void gauge_resume(struct gauge *gauge)
{
	if (!gauge->asleep)
		return;

	gauge->asleep = false;
	gauge->runner.pending &= ~BIT(OPERATION_SUSPEND);
	if (gauge->link == LINK_ATTACHED)
		runner_add(&gauge->runner, BIT(OPERATION_RESUME) | BIT(OPERATION_READ));
	else
		timer_start(&gauge->timer, 0);
}
