#include "daemon/keeper.h"

#include "base/clock.h"
#include "base/text.h"

#define ACTIVE_CADENCE (10 * MINUTE)
#define RESTING_CADENCE HOUR
#define VOLTAGE_DRIFT_UV (10 * MILLI)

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
		keeper_save(keeper, battery, now);
		history_flush(&keeper->history);
	}

	*keeper = (struct keeper){ .chip = battery->config->chip,
				   .saved_at = now,
				   .flushed_at = now };
	state_open(&keeper->state, folder, key);
	history_open(&keeper->history, folder, key, now);
	battery_forget(battery);
	if (!state_load(&keeper->state, &state))
		return;

	if (state.chip != battery->config->chip)
		state.learned = (struct learned){ .charge_ppm = state.learned.charge_ppm,
						  .voltage_uv = state.learned.voltage_uv };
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

/* A driver's words do not count: a run-time counter among them would never let the disk rest. */
bool keeper_save_is_due(const struct keeper *keeper, usec_t now)
{
	int32_t moved_ppm = abs(keeper->learned.charge_ppm - keeper->saved.charge_ppm);
	int32_t drift_uv = abs(keeper->learned.voltage_uv - keeper->saved.voltage_uv);
	usec_t age = now - keeper->saved_at;

	return (keeper->saved.voltage_uv == 0 && drift_uv > 0) || moved_ppm >= PERCENT ||
	       (moved_ppm > 0 && age >= ACTIVE_CADENCE) ||
	       (drift_uv >= VOLTAGE_DRIFT_UV && age >= RESTING_CADENCE);
}

int keeper_save(struct keeper *keeper, const struct battery *battery, usec_t now)
{
	const struct saved_state state = {
		.chip = keeper->chip,
		.learned = keeper->learned,
		.discharged_ppm = battery->discharged_ppm,
		.discharge_ppm_per_hour = battery->estimator.learned,
	};

	if (keeper->learned.voltage_uv == 0)
		return 0;

	/* A failure waits for the next turn too: a bad disk costs no more than a good one. */
	keeper->saved = keeper->learned;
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
