/* A battery's notices: what the user should know or mend, for the log and the Notices property. */
#pragma once

#include "daemon/gauge.h"

/* Sets the notices that follow from the settings. They are logged anew for each load of the file.
 */
void gauge_notice_settings(struct gauge *gauge);

/* Sets the notices that follow from the last reading. */
void gauge_notice_charge(struct gauge *gauge);
