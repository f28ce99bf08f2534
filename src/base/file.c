#include "base/file.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <string.h>

#include "base/cleanup.h"

int file_read_line(const char *path, char *line, size_t size)
{
	/* A FIFO in the file's place must not stop the event loop. */
	AUTO_CLOSE int fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
	if (fd < 0)
		return -errno;

	ssize_t length = read(fd, line, size - 1);
	if (length < 0)
		return -errno;

	line[length] = '\0';
	length = strcspn(line, "\n");
	while (length > 0 && isspace((unsigned char)line[length - 1]))
		length--;
	line[length] = '\0';
	return 0;
}
