/*
 * The numbered files KEY.N.KIND that hold one battery's state or history. A file that cannot be
 * read is reported once and never touched, and another number serves in its place.
 */
#pragma once

#include "store/key.h"

#define SLOT_COUNT 16

/* Shared by all batteries, so that a bad disk costs one log line in all. Set the path only. */
struct store_folder {
	const char *path;
	unsigned failing; /* a bit for each kind whose last write failed */
};

enum slot_kind {
	SLOT_STATE,
	SLOT_HISTORY,
};

struct slots {
	struct store_folder *folder;
	struct store_key key;
	enum slot_kind kind;
	uint16_t reported; /* a bit for each slot */
};

struct slot_name {
	char text[STORE_KEY_SIZE + sizeof(".NN.history")];
};

struct slot_name slot_name(const struct slots *slots, unsigned slot);

/* Opens the folder for reading, and reports any error but its absence. */
int slots_open_folder(const struct slots *slots);

/* Opens a slot for reading. A free slot is -ENOENT. */
int slot_open(const struct slots *slots, int folder, unsigned slot);

/*
 * Takes the outcome of reading a slot and returns it. Anything but success and -ENOENT is reported,
 * once: -EBADMSG as damage, and -EPROTONOSUPPORT as the work of a newer version.
 */
int slot_note_read(struct slots *slots, unsigned slot, int result);

/* Takes the outcome of a write and returns it. Logs when saving stops, and when it works again. */
int slots_note_write(const struct slots *slots, int result);

/* The error of a write that finds every slot taken by a file that cannot be read. */
#define NO_FREE_SLOT (-EMLINK)

/* Durably removes each slot for which `check`, given its descriptor, does not fail. */
int slots_remove(const struct slots *slots, int (*check)(int fd));

/* Checks the first line, "gaugerd KIND VERSION". Returns what slot_note_read() takes. */
int slot_check_heading(enum slot_kind kind, const char *text);
