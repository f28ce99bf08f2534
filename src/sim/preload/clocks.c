/* Reading the virtual clocks, and sleeping on them. */
#include "sim/preload/preload.h"

#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <sys/epoll.h>
#include <sys/mman.h>
#include <sys/time.h>
#include <time.h>
#include <unistd.h>

static const struct wire_clocks *clocks;

__attribute__((constructor)) static void clocks_map(void)
{
	char path[PATH_MAX];
	void *page;
	int fd;

	if (!world_directory())
		return;
	snprintf(path, sizeof(path), "%s" WIRE_CLOCKS, world_directory());
	fd = open(path, O_RDONLY | O_CLOEXEC);
	if (fd < 0)
		return;
	page = mmap(NULL, sizeof(*clocks), PROT_READ, MAP_SHARED, fd, 0);
	if (page != MAP_FAILED)
		clocks = page;
	close(fd);
}

int clock_index(int clock)
{
	switch (clocks ? clock : -1) {
	case CLOCK_MONOTONIC:
	case CLOCK_MONOTONIC_COARSE:
	case CLOCK_MONOTONIC_RAW:
		return WIRE_MONOTONIC;
	case CLOCK_BOOTTIME:
	case CLOCK_BOOTTIME_ALARM:
		return WIRE_BOOTTIME;
	case CLOCK_REALTIME:
	case CLOCK_REALTIME_COARSE:
	case CLOCK_REALTIME_ALARM:
		return WIRE_REALTIME;
	default:
		return -1;
	}
}

int64_t clock_read_us(int index)
{
	return __atomic_load_n(&clocks->us[index], __ATOMIC_RELAXED);
}

/*
 * Lets time run until a deadline, an event on `fd` or a signal (-EINTR). It may also return
 * early. A server that has gone leaves the clocks standing, and gives -ENODEV.
 */
static int idle(enum wire_wait how, const struct wire_clocks *deadlines, int fd,
		const sigset_t *mask)
{
	struct pollfd fds[] = { { link_of_thread(), POLLIN, 0 }, { fd, POLLIN, 0 } };
	int link = fds[0].fd, error;

	TRY(link_send(link, (struct wire_request){ WIRE_WAIT, 0, how }, deadlines,
		      sizeof(*deadlines)));
	error = ppoll(fds, ARRAY_SIZE(fds), NULL, mask) < 0 ? -errno : 0;
	if (!fds[0].revents)
		TRY(link_send(link, (struct wire_request){ .operation = WIRE_CANCEL }, NULL, 0));
	TRY(link_receive(link, NULL, 0));
	return error;
}

static int sleep_until(int index, int64_t deadline_us)
{
	struct wire_clocks deadlines = NO_DEADLINES;

	deadlines.us[index] = deadline_us;
	while (clock_read_us(index) < deadline_us)
		TRY(idle(WIRE_WAIT_SLEEP, &deadlines, -1, NULL));
	return 0;
}

void clock_block(int64_t duration_us)
{
	struct timespec left = TIMESPEC(duration_us);

	while (nanosleep(&left, &left) < 0 && errno == EINTR)
		continue;
}

EXPORT int clock_gettime(clockid_t clock, struct timespec *ret)
{
	int index = clock_index(clock);
	int64_t now_us;

	if (index < 0)
		return REAL(clock_gettime)(clock, ret);
	now_us = clock_read_us(index);
	*ret = (struct timespec)TIMESPEC(now_us);
	return 0;
}

EXPORT int gettimeofday(struct timeval *ret, UNUSED void *zone)
{
	struct timespec now;

	clock_gettime(CLOCK_REALTIME, &now);
	TIMESPEC_TO_TIMEVAL(ret, &now);
	return 0;
}

EXPORT time_t time(time_t *ret)
{
	struct timespec now;

	clock_gettime(CLOCK_REALTIME, &now);
	if (ret)
		*ret = now.tv_sec;
	return now.tv_sec;
}

