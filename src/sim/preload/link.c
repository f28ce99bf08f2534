/* Connections to the server. */
#include "sim/preload/preload.h"

#include <fcntl.h>
#include <limits.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/un.h>
#include <unistd.h>

static __thread int thread_link = -1;

const char *world_directory(void)
{
	static char directory[sizeof(((struct sockaddr_un *)NULL)->sun_path) - sizeof(WIRE_SOCKET)];
	const char *value = directory[0] ? NULL : getenv(WORLD_VARIABLE);

	if (value)
		snprintf(directory, sizeof(directory), "%s", value);
	return directory[0] ? directory : NULL;
}

int link_open(void)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	const char *directory = world_directory();
	int link;

	if (!directory)
		return -ENODEV;
	snprintf(address.sun_path, sizeof(address.sun_path), "%s" WIRE_SOCKET, directory);
	link = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0);
	if (link < 0)
		return -errno;
	if (connect(link, (struct sockaddr *)&address, sizeof(address)) < 0) {
		close(link);
		return -ENODEV;
	}
	return link;
}

static void leave_link_to_parent(void)
{
	if (thread_link >= 0)
		close(thread_link);
	thread_link = -1;
}

/* The mapping is never read. It shows the server that this process runs on the simulated host. */
static void become_member(const char *directory)
{
	char path[PATH_MAX];
	int fd;

	snprintf(path, sizeof(path), "%s" WIRE_MEMBER, directory);
	fd = open(path, O_RDONLY | O_CLOEXEC);
	if (fd < 0)
		return;
	(void)mmap(NULL, 1, PROT_NONE, MAP_PRIVATE, fd, 0);
	close(fd);
}

__attribute__((constructor)) static void link_init(void)
{
	/* This is read before the program can clear its environment. */
	const char *directory = world_directory();

	if (directory)
		become_member(directory);
	pthread_atfork(NULL, NULL, leave_link_to_parent);
}

int link_of_thread(void)
{
	if (thread_link < 0)
		thread_link = link_open();
	return thread_link;
}

int link_send(int link, struct wire_request request, const void *payload, size_t size)
{
	struct iovec parts[] = { { &request, sizeof(request) }, { (void *)payload, size } };
	struct msghdr packet = { .msg_iov = parts, .msg_iovlen = ARRAY_SIZE(parts) };

	TRY(link);
	return TEMP_FAILURE_RETRY(REAL(sendmsg)(link, &packet, MSG_NOSIGNAL)) < 0 ? -ENODEV : 0;
}

int link_receive(int link, void *payload, size_t size)
{
	struct wire_reply reply;
	struct iovec parts[] = { { &reply, sizeof(reply) }, { payload, size } };

	if (TEMP_FAILURE_RETRY(readv(link, parts, ARRAY_SIZE(parts))) < (ssize_t)sizeof(reply))
		return -ENODEV;
	if (reply.delay_us > 0)
		clock_block(reply.delay_us);
	return reply.result;
}

int link_call(struct wire_request request, void *payload, size_t size, size_t reply_size)
{
	int link = link_of_thread();

	TRY(link_send(link, request, payload, size));
	return link_receive(link, payload, reply_size);
}
