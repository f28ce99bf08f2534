/*
 * Preloaded into upowerd, to put it on gaugerd-sim's virtual clock. The simulator lets time pass
 * in epoll_wait(), so GLib's main loop is made to wait there instead of in poll().
 */
#include <poll.h>
#include <stdlib.h>
#include <sys/epoll.h>
#include <unistd.h>

typedef int poll_function(struct pollfd *fds, unsigned count, int timeout_ms);

/* Weak, since the programs that start upowerd get this library too, and have no GLib. */
__attribute__((weak)) void g_main_context_set_poll_func(void *context, poll_function *function);

static int poll_through_epoll(struct pollfd *fds, unsigned count, int timeout_ms)
{
	int epoll = epoll_create1(EPOLL_CLOEXEC);

	if (epoll < 0)
		abort();
	for (unsigned i = 0; i < count; i++)
		if (epoll_ctl(epoll, EPOLL_CTL_ADD, fds[i].fd,
			      &(struct epoll_event){ .events = fds[i].events }) < 0)
			abort();

	epoll_wait(epoll, &(struct epoll_event){ 0 }, 1, timeout_ms);
	close(epoll);
	return poll(fds, count, 0);
}

__attribute__((constructor)) static void take_over_main_loop(void)
{
	if (g_main_context_set_poll_func)
		g_main_context_set_poll_func(NULL, poll_through_epoll);
}
