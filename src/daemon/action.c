#include "daemon/action.h"

#include "base/clock.h"
#include "base/log.h"
#include "daemon/daemon.h"
#include "daemon/gauge.h"

static void start_countdown(struct action *action, usec_t delay)
{
	action->due_at = clock_now() + delay;
	timer_start(&action->countdown, delay);
}

static void set_pending(struct action *action, bool pending)
{
	action->pending = pending;
	if (pending)
		start_countdown(action, action->daemon->policy.action_delay);
	else
		timer_stop(&action->countdown);
	logind_block_sleep(&action->daemon->logind, pending);
	gauger_set_action_pending(&action->daemon->gauger, pending);
}

static void call_off(struct action *action)
{
	if (!action->pending)
		return;

	log_info("the critical action is called off");
	set_pending(action, false);
}

static enum critical_action wanted(const struct action *action)
{
	return MIN(action->daemon->policy.critical_action, action->mildest);
}

static void on_countdown(struct timer *timer)
{
	struct action *action = CONTAINER_OF(timer, struct action, countdown);
	struct daemon *daemon = action->daemon;

	if (daemon_notice_sleep(daemon)) {
		daemon_sum_up(daemon, CAUSE_OTHER);
		return;
	}

	action->critical.phase = CRITICAL_ACTED;
	set_pending(action, false);
	LIST_FOREACH (gauge, daemon->gauges)
		gauge_save(gauge);
	if (daemon->policy.critical_action != ACTION_NONE)
		logind_act(&daemon->logind, wanted(action));
}

int action_init(struct action *action, struct daemon *daemon)
{
	action->daemon = daemon;
	action->mildest = ACTION_NONE;
	return timer_init(&action->countdown, daemon->event, on_countdown);
}

void action_close(struct action *action)
{
	timer_close(&action->countdown);
}

static void begin_countdown(struct action *action, const struct supply *sum)
{
	const struct daemon *daemon = action->daemon;
	const char *cause = sum->at_empty_voltage ? "at its empty voltage" : "empty";

	if (daemon->policy.critical_action == ACTION_NONE) {
		log_warning("the battery is %s, and critical_action is none", cause);
		action->critical.phase = CRITICAL_ACTED;
		return;
	}

	log_warning(
		"the battery is %s: %s in %d s, unless it is charged or gaugerctl cancel is run",
		cause, action_bus_name(logind_choose_action(&daemon->logind, wanted(action))),
		(int)(daemon->policy.action_delay / SECOND));
	set_pending(action, true);
}

static void cut_countdown_short(struct action *action)
{
	if (action->due_at - clock_now() <= SHORTEST_COUNTDOWN)
		return;

	log_warning("the voltage is at its floor, so only %d s of the countdown remain",
		    (int)(SHORTEST_COUNTDOWN / SECOND));
	start_countdown(action, SHORTEST_COUNTDOWN);
}

void action_observe(struct action *action, const struct supply *sum)
{
	critical_observe(&action->critical, &action->daemon->policy, sum, clock_now());
	if (action->critical.phase == CRITICAL_CALM)
		action->mildest = ACTION_NONE;
	if (action->critical.phase != CRITICAL_PROVEN)
		call_off(action);
	else if (!action->pending)
		begin_countdown(action, sum);
	if (action->pending && sum->at_floor)
		cut_countdown_short(action);
}

void action_rearm(struct action *action, usec_t grace)
{
	critical_arm(&action->critical, MAX(action->critical.not_before, clock_now() + grace));
	call_off(action);
}

/* The next one needs a new proof: with no RTC, a real sleep may not show on the clock either. */
void action_note_sleeplessness(struct action *action)
{
	enum critical_action tried = action->daemon->logind.action;

	if (action->critical.phase == CRITICAL_ACTED && tried != ACTION_POWEROFF)
		action->mildest = tried - 1;
}

bool action_cancel(struct action *action)
{
	bool was_pending = action->pending;

	if (was_pending)
		critical_waive(&action->critical, &action->daemon->upower.display.supply);
	call_off(action);
	return was_pending;
}
