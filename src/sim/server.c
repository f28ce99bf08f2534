#include "sim/server.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <sys/signalfd.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <sys/wait.h>

#include "base/cleanup.h"
#include "base/text.h"
#include "sim/client.h"
#include "sim/console.h"
#include "sim/timeline.h"
#include "sim/tree.h"
#include "sim/world.h"

#define CONNECTIONS_MAX 900
/* How often, in real time, a running clock moves and a busy client is looked at. */
#define RUNNING_TURN_MS 5
#define BUSY_TURN_MS 50

static const struct service *const services[] = { &client_service, &console_service };

/* The signals come first in `fds`, then the services' sockets, then the connections. */
enum {
	SIGNALS,
	LISTENERS,
	CONNECTIONS = LISTENERS + ARRAY_SIZE(services)
};

static struct pollfd fds[CONNECTIONS + CONNECTIONS_MAX];
static struct connection {
	const struct service *service;
	void *state;
} connections[ARRAY_SIZE(fds)];
static size_t fd_count;

static pid_t child;
static bool stopping;
static int exit_status;

static int watch(int fd, const struct service *service, void *state)
{
	if (fd < 0)
		return refuse("%s", strerror(errno));
	connections[fd_count] = (struct connection){ service, state };
	fds[fd_count++] = (struct pollfd){ .fd = fd, .events = POLLIN };
	return 0;
}

static int listen_for(const struct service *service)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	int fd = socket(AF_UNIX, service->type | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);

	TRY(watch(fd, service, NULL));
	TEXT_SET(address.sun_path, "%s", tree_path(service->socket));
	if (bind(fd, (struct sockaddr *)&address, sizeof(address)) < 0 || listen(fd, SOMAXCONN) < 0)
		return refuse("cannot listen on %s: %s", address.sun_path, strerror(errno));
	return 0;
}

int server_open(void)
{
	static const int numbers[] = {
		SIGCHLD, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2
	};
	sigset_t signals;

	sigemptyset(&signals);
	FOREACH (number, numbers)
		sigaddset(&signals, *number);
	signal(SIGCHLD, SIG_DFL);
	sigprocmask(SIG_BLOCK, &signals, NULL);
	TRY(watch(signalfd(-1, &signals, SFD_CLOEXEC), NULL, NULL));
	FOREACH (service, services)
		TRY(listen_for(*service));
	return 0;
}

static void accept_for(const struct service *service, int listener)
{
	AUTO_CLOSE int fd = accept4(listener, NULL, NULL, SOCK_CLOEXEC);
	void *state = fd >= 0 && fd_count < ARRAY_SIZE(fds) ? calloc(1, service->state_size) : NULL;

	if (!state)
		return;
	service->greet(state, fd);
	watch(take_fd(&fd), service, state);
}

static void drop(size_t index)
{
	if (connections[index].state && connections[index].service->part)
		connections[index].service->part(connections[index].state);
	free(connections[index].state);
	close(fds[index].fd);
	fd_count--;
	fds[index] = fds[fd_count];
	connections[index] = connections[fd_count];
}

void server_close(void)
{
	while (fd_count > 0)
		drop(fd_count - 1);
}

void server_stop(int status)
{
	exit_status = exit_status ? exit_status : status;
	if (child > 0 && !stopping)
		kill(child, SIGTERM);
	stopping = true;
}

static void take_signal(void)
{
	struct signalfd_siginfo info;
	int status;

	if (read(fds[SIGNALS].fd, &info, sizeof(info)) < 0)
		return;
	if (info.ssi_signo == SIGCHLD) {
		if (child <= 0 || waitpid(child, &status, WNOHANG) != child)
			return;
		child = 0;
		server_stop(WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status));
	} else if (child <= 0) {
		server_stop(0);
	} else if (info.ssi_code != SI_KERNEL) { /* a terminal has told the command itself */
		kill(child, info.ssi_signo);
	}
}

static void serve_ready(void)
{
	/* Those that have hung up go first, so that what they held is free for the others. */
	for (size_t i = fd_count; i-- > CONNECTIONS;)
		if ((fds[i].revents & POLLHUP) &&
		    connections[i].service->serve(connections[i].state) < 0)
			drop(i);
	for (size_t i = fd_count; i-- > CONNECTIONS;)
		if (fds[i].revents == POLLIN &&
		    connections[i].service->serve(connections[i].state) < 0)
			drop(i);
	for (size_t i = LISTENERS; i < CONNECTIONS; i++)
		if (fds[i].revents)
			accept_for(connections[i].service, fds[i].fd);
	if (fds[SIGNALS].revents)
		take_signal();
}

/* Does all that can be done without reading. Returns how long poll() may then wait. */
static int catch_up(void)
{
	bool more = world_run();

	for (size_t i = CONNECTIONS; i < fd_count; i++)
		if (connections[i].service->resume)
			more |= connections[i].service->resume(connections[i].state);
	if (more)
		return 0;
	if (clients_are_busy())
		return BUSY_TURN_MS;
	return timeline.speed > 0 ? RUNNING_TURN_MS : -1;
}

int server_run(pid_t command)
{
	bool was_stopped = stopping;

	child = command;
	stopping = false;
	if (was_stopped)
		server_stop(0);
	timeline_pace();

	for (;;) {
		int timeout_ms = catch_up();

		if (stopping && child <= 0)
			return exit_status;
		poll(fds, fd_count, timeout_ms);
		timeline_pace();
		/* A request is to meet the present, and not the time of the last turn. */
		if (timeline.speed > 0)
			world_run();
		serve_ready();
		clients_drop_stragglers();
	}
}
