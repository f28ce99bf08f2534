/* Input lines with edge events, found by name, by chip number or by chip label. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#define GPIO_NAME_SIZE 32 /* the kernel's limit for names and labels */

enum gpio_bias {
	GPIO_BIAS_AS_IS,
	GPIO_BIAS_PULL_UP,
	GPIO_BIAS_PULL_DOWN,
};

/* Either `name`, or `chip` ("gpiochipN" or a label) with `offset`. All empty means no line. */
struct gpio_address {
	char name[GPIO_NAME_SIZE];
	char chip[GPIO_NAME_SIZE];
	unsigned offset;
};

struct gpio_settings {
	struct gpio_address address;
	bool active_low;
	enum gpio_bias bias;
};

struct gpio_line;

static inline bool gpio_address_is_set(const struct gpio_address *address)
{
	return address->name[0] || address->chip[0];
}

#define GPIO_ADDRESS_TEXT_SIZE (GPIO_NAME_SIZE + 16)
void gpio_address_format(const struct gpio_address *address,
			 char text[static GPIO_ADDRESS_TEXT_SIZE]);

/* Asks for both edges, and settles for the bare level on a line that cannot interrupt. */
int gpio_open(const struct gpio_settings *settings, struct gpio_line **ret);
void gpio_close(struct gpio_line *line);

/* The cause of an error from gpio_open(), and its remedy. */
const char *gpio_explain(int error);

/* Readable when edges are queued; negative on a line that gives none. */
int gpio_edge_fd(const struct gpio_line *line);

/* Drops queued edges, since only the level matters. The descriptor must be readable. */
int gpio_discard_edges(struct gpio_line *line);

/* 1 when active, 0 when not, or a negative errno. */
int gpio_level(struct gpio_line *line);
