#include "daemon/kernel-supply.h"

#include <errno.h>

#include "base/clock.h"
#include "base/log.h"
#include "base/text.h"
#include "daemon/daemon.h"
#include "daemon/sysfs-supply.h"

#define SYSTEM_INTERVAL (30 * SECOND)
#define SLOW_INTERVAL (2 * MINUTE) /* reading a peripheral may wake its radio */
#define ALERT_INTERVAL (2 * SECOND)
#define SETTLING_TIME (5 * SECOND)

static bool is_system_battery(const struct kernel_supply *supply)
{
	return supply->identity.kind == KIND_BATTERY && supply->identity.powers_system;
}

/* A gauge's kernel driver that knows no charger says "Unknown" for ever, and must still warn. */
static enum charge_state state_from_mains(const struct supply *reading, enum mains mains)
{
	if (mains != MAINS_ONLINE)
		return STATE_DISCHARGING;
	return reading->charge_ppm >= NEARLY_FULL_PPM ? STATE_FULL : STATE_CHARGING;
}

/* The kernel's rate if it gives one, else the slope of the charge. */
static void estimate(struct estimator *estimator, struct supply *reading, usec_t now)
{
	enum direction direction = reading->state == STATE_DISCHARGING ? FALLING
				   : reading->state == STATE_CHARGING  ? RISING
								       : FLAT;
	int64_t full_uwh = reading->energy_full_uwh;

	if (direction != estimator->direction)
		estimator_restart(estimator, direction, reading->charge_ppm, now);
	estimator_update(estimator, reading->charge_ppm, UNSET, now);

	int32_t rate = estimator->rate;

	if (reading->rate_uw && full_uwh)
		rate = MIN(reading->rate_uw * FULL_PPM / full_uwh, INT32_MAX);
	else if (!reading->rate_uw) /* in two steps, since the product may not fit */
		reading->rate_uw = divide_rounded(full_uwh, MILLI) * rate / (FULL_PPM / MILLI);

	if (direction == FALLING)
		reading->time_to_empty_s = estimate_time_to_empty(reading->charge_ppm, rate);
	if (direction == RISING) /* with no taper, since the chemistry may be any */
		reading->time_to_full_s = estimate_time_to_full(reading->charge_ppm, rate, rate);
}

/* The history follows the battery, which may have been swapped for another. */
static void record(struct kernel_supply *supply, const struct supply *reading, usec_t now)
{
	struct history_store *history = &supply->keeper.history;
	struct store_key key = store_key_of_supply(reading);

	if (!text_equal(key.text, history->slots.key.text)) {
		history_flush(history);
		history_open(history, &supply->daemon->store, key, now);
	}
	keeper_record(&supply->keeper, reading, now);
}

static void publish(struct kernel_supply *supply, struct supply *reading, enum cause cause)
{
	if (reading->has_history)
		record(supply, reading, supply->polled_at);
	daemon_publish(supply->daemon, &supply->device, reading);
	daemon_sum_up(supply->daemon, is_system_battery(supply) ? cause : CAUSE_OTHER);
}

static void accept_reading(struct kernel_supply *supply, struct supply *reading)
{
	supply->failures = 0;
	reading->updated_s = clock_wall_s();
	peripheral_describe(&supply->peripheral, reading);

	if (is_system_battery(supply)) {
		if (reading->present && reading->state == STATE_UNKNOWN)
			reading->state = state_from_mains(reading, supply->daemon->mains);
		estimate(&supply->estimator, reading, supply->polled_at);
	}
	publish(supply, reading, CAUSE_READING);
}

/* As with a gauge, the last values stay, and after a few failures the state is unknown. */
static void note_failure(struct kernel_supply *supply)
{
	struct supply last = supply->device.supply;
	bool lost = ++supply->failures == FAILURES_TO_LOSE;

	if (lost)
		log_at(supply->identity.powers_system ? LOG_WARNING : LOG_DEBUG,
		       SYSFS_SUPPLIES "/%s gives no reading; see the kernel's log for its driver",
		       supply->identity.name);
	if (!upower_device_is_exported(&supply->device))
		return;

	if (lost && last.kind == KIND_LINE_POWER) {
		upower_withdraw(&supply->daemon->upower, &supply->device);
		daemon_sum_up(supply->daemon, CAUSE_OTHER);
		return;
	}
	if (lost)
		last.state = STATE_UNKNOWN;
	publish(supply, &last, lost ? CAUSE_OTHER : CAUSE_FAILED_POLL);
}

