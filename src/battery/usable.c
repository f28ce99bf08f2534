#include "battery/usable.h"

#include "base/macros.h"
#include "battery/li-ion.h"
#include "battery/voltage-bound.h"

/* An error that is worth a step in the published charge, even a step up in a discharge. */
#define GROSS_PPM (10 * PERCENT)

/* What the voltage took off the charge comes back after such a rise, or after this long a lull. */
#define UNLOADED_UV (100 * MILLI)
#define FALSE_ALARM (10 * MINUTE)

#define CHARGER_PROOF MINUTE

/* A forecast needs several bins of several polls each, well before its end. */
#define POLLS_TO_THE_FLOOR 24
#define NEAR_THE_FLOOR_UV (500 * MILLI)

void usable_note_gap(struct usable *usable)
{
	usable->course = (struct voltage_course){ 0 };
	usable->after_gap = true;
	usable->empty = false;
}

void usable_restart(struct usable *usable)
{
	usable_note_gap(usable);
	usable->begun = usable->taught = false;
}

static bool is_discharging(const struct usable_input *input)
{
	return input->state == STATE_DISCHARGING;
}

static struct voltage_evidence evidence_of(const struct usable *usable,
					   const struct usable_input *input)
{
	int32_t mean_rate = charge_map_rate(&usable->map, &usable->trace);

	/* A gauge that slows down at its bottom makes the recent rate far too low. */
	return (struct voltage_evidence){
		.config = input->config,
		.policy = input->policy,
		.cutoff = &usable->lessons.cutoff,
		.course = &usable->course,
		.gauge_ppm = usable->gauge_ppm,
		.mapped_ppm = usable->mapped_ppm,
		.at_bottom_for = input->now - usable->above_bottom_at,
		.rate = MAX(input->rate, mean_rate),
	};
}

/* The voltage on a charger says nothing of a discharge, but a moment of charging changes little. */
static void follow_charger(struct usable *usable, const struct usable_input *input)
{
	if (is_discharging(input) || !usable->begun)
		usable->discharged_at = input->now;

	bool on_charger = input->now - usable->discharged_at >= CHARGER_PROOF;

	if (on_charger == usable->on_charger)
		return;
	usable->on_charger = on_charger;
	usable->course = (struct voltage_course){ 0 };
	usable->taught = false;
}

/* A calibration is one discharge. It may be asked for on the charger, but no later charge is in it.
 */
static void follow_calibration(struct usable *usable, const struct usable_input *input)
{
	struct cutoff *cutoff = &usable->lessons.cutoff;
	bool charged = usable->on_charger ||
		       input->gauge_ppm >= usable->lowest_calibrating_ppm + GROSS_PPM;

	if (usable->calibration_runs && charged)
		cutoff->calibrating = false;
	if (!usable->calibration_runs || input->gauge_ppm < usable->lowest_calibrating_ppm)
		usable->lowest_calibrating_ppm = input->gauge_ppm;
	usable->calibration_runs =
		cutoff->calibrating && (usable->calibration_runs || is_discharging(input));
}

/* A counter stops at 0 even if the cell is larger than it was told, so the rest is counted here. */
static void follow_overdraft(struct usable *usable, const struct usable_input *input)
{
	int32_t *overdraft_ppm = &usable->lessons.overdraft_ppm;
	int64_t drawn_ppm = ppm_moved(input->rate, input->now - usable->updated_at);

	if (input->gauge_ppm >= FULL_PPM - PERCENT || usable->contradicted || input->gauge_settling)
		*overdraft_ppm = 0;
	else if (input->gauge_counts && input->gauge_ppm == 0 && !usable->after_gap)
		*overdraft_ppm = MIN(*overdraft_ppm + drawn_ppm, FULL_PPM);
}

/* Returns whether the gauge's charge has broken off from its course. */
static bool follow_gauge(struct usable *usable, const struct usable_input *input)
{
	int32_t gauge_ppm = input->gauge_ppm - usable->lessons.overdraft_ppm;
	bool rose = gauge_ppm - usable->gauge_ppm >= (input->gauge_settling ? PERCENT : GROSS_PPM);
	bool broke = !usable->begun || (rose && is_discharging(input));

	if (broke || !is_discharging(input) || gauge_ppm < usable->gauge_ppm)
		usable->gauge_ppm = gauge_ppm;

	if (broke || usable->on_charger || input->gauge_settling)
		usable->trace.count = 0;
	if (usable->after_gap)
		charge_trace_close_gap(&usable->trace, usable->gauge_ppm, input->now);
	charge_trace_add(&usable->trace, usable->gauge_ppm, input->temperature_dc, input->now);
	return broke;
}

/* Returns whether the map has changed. What a discharge teaches at its end is for the next one. */
static bool choose_map(struct usable *usable, const struct usable_input *input)
{
	const struct charge_map *learned =
		charge_maps_choose(&usable->lessons.maps, &usable->trace);
	struct charge_map before = usable->map;

	if (!input->config->correction || !learned)
		usable->map = charge_map_straight(0);
	else if (!usable->taught)
		usable->map = *learned;
	return !charge_map_equal(&before, &usable->map);
}

