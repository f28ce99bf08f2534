/* What clients may ask of a gauge through its two bus objects. */
#pragma once

#include "daemon/gauge.h"

extern const struct upower_device_hooks gauge_device_hooks;
extern const struct gauger_battery_hooks gauge_object_hooks;
