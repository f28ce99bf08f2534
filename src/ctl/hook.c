#include "ctl/hook.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <spawn.h>
#include <sys/stat.h>
#include <sys/wait.h>

#include "base/text.h"
#include "ctl/command.h"
#include "ctl/terminal.h"

#define PREFIX "GAUGERD_"
#define PATIENCE_S 5

static bool is_program(const char *path)
{
	struct stat status;

	return stat(path, &status) == 0 && S_ISREG(status.st_mode) && access(path, X_OK) == 0;
}

int hook_prepare(const char *program)
{
	AUTO_FREE char *folders = allocated(strdup(getenv("PATH") ?: "/bin:/usr/bin"));
	bool is_path = strchr(program, '/');

	/* Inherited as ignored, it would hide a program's end and its status. */
	signal(SIGCHLD, SIG_DFL);

	if (is_path && is_program(program))
		return 0;
	for (char *rest = folders, *folder; !is_path && (folder = strsep(&rest, ":"));) {
		char path[PATH_MAX];

		TEXT_SET(path, "%s/%s", folder[0] ? folder : ".", program);
		if (is_program(path))
			return 0;
	}
	return fail(BAD_USAGE,
		    "'%s' is not a program that can be run; --exec takes one executable file, with "
		    "no arguments, so put a longer command in a script and chmod +x it",
		    program);
}

/* Unknown facts are left out, so that a script can tell them from zero. */
static struct node *variables_of(const struct node *event)
{
	struct node *variables = node_new(NODE_MAP);

	FOREACH_NODE (fact, event) {
		char name[64], text[PARAGRAPH_SIZE];

		if (fact->type == NODE_NULL || fact->type == NODE_MAP)
			continue;
		TEXT_SET(name, PREFIX "%s", fact->name);
		node_format(fact, text, sizeof(text));
		node_set(variables, capitalise(name), node_new_text(text));
	}
	return variables;
}

/* Its output goes to standard error, so that it cannot corrupt a stream of JSON. */
static int spawn(const char *program, const struct node *event, pid_t *pid)
{
	AUTO_NODE struct node *variables = variables_of(event);
	char *const argv[] = { (char *)program, NULL };
	posix_spawn_file_actions_t actions;

	FOREACH_NODE (variable, variables)
		setenv(variable->name, variable->text, true);

	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
	posix_spawn_file_actions_adddup2(&actions, STDERR_FILENO, STDOUT_FILENO);
	int error = posix_spawnp(pid, program, &actions, NULL, argv, environ);
	posix_spawn_file_actions_destroy(&actions);

	FOREACH_NODE (variable, variables)
		unsetenv(variable->name);
	return -error;
}

/* Returns whether the process, or with -1 any process, has ended. */
static bool collect(const char *program, pid_t pid)
{
	int status;

	if (waitpid(pid, &status, WNOHANG) <= 0)
		return false;

	if (WIFSIGNALED(status))
		warn("%s was killed by signal %d", program, WTERMSIG(status));
	else if (WEXITSTATUS(status) != 0)
		warn("%s exited with status %d", program, WEXITSTATUS(status));
	return true;
}

static void await(const char *program, pid_t pid)
{
	static const struct timespec patience = { .tv_sec = PATIENCE_S };
	sigset_t child_ended;

	sigemptyset(&child_ended);
	sigaddset(&child_ended, SIGCHLD);
	sigprocmask(SIG_BLOCK, &child_ended, NULL);
	while (!collect(program, pid) && sigtimedwait(&child_ended, NULL, &patience) > 0)
		continue;
	sigprocmask(SIG_UNBLOCK, &child_ended, NULL);
}

void hook_run(const char *program, const struct node *event)
{
	pid_t pid;

	int r = spawn(program, event, &pid);
	if (r < 0) {
		warn("cannot run %s: %s%s", program, strerror(-r),
		     r == -ENOEXEC ? "; a script needs a first line such as #!/bin/sh" : "");
		return;
	}
	await(program, pid);
}

void hook_reap(const char *program)
{
	while (collect(program, -1))
		continue;
}
