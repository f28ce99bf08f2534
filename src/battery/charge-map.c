#include "battery/charge-map.h"

#include <stdlib.h>
#include <string.h>

#include "base/macros.h"

/* The gauge has to fall this far to show the load, and this far to teach a map. */
#define LOAD_SPAN_PPM (5 * PERCENT)
#define LESSON_SPAN_PPM (25 * PERCENT)

/* Finding the end is no more exact than this, so a gauge that is as near is left alone. */
#define TOLERANCE_PPM (3 * PERCENT / 2)

/* A cell does not age faster. A discharge that is shorter still had another cause, such as cold. */
#define MOST_LOSS_PPM (10 * PERCENT)

/* Two discharges differ by the ratio of their loads in percent, and by 5 more for each degree. */
#define SAME_CONDITIONS 150
#define PERCENT_PER_DEGREE 5

#define FAR_COLDER_DC (15 * DEGREE)
#define COLD_DC (10 * DEGREE)

static int32_t point_ppm(unsigned point)
{
	return (int32_t)point * (FULL_PPM / (MAP_POINTS - 1));
}

static int32_t between(int32_t from, int32_t to, int64_t part, int64_t whole)
{
	return from + (to - from) * part / whole;
}

static void round_points(struct charge_map *map)
{
	FOREACH (gauge_ppm, map->gauge_ppm) {
		*gauge_ppm = divide_rounded(*gauge_ppm, MAP_RESOLUTION_PPM) * MAP_RESOLUTION_PPM;
		if (gauge_ppm > map->gauge_ppm)
			*gauge_ppm = MAX(*gauge_ppm, gauge_ppm[-1]);
	}
}

struct charge_map charge_map_straight(int32_t empty_ppm)
{
	struct charge_map map = { .temperature_dc = UNSET };

	for (unsigned i = 0; i < MAP_POINTS; i++)
		map.gauge_ppm[i] = between(empty_ppm, FULL_PPM, i, MAP_POINTS - 1);
	round_points(&map);
	return map;
}

bool charge_map_equal(const struct charge_map *a, const struct charge_map *b)
{
	return memcmp(a->gauge_ppm, b->gauge_ppm, sizeof(a->gauge_ppm)) == 0;
}

int32_t charge_map_usable_ppm(const struct charge_map *map, int32_t gauge_ppm)
{
	struct point curve[MAP_POINTS];

	for (unsigned i = 0; i < MAP_POINTS; i++)
		curve[i] = (struct point){ map->gauge_ppm[i], point_ppm(i) };
	return gauge_ppm >= FULL_PPM ? FULL_PPM : interpolate(curve, MAP_POINTS, gauge_ppm);
}

int32_t charge_map_rate(const struct charge_map *map, const struct charge_trace *trace)
{
	int64_t fall_ppm = charge_map_usable_ppm(map, trace->gauge_ppm[0]) -
			   charge_map_usable_ppm(map, trace->latest_ppm);

	return MIN(fall_ppm * 3600 / charge_trace_seconds(trace), INT32_MAX);
}

static int32_t colder_by_dc(const struct charge_map *map, const struct charge_trace *trace)
{
	if (map->temperature_dc == UNSET || trace->coldest_dc == UNSET)
		return 0;
	return trace->coldest_dc - map->temperature_dc;
}

static int64_t difference(const struct charge_map *map, const struct charge_trace *trace)
{
	int64_t ratio_percent = 100;

	if (map->rate && charge_trace_fall_ppm(trace) >= LOAD_SPAN_PPM) {
		int64_t rate = MAX(charge_map_rate(map, trace), 1);

		ratio_percent = 100 * MAX(rate, map->rate) / MIN(rate, map->rate);
	}
	return ratio_percent + abs(colder_by_dc(map, trace)) * PERCENT_PER_DEGREE / DEGREE;
}

const struct charge_map *charge_maps_choose(const struct charge_maps *maps,
					    const struct charge_trace *trace)
{
	const struct charge_map *best = NULL;

	for (const struct charge_map *map = maps->maps; map < maps->maps + maps->count; map++)
		if (colder_by_dc(map, trace) < FAR_COLDER_DC &&
		    (!best || difference(map, trace) < difference(best, trace)))
			best = map;
	return best;
}

/*
 * Returns what the gauge would have read at the end if its scale were straight. A gauge that goes
 * by voltage slows down at its bottom, so there time measures the charge, at the pace just above.
 */
