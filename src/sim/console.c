#include "sim/console.h"

#include <errno.h>
#include <sys/socket.h>
#include <sys/un.h>

#include "base/cleanup.h"
#include "base/text.h"
#include "sim/client.h"
#include "sim/control.h"
#include "sim/timeline.h"

#define DATA_MARK "= "
#define ERROR_MARK "error: "

struct console {
	int fd;
	int64_t answer_at_us; /* NO_WAIT unless a command is waiting for time to pass */
	size_t length;
	char input[16 * CONTROL_LINE_SIZE];
};

static void answer(const struct console *console, const char *data, int result)
{
	AUTO_FREE char *text = NULL;
	size_t size = 0;
	FILE *out = open_memstream(&text, &size);

	if (!out)
		return;
	for (const char *end; data && (end = strchr(data, '\n')); data = end + 1)
		fprintf(out, DATA_MARK "%.*s\n", (int)(end - data), data);
	if (result < 0)
		fprintf(out, ERROR_MARK "%s\n", refusal());
	else
		fputs("ok\n", out);
	fclose(out);
	if (send(console->fd, text, size, MSG_NOSIGNAL) != (ssize_t)size)
		shutdown(console->fd, SHUT_RDWR);
}

static void run(struct console *console, const char *line)
{
	AUTO_FREE char *data = NULL;
	size_t size;
	FILE *out = open_memstream(&data, &size);
	int result = out ? control_run(line, out, &console->answer_at_us) : refuse("out of memory");

	if (out)
		fclose(out);
	if (console->answer_at_us == NO_WAIT)
		answer(console, data, result);
}

static int resume(void *state)
{
	struct console *console = state;
	char *end = memchr(console->input, '\n', console->length);

	if (console->answer_at_us != NO_WAIT) {
		/* Past that time the clients have been idle, even if they are busy again. */
		if (timeline.now_us < console->answer_at_us ||
		    (timeline.now_us == console->answer_at_us && clients_are_busy()))
			return false;
		console->answer_at_us = NO_WAIT;
		answer(console, NULL, 0);
		return end != NULL;
	}
	if (!end)
		return false;
	*end++ = '\0';
	run(console, console->input);
	console->length -= end - console->input;
	memmove(console->input, end, console->length);
	return true;
}

static int serve(void *state)
{
	struct console *console = state;
	size_t room = sizeof(console->input) - console->length;
	ssize_t size = room ? read(console->fd, console->input + console->length, room) : 0;

	if (size > 0) {
		console->length += size;
		return 0;
	}
	/* Whoever has stopped sending, or sent more than there is room for, is heard out first. */
	if (console->answer_at_us != NO_WAIT || memchr(console->input, '\n', console->length))
		return 0;
	if (!room)
		answer(console, NULL, refuse("the line is too long"));
	return -ECONNRESET;
}

static void greet(void *state, int fd)
{
	struct console *console = state;
	struct timeval patience = { .tv_sec = 10 };

	console->fd = fd;
	console->answer_at_us = NO_WAIT;
	setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof(patience));
}

const struct service console_service = {
	.socket = CONSOLE_SOCKET,
	.type = SOCK_STREAM,
	.state_size = sizeof(struct console),
	.greet = greet,
	.serve = serve,
	.resume = resume,
};

int console_send(const char *directory, const char *line)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	AUTO_CLOSE int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
	AUTO_FCLOSE FILE *in = NULL;
	AUTO_FREE char *reply = NULL;
	size_t size = 0;

	if (strchr(line, '\n'))
		return refuse("a command is one line");
	TEXT_SET(address.sun_path, "%s" CONSOLE_SOCKET, directory);
	if (connect(fd, (struct sockaddr *)&address, sizeof(address)) < 0 ||
	    dprintf(fd, "%s\n", line) < 0 || !(in = fdopen(take_fd(&fd), "r")))
		return refuse("no world is running in %s: %s", directory, strerror(errno));

	while (getline(&reply, &size, in) > 0) {
		reply[strcspn(reply, "\n")] = '\0';
		if (text_after(reply, ERROR_MARK))
			return refuse("%s", text_after(reply, ERROR_MARK));
		if (!text_after(reply, DATA_MARK))
			return 0;
		puts(text_after(reply, DATA_MARK));
	}
	return refuse("the world in %s ended without an answer", directory);
}
