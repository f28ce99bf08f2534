#include "daemon/gauge-notices.h"

#include "base/log.h"
#include "base/text.h"
#include "chips/charge-voltage.h"

/*
 * Sets the notice to whole sentences if `active`, and otherwise clears it. It is logged when it
 * appears, but not when its text changes. Any change is signalled, so call this as often as suits.
 */
PRINTF_LIKE(4, 5)
static void set_notice(struct gauge *gauge, enum notice notice, bool active, const char *format,
		       ...)
{
	char *held = gauge->report.notices[notice];
	char text[NOTICE_SIZE] = "";

	if (active) {
		va_list arguments;

		va_start(arguments, format);
		text_setv(text, sizeof(text), format, arguments);
		va_end(arguments);
	}
	if (text_equal(text, held))
		return;

	if (!held[0])
		log_warning("%s: %s", gauge->config.name, text);
	text_set(held, NOTICE_SIZE, "%s", text);
	gauger_battery_update(&gauge->object, gauge->chip, &gauge->report);
}

void gauge_notice_settings(struct gauge *gauge)
{
	char warning[PROBLEM_SIZE];
	bool active = charge_voltage_warning(&gauge->config, warning);

	/* Dropping the old text unannounced has the notice logged again, and signals no gap. */
	if (active)
		gauge->report.notices[NOTICE_CHARGE_VOLTAGE][0] = '\0';
	set_notice(gauge, NOTICE_CHARGE_VOLTAGE, active, "%s", warning);
}

static void notice_gauge_low(struct gauge *gauge)
{
	const struct usable *usable = &gauge->battery.usable;

	if (usable->contradicted)
		set_notice(
			gauge, NOTICE_GAUGE_LOW, true,
			"The gauge reads far less than the voltage shows, so gaugerd goes by "
			"the voltage. Let the battery rest, and run: sudo gaugerctl recalibrate %s",
			gauge->config.name);
	else
		set_notice(gauge, NOTICE_GAUGE_LOW,
			   usable->held && usable->gauge_ppm <= gauge->battery.policy->action_ppm,
			   "The gauge reads empty, but the voltage is still above the floor, so "
			   "gaugerd waits for the voltage. It learns the gauge's error from a "
			   "discharge that runs to the critical action.");
}

static void notice_cutoff(struct gauge *gauge)
{
	const struct cutoff *cutoff = &gauge->battery.usable.lessons.cutoff;

	if (cutoff->calibrating)
		set_notice(gauge, NOTICE_CUTOFF, true,
			   "The cut-off voltage is being measured, so the board will lose power "
			   "without shutting down. To stop that, run: sudo gaugerctl calibrate "
			   "--cancel %s",
			   gauge->config.name);
	else
		set_notice(
			gauge, NOTICE_CUTOFF, cutoff->suspected_uv,
			"The board lost power at %d mV. Once the battery has been charged, gaugerd "
			"takes that for its cut-off and shuts down above it. If there was another "
			"cause, run: sudo gaugerctl forget --learned %s",
			cutoff->suspected_uv / MILLI, gauge->config.name);
}

void gauge_notice_charge(struct gauge *gauge)
{
	notice_gauge_low(gauge);
	set_notice(gauge, NOTICE_SETTLING, battery_is_settling(&gauge->battery),
		   "The gauge is settling. It has estimated the charge from the voltage, so under "
		   "load it may read low for up to an hour.");
	notice_cutoff(gauge);
}
