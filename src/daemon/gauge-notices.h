/* A battery's notices: what the user should know or mend, for the log and the Notices property. */
#pragma once

#include "daemon/gauge.h"

/*
 * Sets the notice to whole sentences if `active`, and otherwise clears it. It is logged when it
 * appears, but not when its text changes. Any change is signalled, so call this as often as suits.
 */
void gauge_set_notice(struct gauge *gauge, enum notice notice, bool active, const char *format, ...)
	PRINTF_LIKE(4, 5);

/* Sets the notices that follow from the settings. They are logged anew for each load of the file.
 */
void gauge_notice_settings(struct gauge *gauge);

/* Sets the notices that follow from the last reading. */
void gauge_notice_charge(struct gauge *gauge);
