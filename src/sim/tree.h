/* The world's directory, and the parts of /dev and /sys in it. */
#pragma once

#include "sim/object.h"

/* What a bus and a GPIO chip have in common. It is the first member of both. */
struct node {
	uint64_t number;
	bool present, denied;

	/* As clients see it. Each appearance has a new handle; 0 while it is not there. */
	uint32_t handle;
	uint64_t shown_number;
};

#define NODE_SETTINGS                                                         \
	{ FIELD("number", SETTING_COUNT, struct node, number), .max = 9999 }, \
		{ FIELD("present", SETTING_BOOL, struct node, present) },     \
	{                                                                     \
		FIELD("denied", SETTING_BOOL, struct node, denied)            \
	}

/* Takes a directory that is empty or not yet there, or NULL for a temporary one. */
int tree_open(const char *directory);
void tree_close(void);

/* The absolute path of something in the world's directory, until the next call. */
const char *tree_path(const char *tail);

/* These take paths as a client sees them, and return 0 or the result of refuse(). */
__attribute__((format(printf, 2, 3))) int tree_write(const char *text, const char *format, ...);
__attribute__((format(printf, 2, 3))) int tree_link(const char *target, const char *format, ...);
/* Also removes the directories that this leaves empty, below /dev and /sys. */
__attribute__((format(printf, 1, 2))) void tree_remove(const char *format, ...);

int node_create(struct node *node);
/* Makes the files match the settings. show() may be called on a node that is already shown. */
int node_update(const struct kind *kind, struct node *node, int (*show)(struct node *),
		void (*hide)(struct node *));
/* Returns the handle, or a negative errno. */
int node_open(const struct kind *kind, uint32_t number);
void *node_with_handle(const struct kind *kind, uint32_t handle);
uint32_t new_handle(void);
