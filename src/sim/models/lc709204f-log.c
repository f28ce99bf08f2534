/* The LC709204F's log registers and time estimates. */
#include <math.h>

#include "base/macros.h"
#include "sim/models/lc709204f.h"

#define LEARNING_SPAN_PERCENT 10
/* Over this charge, each point is taken to need longer than the one before. */
#define TAPER_PERCENT 90

static void add_to_pair(uint16_t *pair, uint32_t amount, uint32_t limit)
{
	uint64_t sum = MIN((pair[0] | (uint64_t)pair[1] << 16) + amount, limit);

	pair[0] = sum & 0xffff;
	pair[1] = sum >> 16;
}

static void keep_extremes(uint16_t value, uint16_t *highest, uint16_t *lowest)
{
	*highest = MAX(*highest, value);
	*lowest = MIN(*lowest, value);
}

static void count_cycles(struct lc709204f_history *history, uint16_t *registers)
{
	if (registers[RSOC] < history->last_rsoc)
		history->rsoc_used += history->last_rsoc - registers[RSOC];
	history->last_rsoc = registers[RSOC];
	registers[CYCLE_COUNT] += history->rsoc_used / 100;
	history->rsoc_used %= 100;
}

static void learn_rate(struct chip *chip, bool charging)
{
	struct lc709204f *self = chip->state;
	struct lc709204f_history *history = &self->history;
	double moved = (self->gauge.charge_percent - history->mark_percent) * (charging ? 1 : -1);

	if (charging == history->charging && onsemi_direction(chip) != 0) {
		if (moved < LEARNING_SPAN_PERCENT)
			return;
		history->minutes_per_percent[charging] =
			(double)(chip->now_us - history->mark_us) / MINUTE_US / moved;
	}
	history->charging = charging;
	history->mark_percent = self->gauge.charge_percent;
	history->mark_us = chip->now_us;
}

static uint16_t estimate(double minutes_per_percent, double percents)
{
	if (minutes_per_percent == 0)
		return NO_ESTIMATE;
	return lround(MIN(minutes_per_percent * percents, NO_ESTIMATE - 1));
}

static void estimate_times(struct chip *chip)
{
	struct lc709204f *self = chip->state;
	uint16_t *registers = self->gauge.registers;
	const double *rates = self->history.minutes_per_percent;
	bool charging = !(registers[BATTERY_STATUS] & STATUS_DISCHARGING);
	double percent = self->gauge.charge_percent;
	double tapered = MAX(percent - TAPER_PERCENT, 0);
	double taper = ((100 - TAPER_PERCENT) * (100 - TAPER_PERCENT) - tapered * tapered) / 10;

	learn_rate(chip, charging);
	registers[TIME_TO_EMPTY] = charging ? NO_ESTIMATE : estimate(rates[0], registers[RSOC]);
	registers[TIME_TO_FULL] =
		charging ? estimate(rates[1], 100 - percent + taper) : NO_ESTIMATE;
}

void lc709204f_log(struct chip *chip, int64_t elapsed_us)
{
	struct lc709204f *self = chip->state;
	uint16_t *registers = self->gauge.registers;

	keep_extremes(registers[CELL_VOLTAGE], &registers[HIGHEST_VOLTAGE],
		      &registers[LOWEST_VOLTAGE]);
	if (registers[STATUS_BIT] & 1)
		keep_extremes(registers[CELL_TEMPERATURE], &registers[HIGHEST_TEMPERATURE],
			      &registers[LOWEST_TEMPERATURE]);
	count_cycles(&self->history, registers);
	estimate_times(chip);

	self->history.minute_us += elapsed_us;
	if (self->history.minute_us < MINUTE_US)
		return;
	self->history.minute_us -= MINUTE_US;
	add_to_pair(&registers[RUN_TIME], 1, 0xffffff);
	add_to_pair(&registers[SUMMED_TEMPERATURE], registers[CELL_TEMPERATURE] / 20, UINT32_MAX);
	add_to_pair(&registers[SUMMED_RSOC], registers[RSOC], UINT32_MAX);
}
