/* Which way the charge is going, with enough hysteresis to ignore a gauge's jitter. */
#pragma once

#include "base/units.h"

/* A rise that stops for this long is over. A fall lasts until there is a rise. */
#define TREND_STALL (10 * MINUTE)

enum direction {
	FALLING = -1,
	FLAT,
	RISING,
};

struct trend {
	enum direction direction;
	int32_t highest_ppm, lowest_ppm;
	usec_t since; /* the last move */
};

void trend_restart(struct trend *trend, int32_t charge_ppm, usec_t now);

/* `rise_ppm` is how much of a rise it takes to turn the trend. */
void trend_follow(struct trend *trend, int32_t charge_ppm, int32_t rise_ppm, usec_t now);
