/* One-shot timers on the clock of clock_now(). */
#pragma once

#include <stdbool.h>
#include <systemd/sd-event.h>

#include "base/units.h"

/* Lives inside its owner, which the callback finds with CONTAINER_OF(). */
struct timer {
	sd_event_source *source;
	void (*expired)(struct timer *timer);
};

int timer_init(struct timer *timer, sd_event *event, void (*expired)(struct timer *timer));

/* Harmless on a zeroed timer. */
void timer_close(struct timer *timer);

/* A long timer may be a little late, so that it can share a wake-up with another. */
void timer_start(struct timer *timer, usec_t delay);

/* As timer_start(), unless the timer would expire sooner as it is. */
void timer_hasten(struct timer *timer, usec_t delay);

void timer_stop(struct timer *timer);
bool timer_runs(const struct timer *timer);
