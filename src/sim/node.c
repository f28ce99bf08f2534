#include "sim/node.h"

#include <errno.h>

uint32_t new_handle(void)
{
	static uint32_t last;

	return ++last;
}

int node_create(struct node *node)
{
	node->number = node->shown_number = object_number(node);
	node->present = true;
	if (node->number > NODE_NUMBER_MAX)
		return refuse("the number in its name is over %d", NODE_NUMBER_MAX);
	return 0;
}

static struct node *node_numbered(const struct kind *kind, uint64_t number)
{
	OBJECT_FOREACH (struct node, node, *kind)
		if (node->handle && node->shown_number == number)
			return node;
	return NULL;
}

int node_update(const struct kind *kind, struct node *node, int (*show)(struct node *),
		void (*hide)(struct node *))
{
	const struct node *holder = node_numbered(kind, node->number);

	if (node->present && holder && holder != node) {
		node->number = node->shown_number;
		node->present = node->handle;
		return refuse("%s already has that number", object_name(holder));
	}
	if (node->handle && (!node->present || node->number != node->shown_number)) {
		hide(node);
		node->handle = 0;
	}
	if (!node->present)
		return 0;
	if (!node->handle)
		node->handle = new_handle();
	node->shown_number = node->number;
	return show(node);
}

int node_open(const struct kind *kind, uint32_t number)
{
	const struct node *node = node_numbered(kind, number);

	if (!node)
		return -ENOENT;
	return node->denied ? -EACCES : (int)node->handle;
}

void *node_with_handle(const struct kind *kind, uint32_t handle)
{
	OBJECT_FOREACH (struct node, node, *kind)
		if (handle && node->handle == handle)
			return node;
	return NULL;
}
