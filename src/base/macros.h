#pragma once

#include <stddef.h>

#define UNUSED __attribute__((unused))
#define PRINTF_LIKE(text, first) __attribute__((format(printf, text, first)))

#define ARRAY_SIZE(array) (sizeof(array) / sizeof((array)[0]))
#define BIT(n) (1U << (n))

/* These evaluate their arguments more than once. */
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define CLAMP(value, low, high) MIN(MAX(value, low), high)

#define CONTAINER_OF(pointer, type, member) ((type *)((char *)(pointer)-offsetof(type, member)))

/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments are declared, not evaluated */

/* Points `item` at each element of a true array in turn. */
#define FOREACH(item, array) \
	for (__typeof__(&(array)[0]) item = (array); item < (array) + ARRAY_SIZE(array); item++)

/* Walks a list that is linked through members called `next`. */
#define LIST_FOREACH(item, head) for (__typeof__(&*(head)) item = (head); item; item = item->next)

#define LIST_APPEND(head, item)                    \
	do {                                       \
		__typeof__(head) *link_ = &(head); \
		while (*link_)                     \
			link_ = &(*link_)->next;   \
		(item)->next = NULL;               \
		*link_ = (item);                   \
	} while (0)

/* Harmless if the item is not in the list. */
#define LIST_REMOVE(head, item)                    \
	do {                                       \
		__typeof__(head) *link_ = &(head); \
		while (*link_ && *link_ != (item)) \
			link_ = &(*link_)->next;   \
		if (*link_)                        \
			*link_ = (item)->next;     \
	} while (0)

/* NOLINTEND(bugprone-macro-parentheses) */

/* Returns a negative errno from the calling function; anything else passes. */
#define TRY(call)                      \
	do {                           \
		int error_ = (call);   \
		if (error_ < 0)        \
			return error_; \
	} while (0)
