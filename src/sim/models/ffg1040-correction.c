/*
 * How the FFG1040's stand-in algorithm corrects its count of charge. With ideal physics it draws
 * its estimates towards the pack's true values. With real physics it has only what it measures.
 * All the constants are invented.
 */
#include "sim/models/ffg1040.h"

#include <math.h>

#include "base/macros.h"

/* The share of the capacity that has to flow to close most of a gap. */
#define CHARGE_SETTLES 0.05
#define LEARNING_SETTLES 0.5

/* The voltage tells the charge after so long under this C-rate, or under this charge. */
#define REST_RATE 0.05
#define REST_US (10 * MINUTE_US)
#define KNEE_PERCENT 8
/* Over this charge, the drop from the curve is taken to be all the resistance's. */
#define PLATEAU_PERCENT 50
#define COLD_RESISTANCE_PER_C 0.04
/* Two known charges have to be this far apart for the count between them to give the capacity. */
#define LEARNING_SPAN_PERCENT 40

void ffg1040_approach(double *value, double goal, double share)
{
	*value += (goal - *value) * MIN(share, 1);
	/* Denormal numbers are slow. */
	if (fabs(goal - *value) < 1e-9)
		*value = goal;
}

void ffg1040_correct_by_truth(struct ffg1040 *g, const struct pack *pack, double moved)
{
	struct estimate *e = &g->estimate;

	ffg1040_approach(&e->rsoc, pack->charge_percent, fabs(moved) / CHARGE_SETTLES);
	ffg1040_approach(&e->capacity_ah, pack->capacity_ah * e->gain,
			 fabs(moved) / LEARNING_SETTLES);
	ffg1040_approach(&e->resistance_ohm, pack->resistance_ohm * 100 / pack->health_percent,
			 fabs(moved) / LEARNING_SETTLES);
}

void ffg1040_learn_capacity(struct estimate *e, double percent)
{
	double span = (percent - e->anchor_percent) / 100;
	bool far = e->anchored && fabs(span) * 100 >= LEARNING_SPAN_PERCENT;
	double capacity_ah = far ? (e->total_ah - e->anchor_ah) / span : 0;

	if (capacity_ah > 0)
		ffg1040_approach(&e->capacity_ah, capacity_ah, fabs(span));
	/* A full battery is the best place to count from. */
	if (far || !e->anchored || percent >= 100) {
		e->anchored = true;
		e->anchor_percent = percent;
		e->anchor_ah = e->total_ah;
	}
}

void ffg1040_correct_by_voltage(struct ffg1040 *g, enum curve curve, double moved,
				int64_t elapsed_us)
{
	struct estimate *e = &g->estimate;
	double cold_c = 25 - (int16_t)g->regs[FG_TEMPERATURE] / 10.0;
	double drop_v_per_ohm = e->current_a * (1 + COLD_RESISTANCE_PER_C * MAX(cold_c, 0));
	double percent = curve_percent(curve, e->voltage_v - drop_v_per_ohm * e->resistance_ohm);
	bool resting = fabs(e->current_a) <= REST_RATE * e->capacity_ah;

	e->rested_us = resting ? e->rested_us + elapsed_us : 0;
	if (e->rested_us >= REST_US) {
		ffg1040_approach(&e->rsoc, percent, (double)elapsed_us / REST_US);
		ffg1040_learn_capacity(e, percent);
	} else if (resting || e->current_a > 0) {
		return;
	} else if (MIN(percent, e->rsoc) < KNEE_PERCENT) {
		ffg1040_approach(&e->rsoc, percent, fabs(moved) / CHARGE_SETTLES);
	} else if (e->rsoc > PLATEAU_PERCENT) {
		double drop_v = e->voltage_v - curve_voltage_v(curve, e->rsoc);

		ffg1040_approach(&e->resistance_ohm, MAX(drop_v / drop_v_per_ohm, 0),
				 fabs(moved) / LEARNING_SETTLES);
	}
}
