#include "daemon/gauge-outcome.h"

#include "base/clock.h"
#include "base/log.h"
#include "daemon/gauge-output.h"

#define MAX_RESTARTS 3
#define MAX_DOUBTS 4
#define JUMP_CONFIRMATION SECOND

void gauge_detach(struct gauge *gauge)
{
	runner_cancel(&gauge->runner);
	gauge->link = LINK_NONE;
	gauge->reread_in = 0;
	gauge->doubts = 0;
}

static enum gauge_status status_after(const struct gauge *gauge, int error)
{
	if (error == CHIP_NEEDS_PROFILE)
		return STATUS_NEEDS_PROFILE;
	if (error == CHIP_FAULT)
		return STATUS_FAULT;

	bool has_answered = gauge->link != LINK_NONE || error == -EBADMSG ||
			    upower_device_is_exported(&gauge->device);

	return has_answered ? STATUS_SILENT : STATUS_ABSENT;
}

/* A battery that is being shown is given a few polls before it is called lost. */
static void count_failure(struct gauge *gauge, enum gauge_status status, int cause)
{
	bool lost = ++gauge->failures >= FAILURES_TO_LOSE || status == STATUS_NEEDS_PROFILE;

	log_debug("%s: %s", gauge->config.name, gauge->chip->problem);
	gauge->chip->counters[COUNTER_FAILED_POLLS]++;
	gauge->reread_in = 0;
	gauge->doubts = 0;

	if (lost) {
		battery_lose(&gauge->battery);
		history_note_gap(&gauge->keeper.history);
	}
	gauge_publish_failure(gauge, lost);
	if (lost || gauge->report.status != STATUS_RUNNING)
		gauge_set_status(gauge, status, cause);
	gauger_battery_reply(&gauge->object, gauge->chip->problem);
}

void gauge_handle_missing_bus(struct gauge *gauge, int error)
{
	count_failure(gauge, error == -ENOENT ? STATUS_ABSENT : STATUS_FAULT, error);
}

static void fail(struct gauge *gauge, int error)
{
	enum link link = gauge->link;

	count_failure(gauge, status_after(gauge, error), 0);
	if (link == LINK_ATTACHED && gauge->failures < FAILURES_TO_LOSE)
		return;

	/* A chip that identified stays ours, and its registers can be dumped. */
	gauge_detach(gauge);
	gauge->link = MIN(link, LINK_IDENTIFIED);
	if (link == LINK_NONE)
		chip_close(gauge->chip);
}

static void start_again(struct gauge *gauge, enum operation operation)
{
	if (operation == OPERATION_RECALIBRATE ||
	    gauge->runner.pending & BIT(OPERATION_RECALIBRATE))
		gauger_battery_reply(&gauge->object,
				     "the chip had to be set up again meanwhile; try again");
	gauge_detach(gauge);
	if (++gauge->restarts <= MAX_RESTARTS) {
		runner_add(&gauge->runner, BIT(OPERATION_IDENTIFY));
		return;
	}

	gauge->link = LINK_IDENTIFIED;
	fail(gauge, chip_fault(gauge->chip, "the chip keeps losing its settings; check its supply, "
					    "and that nothing else drives it"));
}

static void after_identify(struct gauge *gauge)
{
	uint64_t pack_id = gauge->chip->pack_id;

	if (gauge->pack_to_forget && pack_id && pack_id != gauge->pack_to_forget)
		gauge->must_forget = false;
	gauge->link = LINK_IDENTIFIED;
	gauge->runner.pending &= ~BIT(OPERATION_ACKNOWLEDGE); /* of a reading from before */
	gauge_select_battery(gauge);
	runner_add(&gauge->runner, BIT(OPERATION_START));
}

static void after_reset(struct gauge *gauge)
{
	/* At the very first start, a fresh chip is no news. */
	bool knew_battery =
		gauge->keeper.learned.voltage_uv || upower_device_is_exported(&gauge->device);

	gauge->chip->was_reset = false;
	gauge->chip->host.charged_since_reset = false;
	cutoff_note_gauge_reset(&gauge->battery.usable.lessons.cutoff);
	battery_note_gap(&gauge->battery);
	usable_restart(&gauge->battery.usable);
	gauge->battery.counted_down_ppm = UNSET;
	if (keeper_is_anonymous(&gauge->keeper))
		battery_forget(&gauge->battery);
	if (!knew_battery)
		return;

	log_at(gauge->logged_alarms & BIT(ALARM_CHIP_RESET) ? LOG_DEBUG : LOG_WARNING,
	       "%s: the chip was reset, and has been set up again", gauge->config.name);
	gauge->logged_alarms |= BIT(ALARM_CHIP_RESET);
	gauge->chip->counters[COUNTER_RESETS]++;
	gauge->reset_alarm = BIT(ALARM_CHIP_RESET);
	gauge->must_store = true;
}

static void after_start(struct gauge *gauge)
{
	gauge->link = LINK_ATTACHED;
	if (gauge->chip->was_reset)
		after_reset(gauge);
	runner_add(&gauge->runner, BIT(OPERATION_SAVE) | BIT(OPERATION_READ) |
					   (gauge->must_forget ? BIT(OPERATION_FORGET) : 0) |
					   (gauge->asleep ? BIT(OPERATION_SUSPEND) : 0));
}

