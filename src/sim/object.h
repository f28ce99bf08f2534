/* The named things of a world, as the control language sees them. */
#pragma once

#include "sim/setting.h"

#define PARTS_MAX 4

/* A table of settings, and the structure that its offsets and hooks refer to. */
struct part {
	const struct setting *table;
	void *base;
};

struct object {
	struct object *next; /* of the same kind */
	struct kind *kind;
	char name[NAME_SIZE];
	max_align_t data[];
};

struct kind {
	const char *name;
	size_t size;
	/* Its settings: either one table, or a function that fills in several. */
	const struct setting *settings;
	void (*parts)(void *data, struct part parts[PARTS_MAX]);
	/* All optional. Around the settings of "add"; after those of "set"; before it is freed. */
	int (*create)(void *data, const char *type);
	int (*start)(void *data);
	int (*changed)(void *data);
	void (*destroy)(void *data);

	struct object *objects; /* in the order of their making */
};

/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments are declared, not evaluated */
#define OBJECT_FOREACH(type, item, kind)                     \
	for (type *item = object_data((kind).objects); item; \
	     item = object_data(object_of(item)->next))
/* NOLINTEND(bugprone-macro-parentheses) */

static inline void *object_data(struct object *object)
{
	return object ? object->data : NULL;
}

static inline struct object *object_of(const void *data)
{
	return (struct object *)((const char *)data - offsetof(struct object, data));
}

/* "none" for NULL. */
const char *object_name(const void *data);

/* These return a negative errno, or NULL, after refuse(). `assignments` are KEY=VALUE words. */
void *object_add(struct kind *kind, const char *type, const char *name, char **assignments);
void *object_find(const struct kind *kind, const char *name);
int object_set(const struct kind *kind, void *data, char **assignments);
/* Prints the value of each key on a line; with no keys, every KEY=VALUE. */
int object_get(const struct kind *kind, void *data, char **keys, FILE *out);

/* For a hook: stores the object of that name, or NULL for "none", in the pointer at `ret`. */
int object_refer(const struct kind *kind, const char *name, void *ret);

/* The number that a name ends with, as 1 in i2c-1; 0 if there is none. */
uint64_t object_number(const void *data);

void objects_free(struct kind *kind);
