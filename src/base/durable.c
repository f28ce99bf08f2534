#include "base/durable.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <sys/stat.h>

#include "base/cleanup.h"
#include "base/text.h"

static int open_folder(const char *path)
{
	int fd = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);

	return fd < 0 ? -errno : fd;
}

int durable_open_folder(const char *path)
{
	int fd = open_folder(path);
	if (fd != -ENOENT)
		return fd;

	AUTO_FREE char *copy = strdup(path);
	if (!copy)
		return -ENOMEM;

	const char *above = dirname(copy);
	if (text_equal(above, path))
		return -ENOENT;

	AUTO_CLOSE int parent = durable_open_folder(above);
	TRY(parent);
	if ((mkdir(path, 0755) < 0 && errno != EEXIST) || fsync(parent) < 0)
		return -errno;
	return open_folder(path);
}

static int write_synced(int folder, const char *name, durable_filler *fill, const void *context)
{
	AUTO_CLOSE int fd = openat(folder, name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0644);
	if (fd < 0)
		return -errno;

	TRY(fill(fd, context));
	return fsync(fd) < 0 ? -errno : 0;
}

int durable_replace(int folder, const char *name, durable_filler *fill, const void *context)
{
	char temporary[NAME_MAX + 1];

	TEXT_SET(temporary, "%s.tmp", name);
	unlinkat(folder, temporary, 0); /* what a cut may have left */

	int error = write_synced(folder, temporary, fill, context);
	if (error == 0 && renameat(folder, temporary, folder, name) < 0)
		error = -errno;
	if (error < 0) {
		unlinkat(folder, temporary, 0);
		return error;
	}
	return fsync(folder) < 0 ? -errno : 0;
}

int write_all(int fd, const void *data, size_t size)
{
	for (size_t done = 0; done < size;) {
		ssize_t written = write(fd, (const char *)data + done, size - done);

		if (written <= 0)
			return written < 0 ? -errno : -EIO;
		done += written;
	}
	return 0;
}