static int32_t straightened_end_ppm(const struct charge_trace *trace, bool counted)
{
	if (counted || trace->latest_ppm >= GAUGE_BOTTOM_PPM)
		return trace->latest_ppm;

	int32_t above_ppm = MIN(trace->gauge_ppm[0], GAUGE_BOTTOM_PPM + LESSON_SPAN_PPM);
	int64_t bottom_s = charge_trace_seconds_until(trace, GAUGE_BOTTOM_PPM);
	int64_t above_s = MAX(bottom_s - charge_trace_seconds_until(trace, above_ppm), 1);
	int64_t under_s = charge_trace_seconds(trace) - bottom_s;

	return GAUGE_BOTTOM_PPM - MIN((above_ppm - GAUGE_BOTTOM_PPM) * under_s / above_s, FULL_PPM);
}

/*
 * At a steady load, time measures the charge, so the trace shows the shape of the gauge's error.
 * But a change of load bends the trace in the same way. A gauge whose curve does not suit the cell
 * is also wrong at the end, so a straight map is bent by no more than twice its error there.
 */
static void bend(struct charge_map *map, const struct charge_trace *trace, int32_t left_ppm)
{
	int32_t first_ppm = charge_map_usable_ppm(map, trace->gauge_ppm[0]);
	int32_t empty_ppm = map->gauge_ppm[0], play_ppm = 2 * abs(empty_ppm);

	for (unsigned i = 0; i < MAP_POINTS && point_ppm(i) < first_ppm; i++) {
		int32_t seen_ppm;

		if (point_ppm(i) < left_ppm)
			seen_ppm = between(CLAMP(empty_ppm, 0, trace->latest_ppm),
					   trace->latest_ppm, point_ppm(i), left_ppm);
		else
			seen_ppm = charge_trace_ppm_at(
				trace, between(0, charge_trace_seconds(trace),
					       first_ppm - point_ppm(i), first_ppm - left_ppm));
		map->gauge_ppm[i] =
			CLAMP(seen_ppm, map->gauge_ppm[i] - play_ppm, map->gauge_ppm[i] + play_ppm);
	}
}

static struct charge_map map_of(const struct charge_trace *trace, int32_t left_ppm, bool counted)
{
	int32_t empty_ppm = between(FULL_PPM, straightened_end_ppm(trace, counted), FULL_PPM,
				    FULL_PPM - left_ppm);
	struct charge_map map =
		charge_map_straight(abs(empty_ppm) < TOLERANCE_PPM ? 0 : MAX(empty_ppm, -FULL_PPM));

	if (!counted)
		bend(&map, trace, left_ppm);
	map.counted = counted;
	map.temperature_dc = trace->coldest_dc;
	return map;
}

static void limit_loss(struct charge_map *map, const struct charge_map *old)
{
	int32_t loss_ppm = charge_map_usable_ppm(old, map->gauge_ppm[0]);

	for (unsigned i = 0; i < MAP_POINTS && loss_ppm > MOST_LOSS_PPM; i++)
		map->gauge_ppm[i] =
			between(old->gauge_ppm[i], map->gauge_ppm[i], MOST_LOSS_PPM, loss_ppm);
}

static void put_first(struct charge_maps *maps, const struct charge_map *map, unsigned replaced)
{
	maps->count = MAX(maps->count, replaced + 1);
	memmove(maps->maps + 1, maps->maps, replaced * sizeof(*map));
	maps->maps[0] = *map;
}

void charge_maps_teach(struct charge_maps *maps, const struct charge_trace *trace, int32_t left_ppm,
		       bool counted)
{
	if (trace->count == 0 ||
	    trace->gauge_ppm[0] - MAX(trace->latest_ppm, GAUGE_BOTTOM_PPM) < LESSON_SPAN_PPM)
		return;

	const struct charge_map *nearest = charge_maps_choose(maps, trace);
	struct charge_map map = map_of(trace, MIN(left_ppm, FULL_PPM / 2), counted);
	unsigned replaced = MIN(maps->count, MAX_MAPS - 1);

	if (nearest && difference(nearest, trace) <= SAME_CONDITIONS) {
		limit_loss(&map, nearest);
		replaced = nearest - maps->maps;
	}
	round_points(&map);
	map.rate = charge_map_rate(&map, trace);

	put_first(maps, &map, replaced);
}

void charge_maps_note_death(struct charge_maps *maps, int32_t gauge_ppm, bool counted)
{
	struct charge_map map = charge_map_straight(MIN(gauge_ppm, FULL_PPM / 2));

	map.counted = counted;
	if (gauge_ppm >= TOLERANCE_PPM)
		put_first(maps, &map, MIN(maps->count, MAX_MAPS - 1));
}

int32_t charge_maps_capacity_ppm(const struct charge_maps *maps)
{
	for (const struct charge_map *map = maps->maps; map < maps->maps + maps->count; map++)
		if (map->counted &&
		    (map->temperature_dc == UNSET || map->temperature_dc >= COLD_DC))
			return FULL_PPM - map->gauge_ppm[0];
	return 0;
}
