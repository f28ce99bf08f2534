#include "daemon/keeper.h"

#include <systemd/sd-id128.h>

#include "base/clock.h"
#include "base/crc32.h"
#include "base/text.h"

#define ACTIVE_CADENCE (10 * MINUTE)
#define RESTING_CADENCE HOUR
#define VOLTAGE_DRIFT_UV (10 * MILLI)

static uint32_t present_boot(void)
{
	sd_id128_t id;

	return sd_id128_get_boot(&id) < 0 ? 0 : crc32_of(id.bytes, sizeof(id.bytes));
}

void keeper_select(struct keeper *keeper, struct store_folder *folder, struct store_key key,
		   struct battery *battery)
{
	const struct store_key *present = &keeper->state.slots.key;
	struct saved_state state = { 0 };
	usec_t now = clock_now();

	if (text_equal(present->text, key.text) && present->anonymous == key.anonymous &&
	    keeper->chip == battery->config->chip)
		return;
	if (present->text[0]) {
		cutoff_stop_watching(&battery->usable.lessons.cutoff);
		keeper_save(keeper, battery, now);
		history_flush(&keeper->history);
	}

	*keeper = (struct keeper){ .chip = battery->config->chip,
				   .saved_at = now,
				   .flushed_at = now };
	state_open(&keeper->state, folder, key);
	history_open(&keeper->history, folder, key, now);
	battery_forget(battery);
	state_load(&keeper->state, &state);

	/* A pack with an ID can meet another gauge, whose words and errors are not the same. */
	if (state.chip != battery->config->chip) {
		state.learned = (struct learned){ .charge_ppm = state.learned.charge_ppm,
						  .voltage_uv = state.learned.voltage_uv };
		state.lessons.maps.count = 0;
		state.lessons.overdraft_ppm = 0;
	}
	keeper->saved_lessons = state.lessons;
	cutoff_begin(&state.lessons.cutoff, present_boot());
	battery->usable.lessons = state.lessons;
	battery->estimator.constant_power = state.constant_power;
	keeper->learned = keeper->saved = state.learned;
	battery->discharged_ppm = state.discharged_ppm;
	battery->estimator.learned = state.discharge_ppm_per_hour;
	if (state.learned.voltage_uv)
		battery->counted_down_ppm = state.learned.charge_ppm;
}

bool keeper_is_anonymous(const struct keeper *keeper)
{
	return keeper->state.slots.key.anonymous;
}

static bool has_new_lesson(const struct lessons *saved, const struct lessons *present)
{
	const struct cutoff *before = &saved->cutoff, *after = &present->cutoff;

	return before->at_risk_uv != after->at_risk_uv || before->learned_uv != after->learned_uv ||
	       before->suspected_uv != after->suspected_uv ||
	       before->calibrating != after->calibrating ||
	       abs(saved->overdraft_ppm - present->overdraft_ppm) >= PERCENT ||
	       !charge_map_equal(&saved->maps.maps[0], &present->maps.maps[0]);
}

/* A driver's words do not count: a run-time counter among them would never let the disk rest. */
bool keeper_save_is_due(const struct keeper *keeper, const struct battery *battery, usec_t now)
{
	int32_t moved_ppm = abs(keeper->learned.charge_ppm - keeper->saved.charge_ppm);
	int32_t drift_uv = abs(keeper->learned.voltage_uv - keeper->saved.voltage_uv);
	usec_t age = now - keeper->saved_at;

	return has_new_lesson(&keeper->saved_lessons, &battery->usable.lessons) ||
	       (keeper->saved.voltage_uv == 0 && drift_uv > 0) || moved_ppm >= PERCENT ||
	       (moved_ppm > SHOWN_STEP_PPM && age >= ACTIVE_CADENCE) ||
	       (drift_uv >= VOLTAGE_DRIFT_UV && age >= RESTING_CADENCE);
}

int keeper_save(struct keeper *keeper, const struct battery *battery, usec_t now)
{
	const struct saved_state state = {
		.chip = keeper->chip,
		.learned = keeper->learned,
		.discharged_ppm = battery->discharged_ppm,
		.discharge_ppm_per_hour = battery->estimator.learned,
		.constant_power = battery->estimator.constant_power,
		.lessons = battery->usable.lessons,
	};

	if (keeper->learned.voltage_uv == 0)
		return 0;

	/* A failure waits for the next turn too: a bad disk costs no more than a good one. */
	keeper->saved = keeper->learned;
	keeper->saved_lessons = state.lessons;
	keeper->saved_at = now;
	return state_save(&keeper->state, &state);
}

void keeper_record(struct keeper *keeper, const struct supply *supply, usec_t now)
{
	history_add(&keeper->history, supply, (struct instant){ now, clock_wall_s() });
	if (now - keeper->flushed_at < ACTIVE_CADENCE)
		return;

	keeper->flushed_at = now;
	history_flush(&keeper->history);
}

int keeper_forget(struct keeper *keeper, struct battery *battery)
{
	keeper->learned = keeper->saved = (struct learned){ 0 };
	battery_forget(battery);

	int r = state_forget(&keeper->state);
	int history_result = history_forget(&keeper->history);

	return r < 0 ? r : history_result;
}
