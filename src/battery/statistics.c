#include "battery/statistics.h"

#include <errno.h>

#include "base/text.h"

#define LARGEST_STEP_PPM (3 * PERCENT)
#define ACCURACY_PER_STEP 20

/* A step runs from one arrival at a whole percent to the next, and counts for the second. */
struct tally {
	enum charge_state state;
	struct sample newer, arrival;
	bool has_newer, has_arrival;
	double seconds[STATISTICS_COUNT];
	unsigned steps[STATISTICS_COUNT];
};

static unsigned percent_of(const struct sample *sample)
{
	return divide_rounded(sample->values[HISTORY_CHARGE], PERCENT);
}

static void count_step(struct tally *tally, const struct sample *from, const struct sample *to)
{
	int64_t rise_ppm = (int64_t)to->values[HISTORY_CHARGE] - from->values[HISTORY_CHARGE];
	int64_t step_ppm = tally->state == STATE_CHARGING ? rise_ppm : -rise_ppm;

	if (step_ppm <= 0 || step_ppm > LARGEST_STEP_PPM || to->recorded_s <= from->recorded_s)
		return;
	tally->seconds[percent_of(to)] +=
		(double)(to->recorded_s - from->recorded_s) * PERCENT / step_ppm;
	tally->steps[percent_of(to)]++;
}

static int count_sample(const struct sample *sample, int64_t time_s UNUSED, void *context)
{
	struct tally *tally = context;
	const struct sample *newer = &tally->newer;

	if (!tally->has_newer || newer->after_gap || newer->run != sample->run ||
	    sample->state != tally->state) {
		tally->has_arrival = false;
	} else if (percent_of(newer) != percent_of(sample)) {
		if (tally->has_arrival)
			count_step(tally, newer, &tally->arrival);
		tally->arrival = *newer;
		tally->has_arrival = true;
	}
	tally->newer = *sample;
	tally->has_newer = sample->state == tally->state;
	return 0;
}

int statistics_query(const struct history_source *source, const char *type,
		     struct statistic statistics[STATISTICS_COUNT])
{
	struct tally tally = { 0 };
	double sum_s = 0;
	unsigned measured = 0;

	if (text_equal(type, "charging"))
		tally.state = STATE_CHARGING;
	else if (text_equal(type, "discharging"))
		tally.state = STATE_DISCHARGING;
	else
		return -EINVAL;

	int error = history_walk(source, HISTORY_SPAN_S, count_sample, &tally);
	if (error < 0 && error != -ENODATA)
		return error;

	for (unsigned i = 0; i < STATISTICS_COUNT; i++) {
		if (tally.steps[i]) {
			tally.seconds[i] /= tally.steps[i];
			sum_s += tally.seconds[i];
			measured++;
		}
	}
	for (unsigned i = 0; i < STATISTICS_COUNT; i++) {
		statistics[i].value = tally.steps[i] ? tally.seconds[i] * measured / sum_s - 1 : 0;
		statistics[i].accuracy = ACCURACY_PER_STEP * tally.steps[i];
	}
	return 0;
}
