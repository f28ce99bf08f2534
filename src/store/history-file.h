/* A history file: a heading, then records of one size, each with its own checksum. */
#pragma once

#include <sys/types.h>

#include "battery/history.h"

#define HISTORY_HEADING "gaugerd history 1\n"
#define HISTORY_HEADING_SIZE (sizeof(HISTORY_HEADING) - 1)
#define HISTORY_RECORD_SIZE 36

struct history_file {
	int fd;
	off_t count;  /* of records, whole or damaged */
	bool damaged; /* a torn tail or a bad record has been met */
};

/* Checks the heading and measures the file. Returns what slot_note_read() takes. */
int history_file_attach(struct history_file *file, int fd);

/* Visits the whole records, newest first. */
int history_file_walk(struct history_file *file, sample_visitor visit, void *context);

/* The index of the first whole record with at least this recorded_s, or else the count. */
off_t history_file_find(const struct history_file *file, int64_t recorded_s);

/* Writes after the last record, so over a torn tail. Even on failure, the count is kept true. */
int history_file_append(struct history_file *file, const struct sample *samples, unsigned count);

/* Writes a heading to `fd`, and then the records from `first` on. */
int history_file_copy(const struct history_file *file, off_t first, int fd);
