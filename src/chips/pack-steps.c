#include "chips/pack-steps.h"

#include <stdlib.h>

#include "base/log.h"

#define SUSPECT_STEP_UV (100 * MILLI)

static bool has_memory(const struct pack *pack)
{
	return pack->chip->config->chip == CHIP_FFG1040 && !pack->chip->pack_unknown;
}

void pack_keep_sample(struct pack *pack, const struct ffg3105_sample *sample)
{
	struct details *details = &pack->chip->details;

	pack->temperature_dc = UNSET;
	if (!sample) {
		details_remove(details, "CellVoltage");
		details_remove(details, "PackTemperature");
		return;
	}

	pack->sample = *sample;
	pack->temperature_dc =
		sample->temperature_dc + pack->chip->config->pack.temperature_offset_dc;
	details_set(details, "CellVoltage", DETAIL_MICRO, sample->voltage_uv);
	details_set(details, "PackTemperature", DETAIL_MICRO,
		    (int64_t)pack->temperature_dc * (UNIT / DEGREE));
	pack_succeed(pack, STEP_MEASURE);
}

int32_t pack_temperature_dc(const struct pack *pack)
{
	int32_t temperature_dc = pack->temperature_dc;

	return temperature_dc >= LOWEST_TEMPERATURE_DC && temperature_dc <= HIGHEST_TEMPERATURE_DC
		       ? temperature_dc
		       : UNSET;
}

static int run_gauge(struct pack *pack)
{
	struct chip *chip = pack->chip;
	int (*operation)(struct chip * chip) = chip->driver->operations[pack->operation];
	int r = operation ? operation(chip) : 0;

	pack->wants_reach |= r < 0; /* a pack that is pulled takes its gauge's supply with it */
	return r;
}

static int hold(struct pack *pack)
{
	int r = pack_line_hold(&pack->line);

	return r != 0 ? r : pack_succeed(pack, STEP_HOLD);
}

static int reach(struct pack *pack)
{
	if (!pack->wants_reach)
		return 0;

	int r = pack_line_reach(&pack->line);
	if (r == PACK_CHANGED) {
		pack->memory.known = false;
		pack->stop_alarms = 0;
		pack->halted = false;
		pack_keep_sample(pack, NULL);
		pack->chip->pack_unknown = true;
	}
	if (r > 0 || (r < 0 && !(r == PACK_CHANGED && pack->operation == OPERATION_IDENTIFY)))
		return r;

	pack->chip->pack_unknown = pack_line_id_is_damaged(&pack->line);
	pack_succeed(pack, STEP_HOLD);
	return pack_succeed(pack, STEP_REACH);
}

static int name_pack(struct pack *pack)
{
	if (!pack->line.reached)
		pack_line_forget(&pack->line);
	pack->chip->pack_id = pack_line_id(&pack->line);
	return 0;
}

static int recall(struct pack *pack)
{
	struct chip *chip = pack->chip;
	bool changed = pack->has_gauged && pack->gauged_id != chip->pack_id;

	if (has_memory(pack)) {
		TRY(pack_memory_recall(&pack->memory, &pack->line.monitor));
		if (pack_memory_prefer(&pack->memory, chip->pack_id, &chip->learned))
			log_debug("%s: the learned state is the pack's copy", chip->config->name);
	}
	chip->other_pack |= !chip->pack_unknown && pack->started_blind && chip->learned.count > 0;
	pack->swapped |= !chip->pack_unknown && changed;
	return pack_succeed(pack, STEP_RECALL);
}

int pack_measure(struct pack *pack)
{
	struct ffg3105_sample sample;

	if (!pack->visiting || !pack->line.reached)
		return 0;

	int r = pack_line_measure(&pack->line, &sample);
	if (r == 0)
		pack_keep_sample(pack, &sample);
	return r;
}

/* The pack may have been changed while the gauge was being started, so it is asked again. */
static int note_start(struct pack *pack)
{
	struct chip *chip = pack->chip;

	if (chip->pack_unknown) {
		pack->started_blind |= chip->was_reset;
	} else {
		pack->gauged_id = chip->pack_id;
		pack->has_gauged = true;
		pack->started_blind = false;
	}
	chip->other_pack = false;
	pack->line.reached = false;
	pack->wants_reach = pack->line.has_ids;
	return 0;
}

