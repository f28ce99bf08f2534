/*
 * The named values of the control language. Each kind of object lists its own in a table,
 * which drives "add", "set", "get" and their error messages.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#include "base/macros.h"

#define MILLISECOND_US INT64_C(1000)
#define SECOND_US (1000 * MILLISECOND_US)
#define MINUTE_US (60 * SECOND_US)
#define HOUR_US (60 * MINUTE_US)

#define NAME_SIZE 48

enum setting_type {
	SETTING_BOOL,  /* bool: yes, no, on or off */
	SETTING_COUNT, /* uint64_t: decimal or 0x hexadecimal */
	SETTING_REAL,  /* double: a number, then optionally u, m or k and the unit */
	SETTING_TIME,  /* int64_t microseconds: a number, then us, ms, s, min, h or d */
	SETTING_WORD,  /* int: an index into words */
	SETTING_ERRNO, /* int: a name such as EIO */
	SETTING_TEXT,  /* char[NAME_SIZE] */
	SETTING_HOOK,  /* no field: set() and get() do the work */
};

struct setting {
	const char *name; /* NULL ends a table */
	enum setting_type type;
	bool read_only;
	size_t offset;
	const char *unit;	  /* SETTING_REAL, as in "V" */
	const char *const *words; /* SETTING_WORD; ends with NULL */
	double min, max;	  /* checked when max > min */
	/* SETTING_HOOK; either may be NULL. set() returns 0 or the result of refuse(). */
	int (*set)(void *object, const char *text);
	void (*get)(const void *object, FILE *out);
};

/* The start of a table row: { FIELD("ratio", SETTING_REAL, struct x, ratio), .max = 1 } */
#define FIELD(key, kind, container, member) \
	.name = (key), .type = (kind), .offset = offsetof(container, member)
#define HOOK(key, setter, getter) \
	.name = (key), .type = SETTING_HOOK, .set = (setter), .get = (getter)
#define WORDS(...) .words = ((const char *const[]){ __VA_ARGS__, NULL })

/* Records why the present control line fails, and returns -EINVAL. */
int refuse(const char *format, ...) PRINTF_LIKE(1, 2);
/* Adds a word to that reason. */
int refuse_offer(const char *choice);
const char *refusal(void);

/* Each returns 0 or the result of refuse(). */
int parse_count(const char *text, uint64_t max, uint64_t *ret);
int parse_real(const char *text, const char *unit, double *ret);
int parse_time(const char *text, int64_t *ret_us);
int parse_word(const char *text, const char *const *words, int *ret);
int parse_errno(const char *text, int *ret);

const char *errno_name(int number);

/* The table may be NULL. */
const struct setting *setting_find(const struct setting *table, const char *name);
int setting_set(const struct setting *setting, void *object, const char *text);
int setting_print(const struct setting *setting, const void *object, FILE *out);
