/*
 * What is known of a battery, kept in two generations that any power cut leaves whole.
 * gaugerd-state(5) describes the files. These functions log their own errors, once. Nothing is
 * allocated or held open between calls, so there is nothing to close.
 */
#pragma once

#include "battery/usable.h"
#include "chips/learned.h"
#include "store/slots.h"

struct saved_state {
	enum chip_type chip; /* whose words these are: a pack with an ID can meet another gauge */
	struct learned learned;
	int64_t discharged_ppm;		/* the lifetime sum of falls in charge: the cycle count */
	int32_t discharge_ppm_per_hour; /* a magnitude; 0 is unknown */
	bool constant_power;
	struct lessons lessons;
};

struct state_store {
	struct slots slots;
	bool unsynced; /* the last save failed, perhaps with its file already in place */
};

/* The folder must outlive the store. Under an anonymous key nothing is loaded or saved. */
void state_open(struct state_store *store, struct store_folder *folder, struct store_key key);

/* Finds the newest whole generation. Without one it returns false and leaves `state` alone. */
bool state_load(struct state_store *store, struct saved_state *state);

/* Returns 1 once it is on the disk, 0 if there was nothing new to write, or a negative errno. */
int state_save(struct state_store *store, const struct saved_state *state);

/* Durably drops every generation that can be read. */
int state_forget(struct state_store *store);