static bool has_news(const struct pack *pack)
{
	return has_memory(pack) &&
	       pack_memory_is_behind(&pack->memory, pack->chip->pack_id, &pack->chip->learned);
}

static int inspect(struct pack *pack)
{
	int32_t voltage_uv = pack->chip->reading.value[FIELD_VOLTAGE];
	bool stepped =
		pack->last_voltage_uv && abs(voltage_uv - pack->last_voltage_uv) > SUSPECT_STEP_UV;

	if (pack_is_autonomous(pack))
		TRY(pack_find_stop(pack));
	pack->last_voltage_uv = voltage_uv;
	pack->wants_reach |= (stepped || has_news(pack)) && !(pack->troubles & ~BIT(STEP_MEASURE));
	return pack_succeed(pack, STEP_INSPECT);
}

static int store(struct pack *pack)
{
	struct chip *chip = pack->chip;
	bool due = pack->operation != OPERATION_READ || has_news(pack) ||
		   pack->troubles & BIT(STEP_STORE);

	if (!due || !pack->line.reached || !has_memory(pack) || chip->learned.count == 0)
		return 0;

	TRY(pack_memory_store(&pack->memory, &pack->line.monitor, chip->pack_id, &chip->learned));
	pack_succeed(pack, STEP_RECALL);
	return pack_succeed(pack, STEP_STORE);
}

static const char *find_trouble(const struct pack *pack)
{
	if (pack->troubles)
		return pack->problem;
	if (pack_line_id_is_damaged(&pack->line))
		return "no ID passes its redundancy check, so nothing is saved for this pack; "
		       "replace the pack";
	if (pack->chip->config->temperature == TEMPERATURE_PACK &&
	    pack_temperature_dc(pack) != pack->temperature_dc)
		return "its temperature is impossible, and is not used; compare PackTemperature "
		       "with a thermometer, and set pack_temperature_offset";
	return NULL;
}

/* Trouble is logged only here, once it is clear that the gauge itself is well. */
static int report(struct pack *pack)
{
	struct chip *chip = pack->chip;
	const char *trouble = find_trouble(pack);

	if (trouble && !pack->troubles_logged)
		log_warning("%s: pack monitor: %s", chip->config->name, trouble);
	if (!trouble && pack->troubles_logged)
		log_info("%s: the pack monitor works again", chip->config->name);
	pack->troubles_logged = trouble != NULL;

	/* The gauge has not been given this pack's age yet, and takes it for a new one. */
	if (pack->started_blind && pack->troubles & BIT(STEP_REACH))
		chip->reading.valid &= ~SLOW_FIELDS;

	chip->reading.alarms |= pack->stop_alarms;
	if (trouble)
		chip->reading.alarms |= BIT(ALARM_PACK_MONITOR);
	if (!pack_line_is_listed(&pack->line))
		chip->reading.alarms |= BIT(ALARM_PACK_NOT_LISTED);
	if (pack->swapped)
		chip->reading.alarms |= BIT(ALARM_BATTERY_SWAPPED);
	if (pack_is_autonomous(pack))
		details_set(&chip->details, "PackPolling", DETAIL_FLAG, pack->line.polling);
	return 0;
}

int (*const pack_steps[STEP_COUNT])(struct pack *pack) = {
	[STEP_GAUGE] = run_gauge,      [STEP_HOLD] = hold,
	[STEP_REACH] = reach,	       [STEP_NAME] = name_pack,
	[STEP_RECALL] = recall,	       [STEP_WATCH] = pack_watch,
	[STEP_MEASURE] = pack_measure, [STEP_STARTED] = note_start,
	[STEP_INSPECT] = inspect,      [STEP_STORE] = store,
	[STEP_RELEASE] = pack_release, [STEP_LIMIT] = pack_judge_limit,
	[STEP_REPORT] = report,
};
