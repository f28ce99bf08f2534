/* A tree of named values: any D-Bus message on the way in, and JSON on the way out. */
#pragma once

#include <stdbool.h>
#include <systemd/sd-bus.h>

#include "base/cleanup.h"
#include "base/macros.h"

/* Whole numbers stay whole, and the noise of binary fractions does not show. */
#define NUMBER_FORMAT "%.12g"

enum node_type {
	NODE_NULL,
	NODE_FLAG,
	NODE_NUMBER,
	NODE_TEXT,
	NODE_LIST,
	NODE_MAP,
};

struct node {
	enum node_type type;
	char *name;    /* in a map */
	double number; /* 0 or 1 for a flag */
	char *text;
	struct node *first, *last; /* of a list or a map */
	struct node *next;
};

/* The container may be NULL. */
#define FOREACH_NODE(item, container) LIST_FOREACH (item, node_at(container, 0))

#define AUTO_NODE AUTO(node_freep)

struct node *node_new(enum node_type type);
struct node *node_new_number(double number);
struct node *node_new_flag(bool flag);
struct node *node_new_text(const char *text);	 /* NULL gives a null */
struct node *node_copy(const struct node *node); /* likewise */
void node_free(struct node *node);
DEFINE_CLEANUP(struct node *, node_free)

/* Both take the item over and return it. In a map, it replaces any item of that name. */
struct node *node_append(struct node *list, struct node *item);
struct node *node_set(struct node *map, const char *name, struct node *item);

/* Copies every item of `from` into the map. */
void node_merge(struct node *map, const struct node *from);
void node_remove(struct node *map, const char *name);

/* These take NULL as an empty container, and give NULL, "" or 0 for what is missing or null. */
struct node *node_at(const struct node *container, unsigned index);
struct node *node_get(const struct node *map, const char *name);
const char *node_text(const struct node *map, const char *name);
double node_number(const struct node *map, const char *name);

/* The list's item that is this text or, with a key, that has this text under the key. */
struct node *node_find(const struct node *list, const char *key, const char *text);

bool node_equal(const struct node *a, const struct node *b);

/* Reads a message's arguments into a list. Structures become lists, and variants vanish. */
int node_read(sd_bus_message *message, struct node **ret);

/* A number, flag or text as it is, and a list with spaces between its items. */
void node_format(const struct node *node, char *text, size_t size);
