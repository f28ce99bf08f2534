/* UPower's GetHistory. */
#pragma once

#include "battery/history.h"

/* The value is in UPower's unit: %, W, V or s. A negative errno ends the query. */
typedef int (*history_callback)(uint32_t time_s, double value, enum charge_state state,
				void *context);

/*
 * Reports the points of the last `timespan_s`, newest first; or with a timespan of 0 all of them,
 * oldest first. More points than `resolution` are averaged down to about that many, unless it is 0.
 * Returns -EINVAL for an unknown type, and -ENODATA if there is no sample at all.
 */
int history_query(const struct history_source *source, const char *type, uint32_t timespan_s,
		  uint32_t resolution, history_callback report, void *context);
