#include "daemon/daemon.h"

#include <signal.h>
#include <systemd/sd-daemon.h>

#include "base/clock.h"
#include "base/log.h"
#include "battery/composite.h"
#include "bus/connection.h"
#include "daemon/gauge-cycle.h"
#include "daemon/hotplug.h"
#include "daemon/kernel-supply.h"
#include "daemon/setup.h"

/* Desktops wait for the UPower name, and logind gives sleep a delay of 5 s. */
#define PATIENCE (2 * SECOND)
#define ACTION_RETRY MINUTE

static void end_phase(struct daemon *daemon)
{
	enum phase phase = daemon->phase;

	daemon->phase = PHASE_SERVING;
	timer_stop(&daemon->deadline);

	if (phase == PHASE_STOPPING) {
		sd_event_exit(daemon->event, 0);
		return;
	}
	if (phase == PHASE_STARTING) {
		gauger_want_upower_name(&daemon->gauger, daemon->own_upower_name);
		sd_notify(false, "READY=1");
	}
	if (phase == PHASE_FALLING_ASLEEP)
		logind_allow_sleep(&daemon->logind);
}

void daemon_check_progress(struct daemon *daemon)
{
	if (daemon->phase == PHASE_SERVING)
		return;

	LIST_FOREACH (gauge, daemon->gauges)
		if (daemon->phase == PHASE_STARTING ? !gauge->tried
						    : !runner_is_idle(&gauge->runner))
			return;
	end_phase(daemon);
}

static void on_deadline(struct timer *timer)
{
	end_phase(CONTAINER_OF(timer, struct daemon, deadline));
}

static void wait_for_gauges(struct daemon *daemon, enum phase phase)
{
	daemon->phase = phase;
	timer_start(&daemon->deadline, PATIENCE);
	daemon_check_progress(daemon);
}

static void before_sleep(struct logind *logind)
{
	struct daemon *daemon = CONTAINER_OF(logind, struct daemon, logind);

	if (daemon->phase == PHASE_STOPPING)
		return;
	if (daemon->phase == PHASE_STARTING)
		end_phase(daemon);

	LIST_FOREACH (gauge, daemon->gauges)
		gauge_suspend(gauge);
	LIST_FOREACH (supply, daemon->kernel_supplies)
		kernel_supply_suspend(supply);
	if (daemon->action.pending)
		action_rearm(&daemon->action, daemon->policy.startup_grace);
	wait_for_gauges(daemon, PHASE_FALLING_ASLEEP);
}

/* What proved the battery empty is out of date, and a line's edges may have gone unseen. */
static void wake_up(struct daemon *daemon, usec_t grace)
{
	daemon->slept = clock_slept();
	action_rearm(&daemon->action, grace);
	lines_look_again(&daemon->lines);
}

bool daemon_notice_sleep(struct daemon *daemon)
{
	if (clock_slept() - daemon->slept <= SECOND)
		return false;

	LIST_FOREACH (gauge, daemon->gauges)
		gauge_note_gap(gauge);
	wake_up(daemon, 0);
	return true;
}

static void after_sleep(struct logind *logind)
{
	struct daemon *daemon = CONTAINER_OF(logind, struct daemon, logind);

	if (daemon->phase == PHASE_FALLING_ASLEEP)
		daemon->phase = PHASE_SERVING;
	if (!daemon_notice_sleep(daemon))
		action_note_sleeplessness(&daemon->action);
	wake_up(daemon, daemon->policy.startup_grace);
	hotplug_scan(daemon);
	LIST_FOREACH (gauge, daemon->gauges)
		gauge_resume(gauge);
}

static void on_abilities_changed(struct logind *logind)
{
	struct daemon *daemon = CONTAINER_OF(logind, struct daemon, logind);

	daemon->upower.critical_action =
		logind_choose_action(logind, daemon->policy.critical_action);
}

static void on_action_failed(struct logind *logind)
{
	struct daemon *daemon = CONTAINER_OF(logind, struct daemon, logind);

	action_rearm(&daemon->action, ACTION_RETRY);
}

static int on_reload(struct gauger *gauger, struct diagnostics *diagnostics)
{
	return setup_reload(CONTAINER_OF(gauger, struct daemon, gauger), diagnostics);
}