/* A contradiction begins only at the gauge's bottom, and lasts until the gauge has caught up. */
static bool voltage_contradicts(const struct usable *usable, const struct usable_input *input,
				int32_t least_ppm)
{
	int32_t voltage_uv = MIN(input->voltage_uv, course_dips_uv(&usable->course));
	int32_t excess_uv = voltage_uv - li_ion_resting_uv(input->config, GAUGE_BOTTOM_PPM);

	if (input->gauge_ppm > GAUGE_BOTTOM_PPM)
		return usable->contradicted && least_ppm >= input->gauge_ppm + GROSS_PPM;
	if (input->gauge_jumped &&
	    MIN(least_ppm, usable->charge_ppm) >= input->gauge_ppm + GROSS_PPM)
		return true;

	/* A charger that has not been noticed yet must not pass for a contradiction. */
	return usable->contradicted ||
	       excess_uv > (is_discharging(input) ? 1 : 2) * POLARISATION_UV;
}

static bool was_lowered_wrongly(const struct usable *usable, usec_t now)
{
	if (!usable->lowered_at || usable->target_ppm < usable->charge_ppm + GROSS_PPM)
		return false;

	int32_t rise_uv = usable->outlook.headroom_uv - usable->lowered_headroom_uv;

	return rise_uv >= UNLOADED_UV || now - usable->lowered_at > FALSE_ALARM;
}

/*
 * Moves the charge by the target's own step, or by between half and twice as much until the two
 * have met. Returns true if it jumped to the target instead.
 */
static bool follow_target(struct usable *usable, const struct usable_input *input, int32_t step_ppm,
			  bool jumps)
{
	const struct voltage_evidence evidence = evidence_of(usable, input);
	int32_t least_ppm = voltage_least_ppm(&evidence), target_ppm = usable->mapped_ppm;
	bool contradicted = voltage_contradicts(usable, input, least_ppm);

	jumps |= input->gauge_jumped || contradicted != usable->contradicted ||
		 input->state == STATE_FULL;
	if (contradicted) {
		target_ppm = MAX(target_ppm, least_ppm);
		if (!jumps && is_discharging(input) && target_ppm < usable->target_ppm + GROSS_PPM)
			target_ppm = MIN(target_ppm, usable->target_ppm);
		step_ppm = target_ppm - usable->target_ppm;
	}
	usable->contradicted = contradicted;
	usable->target_ppm = target_ppm;

	if (jumps || was_lowered_wrongly(usable, input->now)) {
		usable->charge_ppm = target_ppm;
		usable->lowered_at = 0;
		return true;
	}
	usable->charge_ppm +=
		CLAMP(target_ppm - usable->charge_ppm, MIN(step_ppm / 2, 2 * step_ppm),
		      MAX(step_ppm / 2, 2 * step_ppm));
	return false;
}

/*
 * Keeps the charge just above the action level until the voltage agrees. The exception is a user
 * who has chosen a level well above the gauge's bottom, once the gauge itself has come down to it.
 */
static void hold_up(struct usable *usable, const struct voltage_evidence *evidence,
		    int32_t most_ppm)
{
	int32_t action_ppm = evidence->policy->action_ppm;
	int32_t hold_ppm = MIN(action_ppm + PERCENT, most_ppm);

	if (action_ppm >= GAUGE_BOTTOM_PPM && voltage_least_ppm(evidence) <= action_ppm + GROSS_PPM)
		hold_ppm = MIN(hold_ppm, usable->gauge_ppm);
	if (evidence->cutoff->calibrating)
		hold_ppm = action_ppm + PERCENT;
	if (hold_ppm <= action_ppm)
		return;

	usable->charge_ppm = MAX(usable->charge_ppm, hold_ppm);
	usable->held = usable->target_ppm <= action_ppm;
}

static void lower(struct usable *usable, const struct usable_input *input,
		  struct voltage_bound bound)
{
	bool at_once = bound.most_ppm <= input->policy->action_ppm || !usable->begun;
	usec_t passed =
		at_once ? bound.smoothing : MIN(input->now - usable->updated_at, bound.smoothing);

	if (bound.most_ppm <= input->policy->action_ppm)
		usable->charge_ppm = MIN(usable->charge_ppm, usable->target_ppm);
	if (usable->charge_ppm <= bound.most_ppm)
		return;
	usable->charge_ppm -= (usable->charge_ppm - bound.most_ppm) * passed / bound.smoothing;
	usable->lowered_at = input->now;
	usable->lowered_headroom_uv = usable->outlook.headroom_uv;
}

static void follow_recovery(struct usable *usable, const struct usable_input *input)
{
	if (!is_discharging(input) || usable->charge_ppm > input->policy->action_ppm) {
		usable->empty = false;
	} else if (!usable->empty) {
		usable->empty = true;
		recovery_begin(&usable->recovery, &usable->course, input->gauge_ppm);
	}
	usable->recovering =
		usable->empty && recovery_follow(&usable->recovery, &usable->course,
						 input->gauge_ppm, input->charger_is_hidden);
}

