/*
 * The steps for an FFG1040 that polls the pack's monitor by itself. It reads each result once, over
 * a bus with no CRC, so one that is news is believed only after a measurement through the relay.
 */
#include <stdlib.h>

#include "chips/pack-steps.h"

#define TRIAL MINUTE
#define LIMIT_ALARMS (BIT(ALARM_TEMPERATURE_HIGH) | BIT(ALARM_PACK_VOLTAGE_HIGH))

#define NEWS_DC (3 * DEGREE)
#define NEWS_UV (200 * MILLI)

static bool is_news(const struct pack *pack, const struct ffg3105_sample *sample)
{
	return pack->temperature_dc == UNSET ||
	       abs(sample->temperature_dc - pack->sample.temperature_dc) >= NEWS_DC ||
	       abs(sample->voltage_uv - pack->sample.voltage_uv) >= NEWS_UV;
}

/* While the gauge polls, a visit needs only its results. */
int pack_watch(struct pack *pack)
{
	struct ffg3105_sample sample;
	int runs = pack->visiting && pack->line.polling ? polling_runs(pack->chip) : 0;

	TRY(runs);
	if (runs) {
		int r = polling_collect(pack->chip, &sample);

		if (r != FFG3105_NOT_READY)
			TRY(r);
		pack->visiting = r == 0 && is_news(pack, &sample);
		if (r == 0 && !pack->visiting)
			pack_keep_sample(pack, &sample);
		pack->stop_alarms = 0;
	}
	pack->wants_reach |= pack->visiting;
	return pack_succeed(pack, STEP_WATCH);
}

/* One bus error is no alarm, if polling then goes on. */
static void note_stop(struct pack *pack, uint32_t cause)
{
	usec_t now = pack->chip->host.now;

	pack->wants_reach |= cause & BIT(ALARM_PACK_MONITOR) && !pack->troubles;
	if (cause & LIMIT_ALARMS || now < pack->on_trial_until) {
		pack->stop_alarms = cause;
		pack->halted = true;
	}
	pack->on_trial_until = now + TRIAL;
}

static int explain_stop(struct pack *pack, uint32_t cause)
{
	int r = cause & LIMIT_ALARMS ? polling_collect(pack->chip, &pack->limit_sample)
				     : FFG3105_NOT_READY;

	pack->line.polling = false;
	if (r == FFG3105_NOT_READY) { /* a voltage that no cell has is no limit either */
		note_stop(pack, BIT(ALARM_PACK_MONITOR));
		return 0;
	}

	TRY(r);
	pack->at_limit = pack->visiting = pack->wants_reach = true;
	return 0;
}

int pack_find_stop(struct pack *pack)
{
	struct reading *reading = &pack->chip->reading;
	uint32_t cause = reading->alarms & (LIMIT_ALARMS | BIT(ALARM_PACK_MONITOR));
	int runs = cause ? polling_runs(pack->chip) : 1;

	TRY(runs);
	if (!runs)
		TRY(explain_stop(pack, cause));
	reading->alarms &= ~(BIT(ALARM_PACK_MONITOR) | BIT(ALARM_PACK_VOLTAGE_HIGH));
	return 0;
}

/* The datasheet is of two minds on which interrupt tells of which limit, so the results decide. */
int pack_judge_limit(struct pack *pack)
{
	if (!pack->at_limit)
		return 0;

	int r = pack_measure(pack);
	if (r > 0)
		return r;

	const struct ffg3105_sample *then = &pack->limit_sample, *now = &pack->sample;
	bool too_high = then->voltage_uv >= polling_limit_uv(pack->chip);
	bool far_lower = too_high ? now->voltage_uv <= then->voltage_uv - NEWS_UV
				  : now->temperature_dc <= then->temperature_dc - NEWS_DC;
	bool damaged = r == 0 && pack->line.reached && far_lower;

	pack->at_limit = false;
	if (damaged)
		pack->chip->reading.alarms &= ~LIMIT_ALARMS;
	note_stop(pack, BIT(damaged    ? ALARM_PACK_MONITOR
			    : too_high ? ALARM_PACK_VOLTAGE_HIGH
				       : ALARM_TEMPERATURE_HIGH));
	return 0;
}

int pack_release(struct pack *pack)
{
	if (!pack_is_autonomous(pack) || pack->line.polling || pack->halted || !pack->line.reached)
		return 0;

	TRY(polling_start(pack->chip));
	pack->line.polling = true;
	return pack_succeed(pack, STEP_RELEASE);
}
