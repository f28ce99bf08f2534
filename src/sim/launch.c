#include "sim/launch.h"

#include <errno.h>
#include <libgen.h>
#include <limits.h>
#include <signal.h>
#include <sys/prctl.h>

#include "base/cleanup.h"
#include "base/text.h"
#include "sim/server.h"
#include "sim/setting.h"
#include "sim/wire.h"

#define LIBRARY "libgaugerd-sim.so"

/* In a build tree the library lies beside the program. */
static int find_library(char path[PATH_MAX])
{
	AUTO_FREE char *self = realpath("/proc/self/exe", NULL);

	text_set(path, PATH_MAX, "%s/" LIBRARY, self ? dirname(self) : PKGLIBDIR);
	if (access(path, R_OK) < 0)
		text_set(path, PATH_MAX, PKGLIBDIR "/" LIBRARY);
	if (access(path, R_OK) < 0)
		return refuse("cannot read %s: %s", path, strerror(errno));
	if (strpbrk(path, " :"))
		return refuse("%s cannot be preloaded; move it to a path with no space or colon",
			      path);
	return 0;
}

static int prepend(const char *variable, const char *item)
{
	const char *old = getenv(variable);
	AUTO_FREE char *both = NULL;

	if (old && *old && asprintf(&both, "%s:%s", item, old) < 0)
		return refuse("out of memory");
	return setenv(variable, both ? both : item, 1) < 0 ? refuse("out of memory") : 0;
}

static int prepare(const char *directory)
{
	AUTO_FREE char *absolute = realpath(directory, NULL);
	char path[PATH_MAX];

	TEXT_SET(path, "%s" WIRE_SOCKET, directory);
	if (!absolute || access(path, W_OK) < 0 || setenv(WORLD_VARIABLE, absolute, 1) < 0)
		return refuse("no world is running in %s: %s", directory, strerror(errno));
	TRY(find_library(path));
	TRY(prepend("LD_PRELOAD", path));
	/* A simulated empty battery is not to reach the host's logind by an oversight. */
	if (setenv("DBUS_SYSTEM_BUS_ADDRESS", "unix:path=/dev/null/no-bus-in-gaugerd-sim", 0) < 0)
		return refuse("out of memory");
	/* AddressSanitizer otherwise insists on being the first library. */
	return prepend("ASAN_OPTIONS", "verify_asan_link_order=0");
}

void launch_in_place(const char *directory, char **command)
{
	int error;

	if (prepare(directory) < 0) {
		fprintf(stderr, "gaugerd-sim: %s\n", refusal());
		_exit(EXIT_SIMULATOR);
	}
	execvp(command[0], command);
	error = errno;
	fprintf(stderr, "gaugerd-sim: cannot run %s: %s\n", command[0], strerror(error));
	_exit(error == ENOENT ? 127 : 126);
}

pid_t launch(const char *directory, char **command)
{
	sigset_t none;
	pid_t child;

	fflush(stdout);
	child = fork();
	if (child != 0)
		return child > 0 ? child : refuse("cannot fork: %s", strerror(errno));
	sigemptyset(&none);
	sigprocmask(SIG_SETMASK, &none, NULL);
	prctl(PR_SET_PDEATHSIG, SIGTERM);
	launch_in_place(directory, command);
}
