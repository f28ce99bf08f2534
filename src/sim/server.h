/* The event loop: the world's sockets, the signals and the command. */
#pragma once

#include <stddef.h>
#include <sys/types.h>

/* The exit status for the simulator's own failures, as with env(1). */
#define EXIT_SIMULATOR 125

/* One listening socket, and what to do with its connections. */
struct service {
	const char *socket; /* in the world's directory */
	int type;
	size_t state_size;
	void (*greet)(void *state, int fd);
	/* There is something to read. A negative result ends the connection. */
	int (*serve)(void *state);
	/* Optional. On every turn of the loop; returns whether it did anything. */
	int (*resume)(void *state);
	void (*part)(void *state);
};

/* Blocks the signals that it handles. Returns 0 or the result of refuse(). */
int server_open(void);
/* Serves until the command ends or, if that is 0, until stopped. Returns the exit status. */
int server_run(pid_t command);
/* Ends the command, or the server if there is none. A status other than 0 becomes the exit's. */
void server_stop(int status);
void server_close(void);
