/* Variables that release what they hold when they go out of scope. */
#pragma once

#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#define AUTO(release) __attribute__((cleanup(release)))
#define AUTO_FREE AUTO(freep)
#define AUTO_CLOSE AUTO(closep)
#define AUTO_FCLOSE AUTO(fclosep)
#define AUTO_CLOSEDIR AUTO(closedirp)

/* Defines `release` + "p", for AUTO(), in the manner of libsystemd's sd_bus_unrefp(). */
#define DEFINE_CLEANUP(type, release)                         \
	static inline void release##p(__typeof__(type) *held) \
	{                                                     \
		if (*held)                                    \
			release(*held);                       \
	}

/* Hands the value on and leaves nothing to release. */
#define TAKE_POINTER(variable)                            \
	({                                                \
		__typeof__(variable) taken_ = (variable); \
		(variable) = NULL;                        \
		taken_;                                   \
	})

static inline int take_fd(int *fd)
{
	int taken = *fd;

	*fd = -1;
	return taken;
}

static inline void freep(void *held)
{
	free(*(void **)held);
}

static inline void closep(int *fd)
{
	if (*fd >= 0)
		close(take_fd(fd));
}

DEFINE_CLEANUP(FILE *, fclose)
DEFINE_CLEANUP(DIR *, closedir)