/* A battery that outlasts its map shows that the map is wrong, even if it is not run to its end. */
static void learn(struct usable *usable, const struct usable_input *input,
		  struct voltage_bound bound)
{
	struct charge_maps *maps = &usable->lessons.maps;
	int32_t empty_ppm = usable->map.gauge_ppm[0];

	if (usable->taught || usable->contradicted || usable->recovering ||
	    !input->config->correction)
		return;

	if (usable->held && empty_ppm > 0 && usable->gauge_ppm < empty_ppm) {
		charge_maps_teach(maps, &usable->trace, GAUGE_BOTTOM_PPM, input->gauge_counts);
	} else if (usable->empty && bound.most_ppm <= input->policy->action_ppm) {
		charge_maps_teach(maps, &usable->trace, bound.left_ppm, input->gauge_counts);
		usable->taught = true;
	}
}

/* `highest_ppm` is how far the charge may be held up without rising. */
static void apply_voltage(struct usable *usable, const struct usable_input *input,
			  int32_t highest_ppm)
{
	const struct voltage_evidence evidence = evidence_of(usable, input);
	struct voltage_bound bound = voltage_bound(&evidence);

	usable->held = false;
	if (is_discharging(input)) {
		lower(usable, input, bound);
		hold_up(usable, &evidence, MIN(bound.most_ppm, highest_ppm));
	}
	usable->charge_ppm = CLAMP(usable->charge_ppm, 0, FULL_PPM);
	follow_recovery(usable, input);
	learn(usable, input, bound);
}

/* A board that died also shows what the gauge reads when nothing usable is left. */
static void follow_cutoff(struct usable *usable, const struct usable_input *input)
{
	struct lessons *lessons = &usable->lessons;

	if (cutoff_confirm(&lessons->cutoff, input->gauge_ppm) && input->config->correction)
		charge_maps_note_death(&lessons->maps, lessons->cutoff.at_risk_ppm,
				       input->gauge_counts);
	if (is_discharging(input))
		cutoff_follow_discharge(&lessons->cutoff, input->config, &usable->course,
					input->gauge_ppm);
	else
		cutoff_stop_watching(&lessons->cutoff);
}

/* A map is learned in a discharge. In a charge, its steep bottom would make far too much of a rise.
 */
static int32_t gauge_step_ppm(const struct usable *usable, int32_t gauge_before_ppm)
{
	int32_t step_ppm =
		usable->mapped_ppm - charge_map_usable_ppm(&usable->map, gauge_before_ppm);
	int32_t rise_ppm = usable->gauge_ppm - gauge_before_ppm;

	/* The charge will take twice this step, since it is under its target. */
	return rise_ppm > 0 && step_ppm > 2 * rise_ppm ? rise_ppm / 2 : step_ppm;
}

bool usable_update(struct usable *usable, const struct usable_input *input)
{
	struct cutoff *cutoff = &usable->lessons.cutoff;
	int32_t before_ppm = usable->charge_ppm, gauge_before_ppm = usable->gauge_ppm;

	/* A fall of any size may have come about in a sleep. */
	if (input->gauge_jumped && !(usable->after_gap && input->gauge_ppm < usable->gauge_ppm))
		usable_restart(usable);
	follow_charger(usable, input);
	course_add(&usable->course, input->voltage_uv, input->now);
	follow_calibration(usable, input);
	follow_cutoff(usable, input);
	follow_overdraft(usable, input);
	usable->outlook = course_outlook(&usable->course, cutoff_floor_uv(cutoff, input->config));

	bool broke = follow_gauge(usable, input);
	bool remapped = choose_map(usable, input);

	usable->mapped_ppm = charge_map_usable_ppm(&usable->map, usable->gauge_ppm);
	if (usable->mapped_ppm > GAUGE_BOTTOM_PPM || usable->after_gap)
		usable->above_bottom_at = input->now;

	bool jumped = follow_target(usable, input, gauge_step_ppm(usable, gauge_before_ppm), broke);
	bool continues = !broke && !remapped && !usable->after_gap;

	apply_voltage(usable, input, jumped ? FULL_PPM : before_ppm);
	usable->begun = true;
	usable->after_gap = false;
	usable->updated_at = input->now;
	return !continues;
}

bool usable_is_at_floor(const struct usable *usable)
{
	return usable->outlook.headroom_uv <= 0 ||
	       usable->outlook.left <= SHORTEST_COUNTDOWN + SHUTDOWN_TIME;
}

usec_t usable_longest_pause(const struct usable *usable)
{
	const struct voltage_course *course = &usable->course;
	int32_t fall_uv = course->previous.uv - course->latest.uv;
	int32_t headroom_uv = MAX(usable->outlook.headroom_uv, 0);
	usec_t left = usable->outlook.left;

	/* Only close polls catch the dips that bursts cause. */
	if (headroom_uv < course_swing_uv(course))
		return 0;
	if (fall_uv > 0 && headroom_uv < NEAR_THE_FLOOR_UV)
		left = MIN(left, (course->latest.at - course->previous.at) * headroom_uv / fall_uv);
	return left / POLLS_TO_THE_FLOOR;
}
