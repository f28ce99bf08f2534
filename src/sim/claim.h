/* The lines that a client has requested, in the terms of the kernel's v2 ABI, and their edges. */
#pragma once

#include <linux/gpio.h>

#include "sim/gpio.h"

#define EDGE_FLAGS (GPIO_V2_LINE_FLAG_EDGE_RISING | GPIO_V2_LINE_FLAG_EDGE_FALLING)

struct claim {
	struct claim *next;
	int fd; /* the connection that holds it and gets its edges */
	uint32_t handle;
	bool v1;
	struct gpiochip *chip;
	char consumer[GPIO_MAX_NAME_SIZE];
	struct line *lines[GPIO_V2_LINES_MAX];
	size_t count;
	uint32_t edges;
};

/* Each returns a negative errno as the kernel would. claim_lines() returns the claim's handle. */
int claim_lines(struct gpiochip *chip, const struct gpio_v2_line_request *request, int fd, bool v1);
int claim_configure(struct claim *claim, const struct gpio_v2_line_config *config);
int claim_set_values(struct claim *claim, uint64_t bits, uint64_t mask);
uint64_t claim_values(const struct claim *claim);

struct claim *claim_with_handle(uint32_t handle);
void claims_release(int fd);
/* The chip has gone: its holders see their descriptors hang up. */
void claims_revoke(const struct gpiochip *chip);

/* Returns whether any client was sent an edge. */
bool claims_send_edges(void);
/* The time to the next edge of a chattering line, at most `limit_us`. */
int64_t claims_longest_tick_us(int64_t limit_us);

/* gpio-abi.c: one ioctl, of either ABI, on a chip or a claim. `fd` is the connection. */
int gpio_ioctl(uint32_t handle, uint32_t command, void *argument, int fd);
