/* A gauge's interrupt line, as a level: the chip is served until the line is released. */
#pragma once

#include "daemon/line.h"

/* Lives inside its owner, and starts zeroed. */
struct interrupt {
	struct line_watch watch;
	void (*raised)(struct interrupt *interrupt);
	unsigned rounds; /* of service that have not released the line */
	bool stuck_reported;
};

/* Does nothing if the settings name no line. */
int interrupt_start(struct interrupt *interrupt, struct lines *lines,
		    const struct gpio_settings *settings,
		    void (*raised)(struct interrupt *interrupt));
void interrupt_stop(struct interrupt *interrupt);

/* Call it after each round of service. Returns the time until the next, or 0 if none is due. */
usec_t interrupt_follow_up(struct interrupt *interrupt, const char *battery);

/* Polls have not released the line, and there is one more round before it counts as stuck. */
bool interrupt_is_unexplained(const struct interrupt *interrupt);

/* Whether the chip could get the daemon's attention now. */
bool interrupt_works(const struct interrupt *interrupt);