static void schedule(struct kernel_supply *supply)
{
	bool is_live = is_system_battery(supply) && supply->device.supply.present &&
		       supply->failures < FAILURES_TO_LOSE;

	if (supply->identity.kind == KIND_LINE_POWER && !supply->failures)
		timer_stop(&supply->timer); /* the kernel tells of each change */
	else if (!is_live)
		timer_start(&supply->timer, SLOW_INTERVAL);
	else if (supply->polled_at < supply->settled_at || action_is_near(&supply->daemon->action))
		timer_start(&supply->timer, ALERT_INTERVAL);
	else
		timer_start(&supply->timer, SYSTEM_INTERVAL);
}

void kernel_supply_poll(struct kernel_supply *supply)
{
	struct supply reading = supply->identity;

	supply->polled_at = clock_now();
	if (sysfs_supply_read(&reading) < 0)
		note_failure(supply);
	else
		accept_reading(supply, &reading);
	schedule(supply);
}

void kernel_supply_refresh(struct kernel_supply *supply)
{
	usec_t wait = supply->polled_at + REFRESH_LIMIT - clock_now();

	if (wait > 0)
		timer_hasten(&supply->timer, wait);
	else
		kernel_supply_poll(supply);
}

void kernel_supply_follow_mains(struct kernel_supply *supply)
{
	if (!is_system_battery(supply))
		return;

	supply->settled_at = clock_now() + SETTLING_TIME;
	timer_hasten(&supply->timer, 0);
}

static void identify_peripheral(struct kernel_supply *supply)
{
	if (!supply->identity.powers_system)
		peripheral_identify(&supply->peripheral, supply->identity.name);
}

void kernel_supply_follow_inputs(struct kernel_supply *supply)
{
	enum supply_kind before = supply->peripheral.kind;

	identify_peripheral(supply);
	if (supply->peripheral.kind != before)
		kernel_supply_refresh(supply);
}

void kernel_supply_suspend(struct kernel_supply *supply)
{
	history_flush(&supply->keeper.history);
	history_note_gap(&supply->keeper.history);
	estimator_restart(&supply->estimator, FLAT, 0, clock_now());
}

static void on_time(struct timer *timer)
{
	kernel_supply_poll(CONTAINER_OF(timer, struct kernel_supply, timer));
}

static void on_refresh(struct upower_device *device)
{
	kernel_supply_refresh(CONTAINER_OF(device, struct kernel_supply, device));
}

static struct history_source on_history(struct upower_device *device)
{
	return history_source(&CONTAINER_OF(device, struct kernel_supply, device)->keeper.history,
			      (struct instant){ clock_now(), clock_wall_s() });
}

int kernel_supply_new(struct daemon *daemon, const char *name, struct kernel_supply **ret)
{
	static const struct upower_device_hooks hooks = { on_refresh, on_history };
	AUTO_FREE struct kernel_supply *supply = calloc(1, sizeof(*supply));
	if (!supply)
		return -ENOMEM;
	if (!sysfs_supply_identify(name, &supply->identity))
		return -ENODEV;

	supply->daemon = daemon;
	supply->device.hooks = &hooks;
	supply->estimator.step_ppm = PERCENT;
	identify_peripheral(supply);
	TRY(timer_init(&supply->timer, daemon->event, on_time));
	*ret = TAKE_POINTER(supply);
	return 0;
}

void kernel_supply_free(struct kernel_supply *supply)
{
	history_flush(&supply->keeper.history);
	upower_withdraw(&supply->daemon->upower, &supply->device);
	timer_close(&supply->timer);
	free(supply);
}