static bool on_cancel_action(struct gauger *gauger)
{
	struct daemon *daemon = CONTAINER_OF(gauger, struct daemon, gauger);
	bool was_pending = action_cancel(&daemon->action);

	daemon_sum_up(daemon, CAUSE_OTHER);
	return was_pending;
}

static int on_signal(sd_event_source *source UNUSED, const struct signalfd_siginfo *signal,
		     void *userdata)
{
	AUTO(diagnostics_clear) struct diagnostics diagnostics = { 0 };
	struct daemon *daemon = userdata;

	if (signal->ssi_signo == SIGHUP) {
		setup_reload(daemon, &diagnostics);
	} else if (daemon->phase != PHASE_STOPPING) {
		sd_notify(false, "STOPPING=1");
		wait_for_gauges(daemon, PHASE_STOPPING);
	}
	return 0;
}

static int open_loop(struct daemon *daemon)
{
	static const int signals[] = { SIGTERM, SIGINT, SIGHUP };

	TRY(sd_event_new(&daemon->event));
	TRY(sd_event_set_watchdog(daemon->event, true));
	daemon->lines.event = daemon->event;

	FOREACH (number, signals) {
		sigset_t set;

		sigemptyset(&set);
		sigaddset(&set, *number);
		sigprocmask(SIG_BLOCK, &set, NULL);
		TRY(sd_event_add_signal(daemon->event, NULL, *number, on_signal, daemon));
	}

	TRY(timer_init(&daemon->round, daemon->event, daemon_end_round));
	TRY(timer_init(&daemon->deadline, daemon->event, on_deadline));
	sd_event_source_set_priority(daemon->deadline.source, SD_EVENT_PRIORITY_IMPORTANT);
	return action_init(&daemon->action, daemon);
}

static int open_bus(struct daemon *daemon)
{
	static const struct logind_hooks logind_hooks = { before_sleep, after_sleep,
							  on_abilities_changed, on_action_failed };
	struct supply nothing = composite_describe(&(struct composite){ 0 });

	supply_judge(&nothing, &daemon->policy, WARNING_NONE);
	TRY(connection_open(daemon->event, &daemon->bus));
	TRY(upower_export(&daemon->upower, daemon->bus, &nothing));
	return logind_connect(&daemon->logind, daemon->event, &logind_hooks);
}

static int start(struct daemon *daemon, struct config *given)
{
	static const struct gauger_hooks gauger_hooks = { on_reload, on_cancel_action };
	AUTO(config_freep) struct config *config = given;

	int r = open_loop(daemon);
	if (r < 0)
		return log_errno(r, "cannot set up the event loop");

	r = open_bus(daemon);
	if (r < 0)
		return log_errno(r, "cannot connect to the system bus (is D-Bus running?)");

	TRY(gauger_export(&daemon->gauger, daemon->bus, &gauger_hooks));
	r = setup_apply(daemon, config);
	if (r < 0)
		return log_errno(r, "cannot set up the batteries");

	hotplug_start(daemon);
	wake_up(daemon, daemon->policy.startup_grace);
	wait_for_gauges(daemon, PHASE_STARTING);
	return 0;
}

static void clear(struct daemon *daemon)
{
	/* Clients see the name go, as with upowerd, rather than each battery being pulled out. */
	sd_bus_close(daemon->bus);
	daemon->phase = PHASE_SERVING;
	setup_clear(daemon);
	hotplug_stop(daemon);

	action_close(&daemon->action);
	timer_close(&daemon->round);
	timer_close(&daemon->deadline);
	logind_disconnect(&daemon->logind);
	gauger_unexport(&daemon->gauger);
	upower_unexport(&daemon->upower);
	sd_bus_unref(daemon->bus);
	sd_event_unref(daemon->event);
}

int daemon_run(const char *config_path, struct config *config, const char *state_folder)
{
	AUTO(clear)
	struct daemon daemon = { .config_path = config_path, .store.path = state_folder };

	TRY(start(&daemon, config));

	int r = sd_event_loop(daemon.event);
	if (r > 0)
		return log_errno(-ECONNRESET, "lost the system bus");
	return r < 0 ? log_errno(r, "the event loop failed") : 0;
}
