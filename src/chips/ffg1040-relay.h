/* The FFG1040's second I²C port, as its vendor profile describes it. */
#pragma once

#include "chips/driver.h"
#include "chips/ffg3105.h"

struct relay {
	struct transport transport; /* of one 16-bit register at a time */
	struct chip *gauge;
	uint8_t address;
	bool unsettled; /* the last transaction was not seen to end well */
};

void relay_init(struct relay *relay, struct chip *gauge, uint8_t address);

/* After a failure: is the gauge to blame? While it is being started, it need only answer. */
bool relay_gauge_is_down(struct chip *gauge, bool starting);

/* Autonomous polling of an FFG3105. While it runs, the relay must be left alone. */

/* 1 if it runs, 0 if not or if the profile has no [autonomous], or a negative errno. */
int polling_runs(struct chip *gauge);
int polling_start(struct chip *gauge);

/* It goes on until the measurement in progress is over. */
int polling_stop(struct chip *gauge);

/* The latest results; FFG3105_NOT_READY before the first. */
int polling_collect(struct chip *gauge, struct ffg3105_sample *sample);

/* Above this, polling stops. */
int32_t polling_limit_uv(const struct chip *gauge);
