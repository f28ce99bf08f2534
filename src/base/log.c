#include "base/log.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/text.h"

#define LINE_SIZE 1024

static int lowest_priority = LOG_INFO;
static bool to_journal;

/* The variable is inherited, so it counts only if it describes our own standard error. */
static bool stderr_is_journal(void)
{
	const char *stream = getenv("JOURNAL_STREAM");
	struct stat status;
	char ours[48];

	if (!stream || fstat(STDERR_FILENO, &status) < 0)
		return false;
	TEXT_SET(ours, "%ju:%ju", (uintmax_t)status.st_dev, (uintmax_t)status.st_ino);
	return text_equal(stream, ours);
}

void log_init(bool verbose)
{
	lowest_priority = verbose ? LOG_DEBUG : LOG_INFO;
	to_journal = stderr_is_journal();
}

void log_at(int priority, const char *format, ...)
{
	char line[LINE_SIZE] = { '<', '0' + priority, '>' };
	size_t length = to_journal ? strlen(line) : 0;
	va_list arguments;

	if (priority > lowest_priority)
		return;

	va_start(arguments, format);
	text_setv(line + length, sizeof(line) - length, format, arguments);
	va_end(arguments);

	length = strlen(line);
	line[length++] = '\n';
	fwrite(line, 1, length, stderr);
}

int log_errno(int error, const char *format, ...)
{
	char message[LINE_SIZE];
	va_list arguments;

	va_start(arguments, format);
	text_setv(message, sizeof(message), format, arguments);
	va_end(arguments);

	log_error("%s: %s", message, strerror(-error));
	return error;
}
