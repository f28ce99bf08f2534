/*
 * GPIO lines on the event loop. A missing line is retried for ever, one that chatters is heard only
 * now and then, and several watchers can share one.
 */
#pragma once

#include "daemon/timer.h"
#include "hw/gpio.h"

struct lines {
	sd_event *event;
	struct line *first;
};

/* Lives inside its owner, and starts zeroed. */
struct line_watch {
	/*
	 * After edges, and when the line comes or goes. `pulsed`: it ended where it began, or it
	 * was muted and may have done so.
	 */
	void (*changed)(struct line_watch *watch, bool pulsed);
	struct line *line;
	struct line_watch *next;
};

/* The line is opened from the event loop, ahead of the gauges' first steps. */
int line_watch_start(struct line_watch *watch, struct lines *lines,
		     const struct gpio_settings *settings,
		     void (*changed)(struct line_watch *watch, bool pulsed));

/* Harmless on a watch that was never started. */
void line_watch_stop(struct line_watch *watch);

/* For when edges may have been lost: tells the watchers of each line whose level has changed. */
void lines_look_again(struct lines *lines);

/* 1 when active, 0 when not, or negative if there is no telling. */
int line_level(struct line_watch *watch);

bool line_gives_edges(const struct line_watch *watch);

/* Whether the line has chattered, so that its edges go unheard for the next few seconds. */
bool line_is_muted(const struct line_watch *watch);

/* For messages. */
const char *line_name(const struct line_watch *watch);
