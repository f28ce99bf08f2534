/* What a bus and a GPIO chip have in common: a numbered device node that may come and go. */
#pragma once

#include "sim/object.h"

#define NODE_NUMBER_MAX 9999

/* The first member of both. */
struct node {
	uint64_t number;
	bool present, denied;

	/* As clients see it. Each appearance has a new handle; 0 while it is not there. */
	uint32_t handle;
	uint64_t shown_number;
};

/* clang-format off */
#define NODE_SETTINGS \
	{ FIELD("number", SETTING_COUNT, struct node, number), .max = NODE_NUMBER_MAX }, \
	{ FIELD("present", SETTING_BOOL, struct node, present) }, \
	{ FIELD("denied", SETTING_BOOL, struct node, denied) }
/* clang-format on */

int node_create(struct node *node);
/* Makes the files match the settings. show() may be called on a node that is already shown. */
int node_update(const struct kind *kind, struct node *node, int (*show)(struct node *),
		void (*hide)(struct node *));
/* Returns the handle, or a negative errno. */
int node_open(const struct kind *kind, uint32_t number);
void *node_with_handle(const struct kind *kind, uint32_t handle);
uint32_t new_handle(void);
