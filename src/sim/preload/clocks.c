/* Reading the virtual clocks, and sleeping on them. */
#include "sim/preload/preload.h"

#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <stdio.h>
#include <sys/mman.h>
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

int sleep_until(int index, int64_t deadline_us)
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

EXPORT int usleep(useconds_t us)
{
	return nanosleep(&(struct timespec)TIMESPEC(us), NULL);
}

EXPORT unsigned sleep(unsigned seconds)
{
	struct timespec left = { .tv_sec = seconds };

	return nanosleep(&left, &left) < 0 ? left.tv_sec : 0;
}

int wait_for_events(int epoll, struct epoll_event *events, int count, int64_t timeout_us,
		    const sigset_t *mask)
{
	static __thread bool joined, woke;
	int64_t end_us = timeout_us < 0 ? INT64_MAX : clock_read_us(WIRE_MONOTONIC) + timeout_us;
	bool blocked = false;

	/* A wait that ends at once, so that time stands still from the loop's first turn. */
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
