/* A battery's saved state and history: what is kept, and when it goes to the disk. */
#pragma once

#include "battery/battery.h"
#include "store/history-store.h"
#include "store/state.h"

/* Starts zeroed. */
struct keeper {
	struct state_store state;
	struct history_store history;
	enum chip_type chip;
	struct learned learned; /* the latest that no rejected reading has touched */
	struct learned saved;
	struct lessons saved_lessons;
	usec_t saved_at, flushed_at;
};

/*
 * Turns to the battery with this key and gives `battery` what is known of it. What is known of the
 * one before is saved first. Does nothing if it has that key already.
 */
void keeper_select(struct keeper *keeper, struct store_folder *folder, struct store_key key,
		   struct battery *battery);

/* The next battery in the gauge may be another, and there is no telling. */
bool keeper_is_anonymous(const struct keeper *keeper);

/*
 * A save is due after a new lesson or a change of 1 %, after 10 minutes of smaller changes, and
 * after an hour of drifting voltage.
 */
bool keeper_save_is_due(const struct keeper *keeper, const struct battery *battery, usec_t now);

/* Returns 1 if it wrote the state, 0 if there was nothing new, or a negative errno. */
int keeper_save(struct keeper *keeper, const struct battery *battery, usec_t now);

/* Offers the history a sample, and appends its batch now and then. */
void keeper_record(struct keeper *keeper, const struct supply *supply, usec_t now);

/* Drops what is known of the battery, in memory and on the disk. */
int keeper_forget(struct keeper *keeper, struct battery *battery);
