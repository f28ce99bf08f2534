#include "base/clock.h"

#include <time.h>

static usec_t read_clock(clockid_t clock)
{
	struct timespec time = { 0 };

	clock_gettime(clock, &time);
	return time.tv_sec * SECOND + time.tv_nsec / 1000;
}

usec_t clock_now(void)
{
	return read_clock(CLOCK_BOOTTIME);
}

usec_t clock_slept(void)
{
	return clock_now() - read_clock(CLOCK_MONOTONIC);
}

int64_t clock_wall_s(void)
{
	return read_clock(CLOCK_REALTIME) / SECOND;
}
