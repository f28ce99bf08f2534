/* Which way the charge is going, with enough hysteresis to ignore a gauge's jitter. */
#pragma once

#include <stdbool.h>

#include "base/units.h"

/* How far a gauge's charge may waver while the battery's does not. */
#define JITTER_PPM (PERCENT / 2)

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

/* Notices a rise of a few tenths of a point, which the trend takes too long to believe. */
struct rise {
	int32_t ceiling_ppm; /* any charge above it is a rise */
	int32_t lowest_ppm, jitter_ppm;
	bool rose; /* since the lowest charge */
	usec_t rising_until;
};

void rise_begin(struct rise *rise, int32_t charge_ppm);

/* Returns whether the charge has risen in the last two minutes, and not fallen again since. */
bool rise_follow(struct rise *rise, int32_t charge_ppm, usec_t now);
