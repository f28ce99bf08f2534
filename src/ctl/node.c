#include "ctl/node.h"

#include <math.h>

#include "base/text.h"
#include "ctl/command.h"
#include "ctl/terminal.h"

struct node *node_new(enum node_type type)
{
	struct node *node = allocated(calloc(1, sizeof(*node)));

	node->type = type;
	return node;
}

struct node *node_new_number(double number)
{
	struct node *node = node_new(isfinite(number) ? NODE_NUMBER : NODE_NULL);

	node->number = number;
	return node;
}

struct node *node_new_flag(bool flag)
{
	struct node *node = node_new(NODE_FLAG);

	node->number = flag;
	return node;
}

struct node *node_new_text(const char *text)
{
	struct node *node = node_new(text ? NODE_TEXT : NODE_NULL);

	node->text = text ? allocated(strdup(text)) : NULL;
	return node;
}

struct node *node_copy(const struct node *node)
{
	if (!node)
		return node_new(NODE_NULL);

	struct node *copy = node_new_text(node->text);

	copy->type = node->type;
	copy->number = node->number;
	node_merge(copy, node);
	return copy;
}

void node_free(struct node *node)
{
	if (!node)
		return;
	for (struct node *item = node->first, *next; item; item = next) {
		next = item->next;
		node_free(item);
	}
	free(node->name);
	free(node->text);
	free(node);
}

struct node *node_append(struct node *list, struct node *item)
{
	*(list->last ? &list->last->next : &list->first) = item;
	list->last = item;
	return item;
}

void node_remove(struct node *map, const char *name)
{
	struct node *item = TAKE_POINTER(map->first);

	map->last = NULL;
	while (item) {
		struct node *next = TAKE_POINTER(item->next);

		if (text_equal(item->name, name))
			node_free(item);
		else
			node_append(map, item);
		item = next;
	}
}

struct node *node_set(struct node *map, const char *name, struct node *item)
{
	item->name = allocated(strdup(name));
	node_remove(map, item->name);
	return node_append(map, item);
}

void node_merge(struct node *map, const struct node *from)
{
	FOREACH_NODE (item, from) {
		if (item->name)
			node_set(map, item->name, node_copy(item));
		else
			node_append(map, node_copy(item));
	}
}

struct node *node_at(const struct node *container, unsigned index)
{
	struct node *item = container ? container->first : NULL;

	while (item && index-- > 0)
		item = item->next;
	return item;
}

struct node *node_get(const struct node *map, const char *name)
{
	FOREACH_NODE (item, map)
		if (item->name && text_equal(item->name, name))
			return item->type == NODE_NULL ? NULL : item;
	return NULL;
}

const char *node_text(const struct node *map, const char *name)
{
	const struct node *item = node_get(map, name);

	return item && item->text ? item->text : "";
}

double node_number(const struct node *map, const char *name)
{
	const struct node *item = node_get(map, name);

	return item ? item->number : 0;
}

struct node *node_find(const struct node *list, const char *key, const char *text)
{
	FOREACH_NODE (item, list)
		if (text_equal(key ? node_text(item, key) : item->text ?: "", text))
			return item;
	return NULL;
}

bool node_equal(const struct node *a, const struct node *b)
{
	if (!a || !b)
		return a == b;
	if (a->type != b->type || a->number != b->number ||
	    !text_equal(a->text ?: "", b->text ?: ""))
		return false;

	for (a = a->first, b = b->first; a && b; a = a->next, b = b->next)
		if (!text_equal(a->name ?: "", b->name ?: "") || !node_equal(a, b))
			return false;
	return !a && !b;
}

void node_format(const struct node *node, char *text, size_t size)
{
	if (node->type == NODE_NUMBER)
		text_set(text, size, NUMBER_FORMAT, node->number);
	else if (node->type == NODE_FLAG)
		text_set(text, size, "%s", node->number != 0 ? "yes" : "no");
	else
		text_set(text, size, "%s", node->text ?: "");

	FOREACH_NODE (item, node) {
		char word[PARAGRAPH_SIZE];

		node_format(item, word, sizeof(word));
		join(text, size, " ", "%s", word);
	}
}
