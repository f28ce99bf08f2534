/* From the supplies one by one to the machine as a whole. */
#include <systemd/sd-daemon.h>

#include "base/clock.h"
#include "base/log.h"
#include "base/text.h"
#include "battery/composite.h"
#include "daemon/daemon.h"
#include "daemon/gauge-cycle.h"
#include "daemon/kernel-supply.h"
#include "daemon/mains.h"

#define MOST_MAINS_CHANGES 12
#define MAINS_CALM MINUTE

void daemon_publish(struct daemon *daemon, struct upower_device *device, struct supply *supply)
{
	bool tried_before = device->path[0];

	supply_judge(supply, &daemon->policy, device->supply.warning);

	int r = upower_publish(&daemon->upower, device, supply);
	if (r < 0 && !tried_before)
		log_error("cannot publish %s: %s", device->path,
			  r == -EEXIST ? "another supply has that name; rename the section"
				       : strerror(-r));
}

static struct composite add_up(const struct daemon *daemon)
{
	struct composite composite = { 0 };

	LIST_FOREACH (device, daemon->upower.devices)
		composite_add(&composite, &device->supply);
	return composite;
}

static enum mains mains_of(const struct daemon *daemon, const struct composite *composite)
{
	if (composite->mains_online > 0)
		return MAINS_ONLINE;

	LIST_FOREACH (line, daemon->mains_lines)
		if (!upower_device_is_exported(&line->device))
			return MAINS_UNKNOWN;
	return composite->mains_lines > 0 ? MAINS_OFFLINE : MAINS_UNKNOWN;
}

/* Each return of a loose plug or a hiccuping charger would call the critical action off. */
static enum mains unless_flapping(struct daemon *daemon, enum mains mains)
{
	usec_t now = clock_now();

	if (now - daemon->mains_seen.changed_at > MAINS_CALM)
		daemon->mains_seen.changes = 0;
	if (mains != daemon->mains_seen.last) {
		daemon->mains_seen.last = mains;
		daemon->mains_seen.changed_at = now;
		daemon->mains_seen.changes++;
	}
	return daemon->mains_seen.changes > MOST_MAINS_CHANGES ? MAINS_UNKNOWN : mains;
}

static void follow_mains(struct daemon *daemon, enum mains mains)
{
	daemon->mains = mains;
	if (mains == MAINS_ONLINE)
		action_rearm(&daemon->action, 0);
	LIST_FOREACH (gauge, daemon->gauges)
		gauge_follow_mains(gauge);
	LIST_FOREACH (supply, daemon->kernel_supplies)
		kernel_supply_follow_mains(supply);
}

static bool on_battery(const struct daemon *daemon, const struct supply *sum)
{
	if (daemon->mains == MAINS_ONLINE || !sum->present)
		return false;
	if (sum->state == STATE_UNKNOWN)
		return daemon->mains == MAINS_OFFLINE || daemon->upower.properties.OnBattery;
	return sum->state == STATE_DISCHARGING;
}

static void sum_up(struct daemon *daemon, enum cause cause)
{
	daemon_notice_sleep(daemon);

	struct composite composite = add_up(daemon);
	enum mains mains = unless_flapping(daemon, mains_of(daemon, &composite));

	if (mains != daemon->mains) {
		follow_mains(daemon, mains);
		composite = add_up(daemon);
	}

	struct supply sum = composite_describe(&composite);

	if (cause == CAUSE_READING)
		action_observe(&daemon->action, &sum);
	else if (!sum.present)
		action_rearm(&daemon->action, 0);
	else if (cause == CAUSE_FAILED_POLL)
		critical_miss(&daemon->action.critical);

	supply_judge(&sum, &daemon->policy, daemon->upower.display.supply.warning);
	if (action_is_due(&daemon->action))
		sum.warning = WARNING_ACTION;
	upower_device_update(&daemon->upower.display, &sum);
	upower_set_on_battery(&daemon->upower, on_battery(daemon, &sum));
}

void daemon_end_round(struct timer *round)
{
	struct daemon *daemon = CONTAINER_OF(round, struct daemon, round);
	bool was_near = action_is_near(&daemon->action);

	timer_stop(round);
	sum_up(daemon, CAUSE_READING);
	if (!was_near && action_is_near(&daemon->action))
		LIST_FOREACH (gauge, daemon->gauges)
			gauge_keep_vigil(gauge);
}

/* Gauges that are read in one wake-up share one sum, which keeps the work linear. */
void daemon_sum_up(struct daemon *daemon, enum cause cause)
{
	bool several = daemon->gauges && daemon->gauges->next;

	if (cause == CAUSE_READING && several && daemon->phase == PHASE_SERVING) {
		timer_hasten(&daemon->round, 0);
		return;
	}
	if (timer_runs(&daemon->round))
		daemon_end_round(&daemon->round);
	sum_up(daemon, cause);
}

void daemon_notify_status(struct daemon *daemon)
{
	const struct gauge *troubled = NULL;
	unsigned running = 0, count = 0;

	LIST_FOREACH (gauge, daemon->gauges) {
		count++;
		running += gauge->report.status == STATUS_RUNNING;
		if (!troubled && gauge->report.detail[0])
			troubled = gauge;
	}

	if (count == 0)
		sd_notifyf(false, "STATUS=No battery is configured in %s", daemon->config_path);
	else if (troubled)
		sd_notifyf(false, "STATUS=%u of %u gauges running; %s: %s", running, count,
			   troubled->config.name, troubled->report.detail);
	else
		sd_notifyf(false, "STATUS=%u of %u gauges running", running, count);
}
