/* A timerfd on a virtual clock is an eventfd, which epoll_wait() fills when its time has come. */
#include "sim/preload/preload.h"

#include <poll.h>
#include <sys/eventfd.h>
#include <sys/timerfd.h>

static struct timer timers[32];

struct timer *timer_of(int fd)
{
	FOREACH (timer, timers)
		if (timer->used && timer->fd == fd)
			return timer;
	return NULL;
}

void timer_forget(int fd)
{
	struct timer *timer = timer_of(fd);

	if (timer)
		*timer = (struct timer){ 0 };
}

void timer_set(struct timer *timer, int64_t deadline_us, int64_t interval_us)
{
	eventfd_t expiries;

	if (poll(&(struct pollfd){ timer->fd, POLLIN, 0 }, 1, 0) > 0)
		eventfd_read(timer->fd, &expiries);
	timer->deadline_us = deadline_us;
	timer->interval_us = interval_us;
}

static void timer_run(struct timer *timer)
{
	int64_t late_us = clock_read_us(timer->clock) - timer->deadline_us;
	int64_t expiries = timer->interval_us ? 1 + late_us / timer->interval_us : 1;

	if (late_us < 0)
		return;
	eventfd_write(timer->fd, expiries);
	timer->deadline_us =
		timer->interval_us ? timer->deadline_us + expiries * timer->interval_us : 0;
}

void timers_run(struct wire_clocks *deadlines)
{
	FOREACH (timer, timers) {
		if (timer->deadline_us)
			timer_run(timer);
		if (timer->deadline_us && timer->deadline_us < deadlines->us[timer->clock])
			deadlines->us[timer->clock] = timer->deadline_us;
	}
}

EXPORT int timerfd_create(clockid_t clock, int flags)
{
	int index = clock_index(clock);

	if (index < 0)
		return REAL(timerfd_create)(clock, flags);
	FOREACH (timer, timers) {
		if (!timer->used) {
			int fd = eventfd(0, flags); /* the flags have the same values */

			*timer = (struct timer){ .used = fd >= 0, .fd = fd, .clock = index };
			return fd;
		}
	}
	return with_errno(-EMFILE);
}
