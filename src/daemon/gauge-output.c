#include "daemon/gauge-output.h"

#include <inttypes.h>

#include "base/clock.h"
#include "base/log.h"
#include "base/text.h"
#include "battery/describe.h"
#include "daemon/gauge-notices.h"

static void publish(struct gauge *gauge, struct supply *supply, enum cause cause)
{
	daemon_publish(gauge->daemon, &gauge->device, supply);
	daemon_sum_up(gauge->daemon, cause);
}

static void publish_battery(struct gauge *gauge, int64_t updated_s, enum cause cause)
{
	struct supply supply = battery_describe(&gauge->battery);

	supply.updated_s = updated_s;
	if (gauge->chip->pack_id)
		TEXT_SET(supply.serial, "%016" PRIX64, gauge->chip->pack_id);
	publish(gauge, &supply, cause);
	keeper_record(&gauge->keeper, &supply, clock_now());
}

void gauge_publish_reading(struct gauge *gauge)
{
	publish_battery(gauge, clock_wall_s(), CAUSE_READING);
}

void gauge_publish_state(struct gauge *gauge)
{
	publish_battery(gauge, gauge->device.supply.updated_s, CAUSE_OTHER);
}

void gauge_publish_failure(struct gauge *gauge, bool lost)
{
	struct supply supply = gauge->device.supply;

	if (!upower_device_is_exported(&gauge->device))
		return;

	/* Its values are old, and may be another pack's, so they stay out of the history. */
	if (!lost) {
		publish(gauge, &supply, CAUSE_FAILED_POLL);
		return;
	}
	supply.state = STATE_UNKNOWN;
	supply.calibrating = supply.recovering = false;
	publish(gauge, &supply, CAUSE_OTHER);
	keeper_record(&gauge->keeper, &supply, clock_now());
}

static void set_percentage(struct details *details, const char *name, int32_t charge_ppm)
{
	details_set(details, name, DETAIL_MICRO, (int64_t)charge_ppm * (UNIT / PERCENT));
}

static void set_if_known(struct details *details, const char *name, enum detail_type type,
			 int64_t number)
{
	if (number)
		details_set(details, name, type, number);
	else
		details_remove(details, name);
}

static void report_lessons(struct gauge *gauge)
{
	const struct battery *battery = &gauge->battery;
	const struct lessons *lessons = &battery->usable.lessons;
	struct details *details = &gauge->chip->details;
	int64_t share_ppm = charge_maps_capacity_ppm(&lessons->maps);
	int32_t empty_ppm = lessons->maps.count ? lessons->maps.maps[0].gauge_ppm[0] : 0;

	if (!battery_has_reading(battery))
		return;
	set_percentage(details, "GaugeCharge", battery->last.value[FIELD_CHARGE]);
	set_percentage(details, "StrandedCharge", MAX(empty_ppm, 0));
	set_if_known(details, "LearnedLoads", DETAIL_INTEGER, lessons->maps.count);
	set_if_known(details, "LearnedCapacity", DETAIL_MICRO,
		     battery_gauge_capacity_uah(battery) * share_ppm / FULL_PPM);
	set_if_known(details, "LearnedCutoffVoltage", DETAIL_MICRO, lessons->cutoff.learned_uv);
	set_if_known(details, "LearnedSafeVoltage", DETAIL_MICRO, lessons->cutoff.safe_uv);
	set_if_known(details, "LearnedConstantPower", DETAIL_FLAG,
		     battery->estimator.constant_power);
}

void gauge_report(struct gauge *gauge)
{
	struct gauge_report *report = &gauge->report;
	uint32_t raised = gauge->battery.alarms.active & ~report->alarms;

	report->device_path = upower_device_is_exported(&gauge->device) ? gauge->device.path : NULL;
	report->current_ua = battery_current_ua(&gauge->battery);
	report->current_is_measured = reading_has(&gauge->battery.last, FIELD_CURRENT);
	report->alarms = gauge->battery.alarms.active;
	report_lessons(gauge);
	gauger_battery_update(&gauge->object, gauge->chip, report);
	gauge_notice_charge(gauge);

	for (enum alarm alarm = 0; alarm < ALARM_COUNT; alarm++)
		if (raised & BIT(alarm))
			log_at(gauge->logged_alarms & BIT(alarm) ? LOG_DEBUG : LOG_WARNING,
			       "%s: alarm %s", gauge->config.name, alarm_name(alarm));

	/* A bursty load can raise the same alarm all day. */
	gauge->logged_alarms |= raised;
	if (gauge->battery.tracker.state == STATE_FULL)
		gauge->logged_alarms = report->alarms;
}

void gauge_set_status(struct gauge *gauge, enum gauge_status status, int cause)
{
	struct gauge_report *report = &gauge->report;
	bool is_news = status != report->status || cause != gauge->logged_cause;

	report->status = status;
	gauge->logged_cause = cause;
	TEXT_SET(report->detail, "%s", status == STATUS_RUNNING ? "" : gauge->chip->problem);
	gauge_report(gauge);
	if (!is_news)
		return;

	if (status == STATUS_RUNNING)
		log_info("%s: running: %s at 0x%02X on %s", gauge->config.name,
			 chip_type_name(gauge->config.chip), gauge->chip->device.address,
			 gauge->chip->device.path);
	else
		log_error("%s: %s: %s", gauge->config.name, gauge_status_name(status),
			  report->detail);
	daemon_notify_status(gauge->daemon);
}

static int store_state(struct gauge *gauge)
{
	if (gauge->chip->pack_unknown)
		return 0;

	int r = keeper_save(&gauge->keeper, &gauge->battery, clock_now());

	gauge->chip->counters[COUNTER_SAVES] += r > 0;
	return r;
}

int gauge_store(struct gauge *gauge)
{
	int r = store_state(gauge);
	int history_result = history_flush(&gauge->keeper.history);

	return r < 0 ? r : history_result;
}

void gauge_store_if_due(struct gauge *gauge)
{
	if (keeper_save_is_due(&gauge->keeper, &gauge->battery, clock_now()))
		store_state(gauge);
}

void gauge_select_battery(struct gauge *gauge)
{
	struct store_key key = store_key_of_battery(&gauge->config, gauge->chip->pack_id);

	key.anonymous |= gauge->chip->pack_unknown;
	keeper_select(&gauge->keeper, &gauge->daemon->store, key, &gauge->battery);
	if (key.anonymous)
		gauge->keeper.learned = (struct learned){ 0 };
	gauge->chip->learned = gauge->keeper.learned;
}
