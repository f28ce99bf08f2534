/* The world's clock, and the host's clocks that follow from it. */
#pragma once

#include "sim/object.h"
#include "sim/wire.h"

struct timeline {
	int64_t now_us;	   /* since the world began, host sleep included */
	int64_t goal_us;   /* how far it is to run, once the clients let it */
	int64_t asked_us;  /* how much of that commands have asked for, rather than the speed */
	int64_t resume_us; /* the host is asleep while this lies ahead */
	double speed;
	bool real_clock; /* the clients keep their own clocks */
	uint64_t wakeups;

	/* What to add to now_us for each of the host's clocks. */
	struct wire_clocks offsets;
};

extern struct timeline timeline;
/* The object called "world". */
extern const struct kind timeline_kind;

/* Returns 0 or the result of refuse(). */
int timeline_open(void);

int64_t real_time_us(void);
/* Moves the goal on by the real time since the last call, at the set speed. */
void timeline_pace(void);
void timeline_step(int64_t elapsed_us);
void timeline_jump(int64_t wall_us);
/* Starts the monotonic and boot clocks again, and ends a host sleep. */
void timeline_reboot(void);

static inline bool host_is_asleep(void)
{
	return timeline.now_us < timeline.resume_us;
}

/* The value of now_us at the first of these deadlines, or INT64_MAX. */
int64_t timeline_when(const struct wire_clocks *deadlines);
/* The monotonic or wall clock, as the clients see it. */
uint64_t timeline_stamp_ns(bool wall);