static void accept_reading(struct gauge *gauge)
{
	struct chip *chip = gauge->chip;
	struct battery *battery = &gauge->battery;

	if (battery->last.alarms & BIT(ALARM_BATTERY_SWAPPED) &&
	    keeper_is_anonymous(&gauge->keeper))
		battery_forget_life(battery);

	chip->learned.charge_ppm = battery->last.value[FIELD_CHARGE];
	chip->learned.voltage_uv = battery->last.value[FIELD_VOLTAGE];
	chip->host.charged_since_reset |= battery->tracker.state == STATE_CHARGING;
	gauge->keeper.learned = chip->learned;
	gauge->reset_alarm = 0;
	gauge->doubts = 0;

	gauge_publish_reading(gauge);
	runner_add(&gauge->runner, BIT(OPERATION_ACKNOWLEDGE));
}

/* A gauge that slept through a charge or a discharge is no running gauge, so it may be reseeded. */
static bool reseed_if_stale(struct gauge *gauge)
{
	struct chip *chip = gauge->chip;
	bool was_stopped = chip->was_stopped && !chip->was_reseeded;

	chip->was_stopped = false;
	if (!was_stopped || !battery_charge_is_stale(&gauge->battery, &chip->reading))
		return false;

	log_info("%s: the gauge was asleep, and its %d %% does not suit %d mV; it estimates the "
		 "charge afresh",
		 gauge->config.name, chip->reading.value[FIELD_CHARGE] / PERCENT,
		 chip->reading.value[FIELD_VOLTAGE] / MILLI);
	chip->recalibration = RECALIBRATE_NOW;
	runner_add(&gauge->runner, BIT(OPERATION_RECALIBRATE) | BIT(OPERATION_READ));
	return true;
}

static void after_read(struct gauge *gauge)
{
	struct reading *reading = &gauge->chip->reading;

	daemon_notice_sleep(gauge->daemon);
	reading->alarms |= gauge->reset_alarm;
	gauge->chip->counters[COUNTER_POLLS]++;
	gauge->reread_in = 0;
	if (reseed_if_stale(gauge))
		return;
	if (gauge->chip->was_reseeded)
		battery_note_reseed(&gauge->battery, clock_now());
	gauge->chip->was_reseeded = false;

	enum verdict verdict =
		battery_offer(&gauge->battery, reading, gauge->daemon->mains, clock_now());
	if (verdict == READING_ACCEPTED) {
		accept_reading(gauge);
		return;
	}

	gauge->chip->learned = gauge->keeper.learned;
	if (verdict != READING_IMPLAUSIBLE && ++gauge->doubts <= MAX_DOUBTS) {
		gauge->reread_in = verdict == READING_JUMPED ? JUMP_CONFIRMATION : 1;
		return;
	}

	gauge->chip->counters[COUNTER_DROPPED_READINGS]++;
	fail(gauge, chip_fault(gauge->chip,
			       "the chip's readings are %s (%d %% at %d mV); check the battery's "
			       "connection and the bus wiring",
			       verdict == READING_IMPLAUSIBLE ? "impossible" : "erratic",
			       reading->value[FIELD_CHARGE] / PERCENT,
			       reading->value[FIELD_VOLTAGE] / MILLI));
}

/* Readings that flow are worth having even from a chip whose alarms cannot be set. */
static void after_acknowledge(struct gauge *gauge, int result)
{
	gauge->failures = 0;
	gauge->restarts = 0;
	gauge->failed_acknowledges = result < 0 ? gauge->failed_acknowledges + 1 : 0;
	gauge_set_status(
		gauge,
		gauge->failed_acknowledges < FAILURES_TO_LOSE ? STATUS_RUNNING : STATUS_FAULT, 0);
}

/* The user hears of a failure; if the chip is in trouble, the poll that follows will tell. */
static void after_request(struct gauge *gauge, enum operation operation, int result)
{
	if (result < 0 && operation == OPERATION_FORGET && !gauge->object.call)
		log_warning("%s: the chip has not forgotten the old battery: %s",
			    gauge->config.name, gauge->chip->problem);
	if (result < 0 && (operation == gauge->requested || operation == OPERATION_FORGET))
		gauger_battery_reply(&gauge->object, gauge->chip->problem);
	if (operation == OPERATION_FORGET)
		gauge->must_forget = false;
	if (operation == OPERATION_SAVE && result == 0)
		gauge->surveyed_at = clock_now();
	if (operation == OPERATION_RECALIBRATE && result == 0)
		battery_expect_correction(&gauge->battery);
}

void gauge_handle_outcome(struct gauge *gauge, enum operation operation, int result)
{
	if (operation != OPERATION_READ)
		gauge->keeper.learned = gauge->chip->learned;
	else if (result < 0)
		gauge->chip->learned = gauge->keeper.learned;

	if (result == CHIP_START_AGAIN)
		start_again(gauge, operation);
	else if (operation == OPERATION_ACKNOWLEDGE)
		after_acknowledge(gauge, result);
	else if (operation > OPERATION_ACKNOWLEDGE)
		after_request(gauge, operation, result);
	else if (result < 0)
		fail(gauge, result);
	else if (operation == OPERATION_IDENTIFY)
		after_identify(gauge);
	else if (operation == OPERATION_START)
		after_start(gauge);
	else
		after_read(gauge);
}
