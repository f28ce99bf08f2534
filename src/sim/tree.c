#include "sim/tree.h"

#include <errno.h>
#include <ftw.h>
#include <limits.h>
#include <sys/stat.h>

#include "base/cleanup.h"
#include "base/text.h"
#include "sim/setting.h"
#include "sim/wire.h"

/* A socket's path holds 107 bytes. */
#define DIRECTORY_MAX 96

static char world[PATH_MAX];
static bool made_world;

const char *tree_path(const char *tail)
{
	static char path[PATH_MAX];

	TEXT_SET(path, "%s%s", world, tail);
	return path;
}

/* The real path of one that a client sees. */
PRINTF_LIKE(2, 0)
static void format_path(char path[static PATH_MAX], const char *format, va_list arguments)
{
	size_t length = snprintf(path, PATH_MAX, "%s", tree_path(WIRE_ROOT));

	text_setv(path + length, PATH_MAX - length, format, arguments);
}

static void make_parents(char *path)
{
	for (char *slash = path + strlen(world); (slash = strchr(slash + 1, '/'));) {
		*slash = '\0';
		mkdir(path, 0755);
		*slash = '/';
	}
}

int tree_write(const char *text, const char *format, ...)
{
	AUTO_FCLOSE FILE *file = NULL;
	char path[PATH_MAX];
	va_list arguments;

	va_start(arguments, format);
	format_path(path, format, arguments);
	va_end(arguments);

	make_parents(path);
	file = fopen(path, "we");
	if (!file || (text && fprintf(file, "%s\n", text) < 0) || fflush(file) != 0)
		return refuse("cannot write %s: %s", path, strerror(errno));
	/* cppcheck-suppress resourceLeak ; it does not understand AUTO() */
	return 0;
}

int tree_link(const char *target, const char *format, ...)
{
	char path[PATH_MAX];
	va_list arguments;

	va_start(arguments, format);
	format_path(path, format, arguments);
	va_end(arguments);

	make_parents(path);
	if (symlink(target, path) < 0 && errno != EEXIST)
		return refuse("cannot make %s: %s", path, strerror(errno));
	return 0;
}

void tree_remove(const char *format, ...)
{
	size_t kept = strlen(tree_path(WIRE_ROOT "/dev"));
	char path[PATH_MAX];
	va_list arguments;

	va_start(arguments, format);
	format_path(path, format, arguments);
	va_end(arguments);

	while (strlen(path) > kept && remove(path) == 0)
		*strrchr(path, '/') = '\0';
}

static bool is_empty(const char *directory)
{
	AUTO_CLOSEDIR DIR *listing = opendir(directory);
	size_t entries = 0;

	while (listing && readdir(listing))
		entries++;
	return entries == 2;
}

int tree_open(const char *directory)
{
	char temporary[PATH_MAX];
	const char *base = getenv("TMPDIR");

	if (directory) {
		made_world = mkdir(directory, 0700) == 0;
		if (!made_world && errno != EEXIST)
			return refuse("cannot make %s: %s", directory, strerror(errno));
		if (!is_empty(directory))
			return refuse(
				"%s is not an empty directory; to use the world in it, say --join",
				directory);
	} else {
		TEXT_SET(temporary, "%s/gaugerd-sim-XXXXXX", base && *base ? base : "/tmp");
		directory = mkdtemp(temporary);
		made_world = directory;
	}
	if (!directory || !realpath(directory, world)) {
		world[0] = '\0'; /* whatever realpath() left there is not ours to remove */
		return refuse("cannot make the world's directory: %s", strerror(errno));
	}
	if (strlen(world) > DIRECTORY_MAX)
		return refuse("%s is too long for a socket's path; use %d bytes at most", world,
			      DIRECTORY_MAX);
	return 0;
}

static int remove_entry(const char *path, UNUSED const struct stat *status, UNUSED int type,
			struct FTW *place)
{
	if (place->level > 0 || made_world)
		remove(path);
	return 0;
}

void tree_close(void)
{
	if (world[0])
		nftw(world, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}
