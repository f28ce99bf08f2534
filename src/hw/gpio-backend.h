/*
 * What differs between libgpiod's APIs. gpiod-v1.c and gpiod-v2.c each define these, and the
 * functions of gpio.h that take a line.
 */
#pragma once

#include "hw/gpio.h"

#define GPIO_CONSUMER "gaugerd"
#define GPIO_EDGES_PER_READ 16 /* the kernel's queue */

/* 1 if the chip at `path` has this label, 0 if not, or a negative errno. */
int gpio_backend_has_label(const char *path, const char *label);

/* The offset of the named line on the chip at `path`, or a negative errno. */
int gpio_backend_find(const char *path, const char *name);

int gpio_backend_request(const char *path, unsigned offset, const struct gpio_settings *settings,
			 bool edges, struct gpio_line **ret);
