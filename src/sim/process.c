#include "sim/process.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>

#include "base/cleanup.h"
#include "base/text.h"
#include "sim/client.h"
#include "sim/setting.h"
#include "sim/tree.h"
#include "sim/wire.h"

int processes_open(void)
{
	AUTO_CLOSE int fd = open(tree_path(WIRE_MEMBER), O_WRONLY | O_CREAT | O_CLOEXEC, 0644);

	if (fd < 0)
		return refuse("cannot make %s: %s", tree_path(WIRE_MEMBER), strerror(errno));
	return 0;
}

static bool is_member(pid_t pid)
{
	const char *member = tree_path(WIRE_MEMBER);
	AUTO_FCLOSE FILE *maps = NULL;
	AUTO_FREE char *line = NULL;
	size_t size = 0;
	char path[32];

	TEXT_SET(path, "/proc/%d/maps", pid);
	maps = fopen(path, "re");
	while (maps && getline(&line, &size, maps) > 0) {
		const char *mapped = strchr(line, '/');

		line[strcspn(line, "\n")] = '\0';
		if (mapped && text_equal(mapped, member))
			return true;
	}
	/* cppcheck-suppress resourceLeak ; it does not understand AUTO() */
	return false;
}

/* Returns how many processes it has signalled. */
static unsigned signal_members(int number)
{
	AUTO_CLOSEDIR DIR *listing = opendir("/proc");
	const struct dirent *entry;
	unsigned count = 0;

	while (listing && (entry = readdir(listing))) {
		pid_t pid = (pid_t)strtol(entry->d_name, NULL, 10);

		if (pid > 0 && is_member(pid) && kill(pid, number) == 0) {
			clients_disown(pid);
			count++;
		}
	}
	return count;
}

void processes_kill(void)
{
	/* All stop first, or a parent could act on its child's death, or a child on its parent's.
	 */
	signal_members(SIGSTOP);
	/* The next round finds any that was forked meanwhile. A dead process has no mappings. */
	while (signal_members(SIGKILL) > 0)
		continue;
}
