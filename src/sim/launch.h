/* Starts a command inside a world. */
#pragma once

#include <sys/types.h>

/* Replaces this process. On failure it says why, and exits as a shell would. */
_Noreturn void launch_in_place(const char *directory, char **command);

/* Returns the child, or the result of refuse(). */
pid_t launch(const char *directory, char **command);
