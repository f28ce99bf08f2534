/*
 * The library that gaugerd-sim preloads into a command. It holds no part of the simulation: it
 * turns calls into requests to the server. Include this header first.
 */
#pragma once

/* The wrappers must get the C library's plain names, not the ones that these redirect to. */
#undef _FORTIFY_SOURCE
#undef _FILE_OFFSET_BITS
#undef _TIME_BITS

#ifdef TIME64
#define _FILE_OFFSET_BITS 64
#define _TIME_BITS 64
#else
#define SYMBOL(name) #name
#endif

#include <dlfcn.h>
#include <errno.h>
#include <signal.h>
#include <stdbool.h>
#include <stddef.h>
#include <sys/epoll.h>
#include <sys/socket.h>
#include <sys/uio.h>

#include "base/macros.h"
#include "sim/wire.h"

#define EXPORT __attribute__((visibility("default")))

/* The function that the program would have got without this library. */
#define REAL(name)                                              \
	({                                                      \
		static __typeof__(name) *real_;                 \
		if (!real_)                                     \
			real_ = dlsym(RTLD_NEXT, SYMBOL(name)); \
		real_;                                          \
	})

/* Turns a negative errno into the C library's way of failing. */
static inline int with_errno(int result)
{
	if (result >= 0)
		return result;
	errno = -result;
	return -1;
}

/* link.c. Each returns a negative errno on failure: -ENODEV if the server is gone. */
const char *world_directory(void); /* NULL outside a world */
int link_open(void);
int link_of_thread(void);
int link_send(int link, struct wire_request request, const void *payload, size_t size);
int link_receive(int link, void *payload, size_t size);
/* Sends `size` bytes of payload, and overwrites up to `reply_size` of them. */
int link_call(struct wire_request request, void *payload, size_t size, size_t reply_size);

/* devices.c */
struct node {
	enum {
		NODE_NONE,
		NODE_BUS,
		NODE_GPIOCHIP,
		NODE_LINES
	} kind;
	uint32_t handle;
	uint16_t number;
	uint8_t address;
	bool pec;
};

/* What a descriptor stands for, or NULL if it is a real one. */
struct node *node_of(int fd);
/* Makes a descriptor stand for a device. Returns it, or closes it and returns an error. */
int node_attach(int fd, struct node node);
int gpio_ioctl(const struct node *node, unsigned long command, void *argument);

/* paths.c */
#define MOVED_SIZE 512
#define MOVED(path) moved(path, (char[MOVED_SIZE]){ "" }, false)
/* The path to use in its place, which is the same pointer if it is not simulated. */
const char *moved(const char *path, char *buffer, bool listing);
/* For a path that has been found to exist. */
struct node node_at(const char *path);

/* i2c.c */
int bus_ioctl(struct node *bus, unsigned long command, void *argument);
int bus_read_write(const struct node *bus, uint16_t flags, void *bytes, size_t length);

/* clocks.c */
int clock_index(int clock); /* a WIRE_ clock, or -1 if this one stays real */
int64_t clock_read_us(int index);
void clock_block(int64_t duration_us);
int sleep_until(int index, int64_t deadline_us);
/* epoll_pwait() on the virtual clocks. A negative time-out is none. */
int wait_for_events(int epoll, struct epoll_event *events, int count, int64_t timeout_us,
		    const sigset_t *mask);

/* timers.c */
struct timer {
	bool used;
	int fd, clock;
	int64_t deadline_us; /* 0 when it is not armed */
	int64_t interval_us;
};

struct timer *timer_of(int fd); /* NULL for any other descriptor */
void timer_set(struct timer *timer, int64_t deadline_us, int64_t interval_us);
void timer_forget(int fd);
/* Makes the due timers readable, and lowers the deadlines to those of the others. */
void timers_run(struct wire_clocks *deadlines);

/* calls.c. These two return the size that they are given. */
ssize_t note_sent(const struct msghdr *packet, ssize_t size);
ssize_t note_received(const struct msghdr *packet, ssize_t size);
/* Waits in real time for the epoll set to be ready, if a D-Bus answer is on its way. */
bool answer_arrives(int epoll);

#define NO_DEADLINES ((struct wire_clocks){ { INT64_MAX, INT64_MAX, INT64_MAX } })
#define MICROSECONDS(time)                             \
	((int64_t)(time).tv_sec >= INT64_MAX / 4000000 \
		 ? INT64_MAX / 4                       \
		 : (int64_t)(time).tv_sec * 1000000 + ((time).tv_nsec + 999) / 1000)
#define TIMESPEC(us)                                                       \
	{                                                                  \
		.tv_sec = (us) / 1000000, .tv_nsec = (us) % 1000000 * 1000 \
	}
