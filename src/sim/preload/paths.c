/*
 * Sends the paths of I²C, GPIO and power devices, and that of the boot ID, to the world's tree,
 * hiding the host's own.
 */
#include "sim/preload/preload.h"

#include <dirent.h>
#include <fcntl.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/text.h"

#define QUOTE(text) #text
#define QUOTE_VALUE(macro) QUOTE(macro)

#define MOVED_DIRECTORY(path) moved(path, (char[MOVED_SIZE]){ "" }, true)

static bool is_simulated(const char *path)
{
	static const char *const prefixes[] = {
		"/dev/i2c",
		"/dev/gpiochip",
		"/sys/class/i2c-dev",
		"/sys/bus/i2c",
		"/sys/bus/gpio",
		("/sys/dev/char/" QUOTE_VALUE(WIRE_GPIO_MAJOR) ":"),
		"/sys/class/power_supply",
		WIRE_BOOT_ID,
	};

	FOREACH (prefix, prefixes)
		if (text_after(path, *prefix))
			return true;
	return false;
}

/* The path is volatile because programs do pass NULL where the C library declares none. */
const char *moved(const char *volatile path, char *buffer, bool listing)
{
	const char *directory = world_directory();

	if (!path || !directory)
		return path;
	if (!is_simulated(path) &&
	    !(listing && (text_equal(path, "/dev") || text_equal(path, "/dev/"))))
		return path;
	snprintf(buffer, MOVED_SIZE, "%s" WIRE_ROOT "%s", directory, path);
	return buffer;
}

struct node node_at(const char *path)
{
	const char *bus = text_after(path, "/dev/i2c-");
	const char *gpiochip = text_after(path, "/dev/gpiochip");

	if (!world_directory() || (!bus && !gpiochip))
		return (struct node){ .kind = NODE_NONE };
	return (struct node){ .kind = bus ? NODE_BUS : NODE_GPIOCHIP,
			      .number = strtoul(bus ? bus : gpiochip, NULL, 10) };
}

/* A node is a real file underneath, so that locks on it work between processes. */
static int open_at(int directory, const char *path, int flags, mode_t mode)
{
	const char *target = MOVED(path);
	struct node node;
	int fd;

	if (target == path)
		return REAL(openat)(directory, path, flags, mode);
	fd = REAL(openat)(directory, target, flags & ~(O_CREAT | O_TRUNC));
	node = node_at(path);
	return fd < 0 || node.kind == NODE_NONE ? fd : with_errno(node_attach(fd, node));
}

#define MODE_AFTER(flags)                                                  \
	({                                                                 \
		mode_t mode_ = 0;                                          \
		va_list rest_;                                             \
		va_start(rest_, flags);                                    \
		if (((flags)&O_CREAT) || ((flags)&O_TMPFILE) == O_TMPFILE) \
			mode_ = va_arg(rest_, mode_t);                     \
		va_end(rest_);                                             \
		mode_;                                                     \
	})

/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names and types */

/* Every function that the C library has both as NAME and as NAME64. */
#define WRAP_FILE_CALLS(bits, more_flags)                                                    \
	EXPORT int open##bits(const char *path, int flags, ...)                              \
	{                                                                                    \
		return open_at(AT_FDCWD, path, flags | more_flags, MODE_AFTER(flags));       \
	}                                                                                    \
	EXPORT int openat##bits(int directory, const char *path, int flags, ...)             \
	{                                                                                    \
		return open_at(directory, path, flags | more_flags, MODE_AFTER(flags));      \
	}                                                                                    \
	int __open##bits##_2(const char *path, int flags);                                   \
	EXPORT int __open##bits##_2(const char *path, int flags)                             \
	{                                                                                    \
		return open_at(AT_FDCWD, path, flags | more_flags, 0);                       \
	}                                                                                    \
	int __openat##bits##_2(int directory, const char *path, int flags);                  \
	EXPORT int __openat##bits##_2(int directory, const char *path, int flags)            \
	{                                                                                    \
		return open_at(directory, path, flags | more_flags, 0);                      \
	}                                                                                    \
	EXPORT FILE *fopen##bits(const char *path, const char *mode)                         \
	{                                                                                    \
		return REAL(fopen##bits)(MOVED(path), mode);                                 \
	}                                                                                    \
	EXPORT int scandir##bits(                                                            \
		const char *path, struct dirent##bits ***entries,                            \
		int (*filter)(const struct dirent##bits *),                                  \
		int (*compare)(const struct dirent##bits **, const struct dirent##bits **))  \
	{                                                                                    \
		return REAL(scandir##bits)(MOVED_DIRECTORY(path), entries, filter, compare); \
	}

/* NOLINTEND(bugprone-macro-parentheses) */

WRAP_FILE_CALLS(, 0)
WRAP_FILE_CALLS(64, O_LARGEFILE)

EXPORT DIR *opendir(const char *path)
{
	return REAL(opendir)(MOVED_DIRECTORY(path));
}

EXPORT int access(const char *path, int mode)
{
	return REAL(access)(MOVED(path), mode);
}

EXPORT char *realpath(const char *path, char *resolved)
{
	const char *target = MOVED(path), *inside;
	char buffer[PATH_MAX];

	if (!REAL(realpath)(target, buffer))
		return NULL;
	inside = target == path ? NULL : text_after(buffer, world_directory());
	inside = inside ? inside + strlen(WIRE_ROOT) : buffer;
	return resolved ? memcpy(resolved, inside, strlen(inside) + 1) : strdup(inside);
}

char *__realpath_chk(const char *path, char *resolved, size_t size);
EXPORT char *__realpath_chk(const char *path, char *resolved, UNUSED size_t size)
{
	return realpath(path, resolved);
}
