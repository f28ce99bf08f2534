/* UPower's GetStatistics: how long each percent lasts, compared with the others. */
#pragma once

#include "battery/history.h"

#define STATISTICS_COUNT 101

struct statistic {
	double value;	 /* (mean time for this percent - overall mean) / overall mean */
	double accuracy; /* 20 for each time that it was measured */
};

/* Returns -EINVAL unless the type is "charging" or "discharging". No data gives zeros. */
int statistics_query(const struct history_source *source, const char *type,
		     struct statistic statistics[STATISTICS_COUNT]);
