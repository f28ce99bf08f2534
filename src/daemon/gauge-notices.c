#include "daemon/gauge-notices.h"

#include "base/log.h"
#include "base/text.h"
#include "chips/charge-voltage.h"

void gauge_set_notice(struct gauge *gauge, enum notice notice, bool active, const char *format, ...)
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
	gauge_set_notice(gauge, NOTICE_CHARGE_VOLTAGE, active, "%s", warning);
}
