/*
 * A battery's history: a small batch in memory, and the rest in the file that gaugerd-state(5)
 * describes. These functions log their own errors, once. Nothing is allocated or held open between
 * calls, so a flush is all that closing takes.
 */
#pragma once

#include "battery/history.h"
#include "store/slots.h"

#define HISTORY_BATCH 32

struct history_store {
	struct slots slots;
	struct sampler sampler;
	bool damage_reported;
	unsigned pending_count;
	struct sample pending[HISTORY_BATCH];
};

/* The folder must outlive the store. */
void history_open(struct history_store *store, struct store_folder *folder, struct store_key key,
		  usec_t now);

/* Offer every reading: it keeps those that tell something new, and flushes a full batch. */
void history_add(struct history_store *store, const struct supply *supply, struct instant at);

/* The battery goes unwatched, as when the host sleeps: the statistics leave that time out. */
void history_note_gap(struct history_store *store);

/* Appends the batch, if there is one. It does not sync, so it does not count as a save. */
int history_flush(struct history_store *store);

/* Durably drops all samples. */
int history_forget(struct history_store *store);

/* For history_query() and statistics_query(). */
struct history_source history_source(struct history_store *store, struct instant at);
