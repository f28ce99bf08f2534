/* Samples pass, newest first, through three stages: repeats out, averaging, and delivery. */
#include "battery/history-query.h"

#include <errno.h>
#include <stdlib.h>

#include "base/text.h"

static const struct series {
	const char *name;
	enum history_type type;
	double unit;
} all_series[] = {
	{ "charge", HISTORY_CHARGE, PERCENT }, { "rate", HISTORY_RATE, UNIT },
	{ "voltage", HISTORY_VOLTAGE, UNIT },  { "time-empty", HISTORY_TIME_EMPTY, 1 },
	{ "time-full", HISTORY_TIME_FULL, 1 },
};

struct history_point {
	int64_t time_s;
	uint32_t value;
	uint8_t state; /* STATE_UNKNOWN for no point */
	bool after_gap;
};

struct query {
	const struct series *series;
	int (*stage)(struct query *query, const struct history_point *point);
	struct history_point held;

	/* From the first pass. */
	uint32_t count;
	int64_t newest_s, oldest_s;

	uint32_t resolution;
	struct bucket {
		int64_t index, time_sum_s;
		uint64_t value_sum;
		uint32_t count;
		uint8_t state;
	} bucket;

	bool oldest_first;
	struct history_point *stack;
	size_t stack_count, stack_size;
	history_callback report;
	void *context;
};

static int report_point(const struct query *query, const struct history_point *point)
{
	TRY(query->report(MAX(point->time_s, 0), point->value / query->series->unit, point->state,
			  query->context));
	return 0;
}

static int deliver(struct query *query, const struct history_point *point)
{
	if (!query->oldest_first)
		return report_point(query, point);

	if (query->stack_count == query->stack_size) {
		size_t size = MAX(2 * query->stack_size, 64);
		struct history_point *stack = reallocarray(query->stack, size, sizeof(*stack));

		if (!stack)
			return -ENOMEM;
		query->stack = stack;
		query->stack_size = size;
	}
	query->stack[query->stack_count++] = *point;
	return 0;
}

static int empty_bucket(struct query *query)
{
	const struct bucket bucket = query->bucket;

	query->bucket = (struct bucket){ 0 };
	if (bucket.count == 0)
		return 0;

	struct history_point mean = {
		.time_s = bucket.time_sum_s / bucket.count,
		.value = bucket.value_sum / bucket.count,
		.state = bucket.state,
	};
	return deliver(query, &mean);
}

static int average(struct query *query, const struct history_point *point)
{
	struct bucket *bucket = &query->bucket;
	int64_t index = (query->newest_s - point->time_s) * query->resolution /
			(query->newest_s - query->oldest_s + 1);

	if (index != bucket->index || point->state != bucket->state)
		TRY(empty_bucket(query));

	bucket->index = index;
	bucket->state = point->state;
	bucket->time_sum_s += point->time_s;
	bucket->value_sum += point->value;
	bucket->count++;
	return 0;
}

static int measure(struct query *query, const struct history_point *point)
{
	if (query->count++ == 0)
		query->newest_s = point->time_s;
	query->oldest_s = point->time_s;
	return 0;
}

/* In a supply, 0 mostly stands for unknown, and that is not a point to draw. */
static bool is_known(const struct sample *sample, enum history_type type)
{
	bool flowing = sample->state == STATE_CHARGING || sample->state == STATE_DISCHARGING;

	return sample->values[type] || type == HISTORY_CHARGE || (type == HISTORY_RATE && !flowing);
}

/* A sample is kept when any value changes, but a series has a point only where its own did. */
static int drop_repeats(const struct sample *sample, int64_t time_s, void *context)
{
	struct query *query = context;
	const struct history_point *held = &query->held;
	uint32_t value = sample->values[query->series->type];
	uint8_t state = is_known(sample, query->series->type) ? sample->state : STATE_UNKNOWN;

	if (held->state && (held->after_gap || held->value != value || held->state != state))
		TRY(query->stage(query, held));
	query->held = (struct history_point){ time_s, value, state, sample->after_gap };
	return 0;
}

static int pass(struct query *query, const struct history_source *source, uint32_t span_s)
{
	query->held.state = STATE_UNKNOWN;
	TRY(history_walk(source, span_s, drop_repeats, query));
	return query->held.state ? query->stage(query, &query->held) : 0;
}

static int run(struct query *query, const struct history_source *source, uint32_t span_s)
{
	query->stage = measure;
	if (query->resolution)
		TRY(pass(query, source, span_s));

	query->stage = query->count > query->resolution ? average : deliver;
	TRY(pass(query, source, span_s));
	TRY(empty_bucket(query));

	while (query->stack_count)
		TRY(report_point(query, &query->stack[--query->stack_count]));
	return 0;
}

int history_query(const struct history_source *source, const char *type, uint32_t timespan_s,
		  uint32_t resolution, history_callback report, void *context)
{
	struct query query = {
		.resolution = resolution,
		.oldest_first = timespan_s == 0,
		.report = report,
		.context = context,
	};

	FOREACH (series, all_series)
		if (text_equal(type, series->name))
			query.series = series;
	if (!query.series)
		return -EINVAL;

	int result = run(&query, source, timespan_s ? timespan_s : HISTORY_SPAN_S);
	free(query.stack);
	return result;
}
