/*
 * The wrappers whose symbols depend on the size of time_t. A 32-bit C library has each of them
 * twice, so time64.c compiles this file a second time.
 */
#include "sim/preload/preload.h"

#include <stdarg.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <sys/time.h>
#include <sys/timerfd.h>
#include <time.h>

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

#if __GLIBC_PREREQ(2, 35)
EXPORT int epoll_pwait2(int epoll, struct epoll_event *events, int count,
			const struct timespec *timeout, const sigset_t *mask)
{
	if (clock_index(CLOCK_MONOTONIC) < 0)
		return REAL(epoll_pwait2)(epoll, events, count, timeout, mask);
	return wait_for_events(epoll, events, count, timeout ? MICROSECONDS(*timeout) : -1, mask);
}
#endif

EXPORT int timerfd_gettime(int fd, struct itimerspec *ret)
{
	const struct timer *timer = timer_of(fd);
	int64_t left_us;

	if (!timer)
		return REAL(timerfd_gettime)(fd, ret);
	left_us = MAX(timer->deadline_us - clock_read_us(timer->clock), 0);
	*ret = (struct itimerspec){ TIMESPEC(timer->interval_us), TIMESPEC(left_us) };
	return 0;
}

EXPORT int timerfd_settime(int fd, int flags, const struct itimerspec *wanted,
			   struct itimerspec *old)
{
	struct timer *timer = timer_of(fd);
	int64_t deadline_us;

	if (!timer)
		return REAL(timerfd_settime)(fd, flags, wanted, old);
	if (old)
		timerfd_gettime(fd, old);
	deadline_us = MICROSECONDS(wanted->it_value);
	if (deadline_us && !(flags & TFD_TIMER_ABSTIME))
		deadline_us += clock_read_us(timer->clock);
	timer_set(timer, deadline_us, MICROSECONDS(wanted->it_interval));
	return 0;
}

EXPORT int ioctl(int fd, unsigned long command, ...)
{
	struct node *node = node_of(fd);
	va_list rest;
	void *argument;

	va_start(rest, command);
	argument = va_arg(rest, void *);
	va_end(rest);

	if (!node || command == FIOCLEX || command == FIONCLEX || command == FIONBIO)
		return REAL(ioctl)(fd, command, argument);
	if (node->kind == NODE_BUS)
		return with_errno(bus_ioctl(node, command, argument));
	return with_errno(gpio_ioctl(node, (uint32_t)command, argument));
}

EXPORT ssize_t sendmsg(int fd, const struct msghdr *packet, int flags)
{
	return note_sent(packet, REAL(sendmsg)(fd, packet, flags));
}

EXPORT ssize_t recvmsg(int fd, struct msghdr *packet, int flags)
{
	return note_received(packet, REAL(recvmsg)(fd, packet, flags));
}

#define AS_DEVICE(status, node)                                                                \
	do {                                                                                   \
		if ((node).kind == NODE_BUS || (node).kind == NODE_GPIOCHIP) {                 \
			(status)->st_mode = S_IFCHR | 0660;                                    \
			(status)->st_rdev = makedev((node).kind == NODE_BUS ? WIRE_I2C_MAJOR   \
									    : WIRE_GPIO_MAJOR, \
						    (node).number);                            \
		}                                                                              \
	} while (0)

/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names and types */

#define WRAP_STAT(name, type)                            \
	EXPORT int name(const char *path, type *status)  \
	{                                                \
		if (REAL(name)(MOVED(path), status) < 0) \
			return -1;                       \
		struct node node = node_at(path);        \
		AS_DEVICE(status, node);                 \
		return 0;                                \
	}

#define WRAP_FSTAT(name, type)                         \
	EXPORT int name(int fd, type *status)          \
	{                                              \
		const struct node *node = node_of(fd); \
		if (REAL(name)(fd, status) < 0)        \
			return -1;                     \
		if (node)                              \
			AS_DEVICE(status, *node);      \
		return 0;                              \
	}

/* NOLINTEND(bugprone-macro-parentheses) */

WRAP_STAT(stat, struct stat)
WRAP_STAT(lstat, struct stat)
WRAP_FSTAT(fstat, struct stat)

#ifndef TIME64
WRAP_STAT(stat64, struct stat64)
WRAP_STAT(lstat64, struct stat64)
WRAP_FSTAT(fstat64, struct stat64)
#endif
