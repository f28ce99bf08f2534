/*
 * What a gauge's charge has meant on this battery: maps from it to the usable charge, each learned
 * from a discharge that ran to the end at one load and temperature.
 */
#pragma once

#include <stdbool.h>

#include "battery/charge-trace.h"

#define MAP_POINTS 21 /* one for every 5 % of usable charge */
#define MAP_RESOLUTION_PPM (PERCENT / 10)
#define MAX_MAPS 4

/* Under this, a gauge that goes by voltage is in the knee of its curve, and says little. */
#define GAUGE_BOTTOM_PPM (5 * PERCENT)

struct charge_map {
	/* The gauge's charge at a usable 0, 5 ... 100 %. It is negative where a counter ran out. */
	int32_t gauge_ppm[MAP_POINTS];
	int32_t rate;		/* of the usable charge in ppm per hour, or 0 for any load */
	int32_t temperature_dc; /* the lowest of its discharge, or UNSET */
	bool counted;		/* its gauge measured the current, so the map gives the capacity */
};

struct charge_maps {
	unsigned count;
	struct charge_map maps[MAX_MAPS]; /* the last one taught comes first */
};

/* Returns a straight map for any load, whose gauge reads `empty_ppm` when nothing is left. */
struct charge_map charge_map_straight(int32_t empty_ppm);

bool charge_map_equal(const struct charge_map *a, const struct charge_map *b);
int32_t charge_map_usable_ppm(const struct charge_map *map, int32_t gauge_ppm);

/* Returns the mean rate of the usable charge through a trace, in ppm per hour. */
int32_t charge_map_rate(const struct charge_map *map, const struct charge_trace *trace);

/* Returns the map whose load and temperature are nearest the trace's, or NULL if none suits. */
const struct charge_map *charge_maps_choose(const struct charge_maps *maps,
					    const struct charge_trace *trace);

/* Learns from a discharge that ended with `left_ppm` usable, if enough of it was seen. */
void charge_maps_teach(struct charge_maps *maps, const struct charge_trace *trace, int32_t left_ppm,
		       bool counted);

/* Learns from a discharge of which only the end is known: the board died at this charge. */
void charge_maps_note_death(struct charge_maps *maps, int32_t gauge_ppm, bool counted);

/* Returns the share of the gauge's capacity that the battery last gave when it was warm, or 0. */
int32_t charge_maps_capacity_ppm(const struct charge_maps *maps);
