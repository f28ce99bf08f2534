#include "daemon/gauge-requests.h"

#include "base/clock.h"
#include "base/log.h"
#include "daemon/gauge-cycle.h"
#include "daemon/gauge-output.h"

static void on_refresh(struct upower_device *device)
{
	gauge_refresh(CONTAINER_OF(device, struct gauge, device));
}

static struct history_source on_history(struct upower_device *device)
{
	struct gauge *gauge = CONTAINER_OF(device, struct gauge, device);

	return history_source(&gauge->keeper.history,
			      (struct instant){ clock_now(), clock_wall_s() });
}

const struct upower_device_hooks gauge_device_hooks = { on_refresh, on_history };

static int not_running(const struct gauge *gauge, sd_bus_error *error)
{
	const char *detail = gauge->report.detail;

	return sd_bus_error_setf(
		error, GAUGER_ERROR_NOT_RUNNING, "%s is not running: %s", gauge->config.name,
		detail[0] ? detail : "its chip is being set up; try again in a moment");
}

static int disk_error(sd_bus_error *error, const struct gauge *gauge, int result)
{
	return sd_bus_error_setf(error, GAUGER_ERROR_FAILED, "cannot write to %s: %s; see the log",
				 gauge->daemon->store.path, strerror(-result));
}

/* The chip's part waits until the chip is there. */
static int forget(struct gauge *gauge, sd_bus_error *error)
{
	int r = keeper_forget(&gauge->keeper, &gauge->battery);

	log_info("%s: forgetting what was learned of the battery", gauge->config.name);
	gauge->chip->learned = gauge->keeper.learned;
	gauge->must_forget = true;
	gauge->pack_to_forget = gauge->chip->pack_id;
	return r < 0 ? disk_error(error, gauge, r) : 0;
}

static int on_request(struct gauger_battery *object, enum operation operation, sd_bus_error *error)
{
	struct gauge *gauge = CONTAINER_OF(object, struct gauge, object);
	bool running = gauge_is_at_work(gauge);

	if (operation == OPERATION_RECALIBRATE && !chip_supports(gauge->chip, operation))
		return sd_bus_error_setf(error, GAUGER_ERROR_NOT_SUPPORTED,
					 "the %s cannot be recalibrated",
					 chip_type_name(gauge->config.chip));
	if (operation == OPERATION_RECALIBRATE && !running)
		return not_running(gauge, error);
	if (operation == OPERATION_FORGET)
		TRY(forget(gauge, error));

	if (running) {
		gauge->requested = operation;
		gauge->must_store = operation != OPERATION_FORGET;
		runner_add(&gauge->runner, BIT(operation) | BIT(OPERATION_READ));
		return 0;
	}

	int r = gauge_store(gauge);
	if (r < 0)
		return disk_error(error, gauge, r);
	gauger_battery_reply(object, NULL);
	return 0;
}

static int check_readable(struct gauger_battery *object, sd_bus_error *error)
{
	const struct gauge *gauge = CONTAINER_OF(object, struct gauge, object);

	return gauge->link == LINK_NONE ? not_running(gauge, error) : 0;
}

static int on_change_lessons(struct gauger_battery *object, enum lesson_request request,
			     sd_bus_error *error)
{
	struct gauge *gauge = CONTAINER_OF(object, struct gauge, object);
	struct cutoff *cutoff = &gauge->battery.usable.lessons.cutoff;

	if (request == LESSONS_CALIBRATE && !gauge_is_at_work(gauge))
		return not_running(gauge, error);
	if (request == LESSONS_CALIBRATE && keeper_is_anonymous(&gauge->keeper))
		return sd_bus_error_setf(
			error, GAUGER_ERROR_NOT_SUPPORTED,
			"%s is removable and has no ID, so nothing that is measured "
			"can be kept for it; set cutoff_voltage instead",
			gauge->config.name);

	if (request == LESSONS_FORGET)
		battery_forget_lessons(&gauge->battery);
	cutoff->calibrating = request == LESSONS_CALIBRATE;

	/* Without a disk, the board would lose power and nothing would be learned. */
	int r = gauge_store(gauge);

	cutoff->calibrating &= r >= 0;
	gauge_report(gauge);
	gauge_poll(gauge);
	return r < 0 ? disk_error(error, gauge, r) : 0;
}

const struct gauger_battery_hooks gauge_object_hooks = { on_request, check_readable,
							 on_change_lessons };
