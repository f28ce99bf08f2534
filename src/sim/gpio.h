/* GPIO chips, and what drives their lines. */
#pragma once

#include "sim/cell.h"
#include "sim/node.h"

#define LINES_MAX 128

struct line {
	char name[NAME_SIZE];
	bool busy; /* held by someone outside the world */
	bool irq;
	bool one_edge;
	int force, pull, mains_active;
	int64_t chatter_us;
	const struct cell *mains;
	bool pulled_low; /* by a chip's interrupt pin */

	/* While a client holds it. */
	struct claim *claim;
	uint64_t flags; /* GPIO_V2_LINE_FLAG_ */
	bool output_high;
	bool was_high;
	uint32_t edges;
};

struct gpiochip {
	struct node node;
	char label[NAME_SIZE];
	uint64_t line_count;
	struct line lines[LINES_MAX];
};

/* A line is part of its chip, so line_kind has no objects: use line_find(). */
extern struct kind gpiochip_kind, line_kind;

/* Takes CHIP:OFFSET. Returns NULL after refuse(). */
struct line *line_find(const char *name);
bool line_is_high(const struct line *line);

/* Takes the state of every chip's interrupt pin. */
void lines_read_pins(void);
