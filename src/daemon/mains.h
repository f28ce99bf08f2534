/* A [mains] line, published as a line power device for as long as it can be read. */
#pragma once

#include "bus/upower-device.h"
#include "daemon/line.h"

struct daemon;

struct mains_line {
	struct daemon *daemon;
	struct mains_config config;
	struct line_watch watch;
	struct timer debounce;
	struct upower_device device;
	struct mains_line *next;
};

int mains_line_new(struct daemon *daemon, const struct mains_config *config,
		   struct mains_line **ret);
void mains_line_free(struct mains_line *mains);

bool mains_line_matches(const struct mains_line *mains, const struct mains_config *config);