EXPORT int clock_nanosleep(clockid_t clock, int flags, const struct timespec *wanted,
			   struct timespec *left)
{
	bool relative = !(flags & TIMER_ABSTIME);
	int index = clock_index(relative && clock == CLOCK_REALTIME ? CLOCK_MONOTONIC : clock);
	int64_t deadline_us, left_us;
	struct timespec rest;
	int error;

	if (index < 0)
		return REAL(clock_nanosleep)(clock, flags, wanted, left);
	deadline_us = MICROSECONDS(*wanted) + (relative ? clock_read_us(index) : 0);
	error = sleep_until(index, deadline_us);
	left_us = MAX(deadline_us - clock_read_us(index), 0);
	rest = (struct timespec)TIMESPEC(left_us);
	if (error == -ENODEV)
		return REAL(clock_nanosleep)(CLOCK_MONOTONIC, 0, &rest, relative ? left : NULL);
	if (error < 0 && relative && left)
		*left = rest;
	return -error;
}

EXPORT int nanosleep(const struct timespec *wanted, struct timespec *left)
{
	return with_errno(-clock_nanosleep(CLOCK_MONOTONIC, 0, wanted, left));
}

EXPORT int usleep(useconds_t us)
{
	return nanosleep(&(struct timespec)TIMESPEC(us), NULL);
}

EXPORT unsigned sleep(unsigned seconds)
{
	struct timespec left = { .tv_sec = seconds };

	return nanosleep(&left, &left) < 0 ? left.tv_sec : 0;
}

/* A negative time-out is none. */
static int wait_for_events(int epoll, struct epoll_event *events, int count, int64_t timeout_us,
			   const sigset_t *mask)
{
	static __thread bool joined, woke;
	int64_t end_us = timeout_us < 0 ? INT64_MAX : clock_read_us(WIRE_MONOTONIC) + timeout_us;
	bool blocked = false;

	/* A wait that is over at once, so that time stands still from the first turn of the loop.
	 */
	if (!joined)
		idle(WIRE_WAIT_EVENTS, &(struct wire_clocks){ { 0 } }, -1, NULL);
	joined = true;

	for (;;) {
		struct wire_clocks deadlines = NO_DEADLINES;
		int result;

		deadlines.us[WIRE_MONOTONIC] = end_us;
		timers_run(&deadlines);
		result = REAL(epoll_pwait)(epoll, events, count, 0, mask);
		if (result != 0 || clock_read_us(WIRE_MONOTONIC) >= end_us) {
			woke |= blocked;
			return result;
		}
		blocked = true;
		if (answer_arrives(epoll))
			continue;
		result = idle(woke ? WIRE_WAIT_EVENTS_AGAIN : WIRE_WAIT_EVENTS, &deadlines, epoll,
			      mask);
		woke = false;
		if (result == -ENODEV)
			return REAL(epoll_pwait)(epoll, events, count,
						 timeout_us < 0 ? -1 : timeout_us / 1000, mask);
		if (result < 0)
			return with_errno(result);
	}
}

EXPORT int epoll_pwait(int epoll, struct epoll_event *events, int count, int timeout_ms,
		       const sigset_t *mask)
{
	if (!clocks)
		return REAL(epoll_pwait)(epoll, events, count, timeout_ms, mask);
	return wait_for_events(epoll, events, count, timeout_ms * INT64_C(1000), mask);
}

EXPORT int epoll_wait(int epoll, struct epoll_event *events, int count, int timeout_ms)
{
	return epoll_pwait(epoll, events, count, timeout_ms, NULL);
}

#if __GLIBC_PREREQ(2, 35)
EXPORT int epoll_pwait2(int epoll, struct epoll_event *events, int count,
			const struct timespec *timeout, const sigset_t *mask)
{
	if (!clocks)
		return REAL(epoll_pwait2)(epoll, events, count, timeout, mask);
	return wait_for_events(epoll, events, count, timeout ? MICROSECONDS(*timeout) : -1, mask);
}
#endif
