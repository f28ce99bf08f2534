#include "battery/history.h"

#include <errno.h>
#include <stdlib.h>

#include "base/macros.h"

/* In the long run one sample per SAMPLE_COST, with some to spare, and more for changes of state. */
#define SAMPLE_COST (30 * SECOND)
#define BURST 32
#define STATE_RESERVE 8

/* The smallest changes that are more than a resting gauge's noise. */
#define CHARGE_STEP_PPM (PERCENT / 5)
#define RATE_STEP_UW 50000
#define RATE_STEP_SHARE 10
#define VOLTAGE_STEP_SHARE 100
#define CLOCK_STEP_S 60

/* The two clocks tick at different moments. */
#define CLOCK_JITTER_S 2

/* A longer pause between two runs is taken for a wrong clock. */
#define LONGEST_PAUSE_S ((int64_t)360 * 24 * 3600)

static uint32_t saturate(int64_t value)
{
	return CLAMP(value, 0, UINT32_MAX);
}

static int64_t distance(int64_t a, int64_t b)
{
	return llabs(a - b);
}

static int64_t clock_offset_s(const struct sample *sample)
{
	return (int64_t)sample->wall_s - sample->recorded_s;
}

void sampler_start(struct sampler *sampler, const struct sample *previous, usec_t now)
{
	*sampler = (struct sampler){
		.last.run = previous ? previous->run + 1 : 0,
		.origin = now - (previous ? previous->recorded_s * SECOND : 0),
		.paid_until = now - BURST * SAMPLE_COST,
		.gap = true,
	};
}

void sampler_forget(struct sampler *sampler)
{
	sampler->last.state = STATE_UNKNOWN;
	sampler->gap = true;
}

struct sample sampler_present(const struct sampler *sampler, struct instant at)
{
	return (struct sample){
		.wall_s = saturate(at.wall_s),
		.recorded_s = saturate((at.now - sampler->origin) / SECOND),
		.run = sampler->last.run,
	};
}

/* The times follow from the rest. A set clock is news: it dates the whole run once that is over. */
static bool is_news(const struct sample *sample, const struct sample *last)
{
	const uint32_t *new = sample->values, *old = last->values;

	return distance(new[HISTORY_CHARGE], old[HISTORY_CHARGE]) >= CHARGE_STEP_PPM ||
	       distance(new[HISTORY_RATE], old[HISTORY_RATE]) >
		       MAX(RATE_STEP_UW, old[HISTORY_RATE] / RATE_STEP_SHARE) ||
	       distance(new[HISTORY_VOLTAGE], old[HISTORY_VOLTAGE]) >
		       old[HISTORY_VOLTAGE] / VOLTAGE_STEP_SHARE ||
	       distance(clock_offset_s(sample), clock_offset_s(last)) > CLOCK_STEP_S;
}

static bool pay(struct sampler *sampler, usec_t now, int credit)
{
	usec_t paid_until = MAX(sampler->paid_until, now - BURST * SAMPLE_COST) + SAMPLE_COST;

	if (paid_until > now + credit * SAMPLE_COST)
		return false;
	sampler->paid_until = paid_until;
	return true;
}

bool sampler_take(struct sampler *sampler, const struct supply *supply, struct instant at)
{
	if (!supply->present || supply->state == STATE_UNKNOWN) {
		sampler->gap = true;
		return false;
	}

	struct sample sample = sampler_present(sampler, at);
	sample.state = supply->state;
	sample.after_gap = sampler->gap;
	sample.values[HISTORY_CHARGE] = CLAMP(supply->charge_ppm, 0, FULL_PPM);
	sample.values[HISTORY_RATE] = saturate(supply->rate_uw);
	sample.values[HISTORY_VOLTAGE] = saturate(supply->voltage_uv);
	sample.values[HISTORY_TIME_EMPTY] = saturate(supply->time_to_empty_s);
	sample.values[HISTORY_TIME_FULL] = saturate(supply->time_to_full_s);

	/* A run's first sample is a change from STATE_UNKNOWN. */
	bool new_state = sample.state != sampler->last.state;
	if (!new_state && !is_news(&sample, &sampler->last))
		return false;
	if (!pay(sampler, at.now, new_state ? STATE_RESERVE : 0))
		return false;

	sampler->last = sample;
	sampler->gap = false;
	return true;
}

struct walk {
	const struct sample *present;
	uint32_t span_s;
	placed_visitor visit;
	void *context;
	bool any;

	struct sample newer;
	int64_t offset_s; /* Unix time less recorded_s, in the newer sample's run */
	int64_t latest_s; /* no sample still to come may be later than this */
};

/*
 * A run is dated by the last that it knew of the clock. If that cannot be right, it is taken to
 * have ended as the next began.
 */
static int64_t place(struct walk *walk, const struct sample *sample)
{
	if (sample->run != walk->newer.run || sample->recorded_s > walk->newer.recorded_s) {
		int64_t pause_s = walk->latest_s - sample->wall_s;
		bool believable = pause_s >= 0 && pause_s <= LONGEST_PAUSE_S;

		walk->offset_s = clock_offset_s(sample) + (believable ? 0 : pause_s);
	}
	walk->newer = *sample;

	bool stamp_holds = distance(clock_offset_s(sample), walk->offset_s) <= CLOCK_JITTER_S;
	int64_t time_s = stamp_holds ? sample->wall_s : sample->recorded_s + walk->offset_s;

	return MIN(time_s, walk->latest_s);
}

static int step(const struct sample *sample, void *context)
{
	struct walk *walk = context;

	walk->any = true;
	if ((int64_t)walk->present->recorded_s - sample->recorded_s > walk->span_s + CLOCK_JITTER_S)
		return 1;

	/* A run whose clock was months behind must not drag those before it out of sight. */
	int64_t time_s = place(walk, sample), age_s = walk->present->wall_s - time_s;
	if (age_s > HISTORY_SPAN_S)
		return 0;

	walk->latest_s = time_s;
	return age_s <= walk->span_s ? walk->visit(sample, time_s, walk->context) : 1;
}

int history_walk(const struct history_source *source, uint32_t span_s, placed_visitor visit,
		 void *context)
{
	struct walk walk = {
		.present = &source->present,
		.span_s = MIN(span_s, HISTORY_SPAN_S),
		.visit = visit,
		.context = context,
		.newer = source->present,
		.offset_s = clock_offset_s(&source->present),
		.latest_s = source->present.wall_s,
	};

	TRY(source->walk(source->keeper, step, &walk));
	return walk.any ? 0 : -ENODATA;
}
