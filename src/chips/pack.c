#include "chips/pack.h"

#include <stdlib.h>

#include "base/clock.h"
#include "chips/pack-steps.h"

/* A visit costs many transfers and a wake-up, so ordinary polls do without. */
#define POLLS_PER_VISIT 5
#define LONGEST_ABSENCE (10 * MINUTE)
#define RETRY_MS 20

/* Trouble is often brief, and nothing is saved for a pack that is out of reach. */
#define URGENT_ABSENCE MINUTE
#define URGENT_VISITS 5

struct pack *pack_new(struct chip *chip)
{
	struct pack *pack = calloc(1, sizeof(*pack));

	if (pack) {
		pack->chip = chip;
		pack->temperature_dc = UNSET;
		pack_line_init(&pack->line, chip);
	}
	return pack;
}

void pack_close(struct pack *pack)
{
	i2c_close(&pack->line.device);
}

#define KEEP STEP_REACH, STEP_STORE, STEP_RELEASE

static const uint8_t programs[OPERATION_COUNT][STEP_COUNT] = {
	[OPERATION_IDENTIFY] = { STEP_GAUGE, STEP_REACH, STEP_NAME },
	[OPERATION_START] = { STEP_RECALL, STEP_MEASURE, STEP_GAUGE, STEP_STARTED, KEEP },
	[OPERATION_READ] = { STEP_WATCH, STEP_REACH, STEP_MEASURE, STEP_GAUGE, STEP_INSPECT,
			     STEP_REACH, STEP_LIMIT, STEP_STORE, STEP_RELEASE, STEP_REPORT },
	[OPERATION_ACKNOWLEDGE] = { STEP_GAUGE },
	[OPERATION_SAVE] = { STEP_GAUGE, KEEP },
	[OPERATION_SUSPEND] = { STEP_GAUGE },
	[OPERATION_RESUME] = { STEP_GAUGE },
	[OPERATION_RECALIBRATE] = { STEP_HOLD, STEP_GAUGE, KEEP },
	[OPERATION_FORGET] = { STEP_HOLD, STEP_GAUGE, KEEP },
};

/* Trouble that has passed may still have cost the last measurement. */
static bool is_troubled(const struct pack *pack)
{
	return pack->troubles || pack->stop_alarms & BIT(ALARM_PACK_MONITOR) ||
	       pack->temperature_dc == UNSET;
}

/* At rest nothing in the pack changes fast, unless the user has asked for a pace. */
static bool visit_is_due(struct pack *pack)
{
	const struct chip *chip = pack->chip;
	bool in_use = abs(chip->learned.charge_ppm - pack->visited_ppm) >= PERCENT;
	bool urgent = pack->troubles & BIT(STEP_REACH) ||
		      (is_troubled(pack) && pack->troubled_visits < URGENT_VISITS);
	usec_t absence = urgent ? URGENT_ABSENCE : LONGEST_ABSENCE;

	return (++pack->polls >= POLLS_PER_VISIT && (in_use || chip->config->poll_interval)) ||
	       clock_now() - pack->visited >= absence;
}

void pack_begin(struct pack *pack, enum operation operation)
{
	struct chip *chip = pack->chip;

	pack->operation = operation;
	pack->position = 0;
	pack->retried = pack->at_limit = pack->line.measuring = false;
	pack->line.waits = 0;
	pack->wants_reach = operation != OPERATION_READ;
	if (!is_troubled(pack))
		pack->troubled_visits = 0;
	pack->visiting =
		operation == OPERATION_START || (operation == OPERATION_READ && visit_is_due(pack));
	if (pack->visiting) {
		pack->troubled_visits++;
		pack->polls = 0;
		pack->visited = clock_now();
		pack->visited_ppm = chip->learned.charge_ppm;
		pack->halted = false;
	}

	if (operation == OPERATION_START) /* which goes on from identify */
		chip->other_pack =
			!chip->pack_unknown && pack->has_gauged && pack->gauged_id != chip->pack_id;
	else
		pack->line.reached = false;
	if (operation == OPERATION_ACKNOWLEDGE)
		pack->swapped = false;
}

/* Returns the delay before a second try, 0 to go on without the step, or CHIP_START_AGAIN. */
static int fail(struct pack *pack, enum pack_step step, int error)
{
	bool first_time = !(pack->troubles & BIT(step)) && !pack->retried;

	pack->line.measuring = false;
	pack->line.waits = 0;
	if (first_time) {
		pack->retried = true;
		return RETRY_MS;
	}

	if (pack->chip->config->pack.link != PACK_DIRECT &&
	    relay_gauge_is_down(pack->chip, pack->operation <= OPERATION_START))
		return CHIP_START_AGAIN;

	pack_line_explain(&pack->line, error, pack->problem);
	pack->troubles |= BIT(step);
	if (step == STEP_REACH) {
		pack_close(pack); /* its bus may have gone, and come back as another */
		pack->chip->pack_unknown = true;
		pack->wants_reach = false;
	}
	if (step == STEP_REACH || step == STEP_MEASURE || step == STEP_WATCH)
		pack_keep_sample(pack, NULL);
	return 0;
}

int pack_step(struct pack *pack, enum operation operation)
{
	struct chip *chip = pack->chip;

	for (enum pack_step step; (step = programs[operation][pack->position]); pack->position++) {
		if (chip->config->temperature == TEMPERATURE_PACK)
			chip->host.temperature_dc = pack_temperature_dc(pack);

		int r = pack_steps[step](pack);
		if (r < 0 && r != CHIP_START_AGAIN && step != STEP_GAUGE)
			r = fail(pack, step, r);
		if (r != 0)
			return r;
		pack->retried = false;
	}
	return 0;
}

int pack_dump(struct pack *pack, const struct dump_sink *sink)
{
	struct ffg3105 *monitor = &pack->line.monitor;
	bool direct = pack->chip->config->pack.link == PACK_DIRECT;
	bool open = direct ? i2c_is_open(&pack->line.device) : polling_runs(pack->chip) == 0;

	if (!open || ffg3105_identify(monitor) < 0)
		return 0;
	return dump_table(&monitor->registers, "ffg3105", ffg3105_registers, sink);
}
