#include "sim/client.h"

#include <errno.h>
#include <inttypes.h>
#include <sys/socket.h>
#include <sys/uio.h>

#include "base/file.h"
#include "base/text.h"
#include "sim/claim.h"
#include "sim/request.h"
#include "sim/timeline.h"
#include "sim/world.h"

#define LOOP_PATIENCE_US (10 * SECOND_US)
#define TOOL_PATIENCE_US (100 * MILLISECOND_US)

enum state {
	FREE, /* time runs whatever it does */
	BUSY,
	IDLE,
	BLOCKED,
};

struct client {
	struct client *next;
	int fd;
	pid_t pid;
	enum state state;
	bool roused;
	bool has_loop;
	bool disowned;
	struct wire_clocks deadlines;
	int64_t heard_us; /* in real time */
	uint64_t wakeups;
};

static struct client *clients;

static bool is_waiting(const struct client *client)
{
	return client->state == IDLE || client->state == BLOCKED;
}

static void make_busy(struct client *client)
{
	client->state = timeline.real_clock ? FREE : BUSY;
	client->heard_us = real_time_us();
}

static void wake(struct client *client)
{
	struct wire_reply reply = { 0 };

	client->roused = false;
	make_busy(client);
	send(client->fd, &reply, sizeof(reply), MSG_NOSIGNAL | MSG_DONTWAIT);
}

bool clients_are_busy(void)
{
	LIST_FOREACH (client, clients)
		if (client->state == BUSY)
			return true;
	return false;
}

int64_t clients_next_us(bool only_blocked)
{
	int64_t first_us = INT64_MAX;

	LIST_FOREACH (client, clients)
		if (client->state == BLOCKED || (client->state == IDLE && !only_blocked))
			first_us = MIN(first_us, timeline_when(&client->deadlines));
	return first_us;
}

void clients_rouse(void)
{
	LIST_FOREACH (client, clients)
		client->roused = true;
}

void clients_wake_due(void)
{
	LIST_FOREACH (client, clients)
		if (is_waiting(client) && ((client->roused && client->state == IDLE) ||
					   timeline_when(&client->deadlines) <= timeline.now_us))
			wake(client);
}

static bool is_asleep_in_kernel(pid_t pid)
{
	char path[32], status[512] = "";
	const char *after_name;

	TEXT_SET(path, "/proc/%d/stat", pid);
	file_read_line(path, status, sizeof(status));
	after_name = strrchr(status, ')');
	return !after_name || text_after(after_name, ") S");
}

void clients_drop_stragglers(void)
{
	LIST_FOREACH (client, clients) {
		int64_t patience_us = client->has_loop ? LOOP_PATIENCE_US : TOOL_PATIENCE_US;

		if (client->state == BUSY && real_time_us() - client->heard_us > patience_us &&
		    is_asleep_in_kernel(client->pid) &&
		    recv(client->fd, &(char){ 0 }, 1, MSG_PEEK | MSG_DONTWAIT) < 0)
			client->state = FREE;
	}
}

void clients_disown(pid_t pid)
{
	LIST_FOREACH (client, clients) {
		if (client->pid == pid) {
			client->disowned = true;
			client->state = BUSY;
		}
	}
}

void clients_print(FILE *out)
{
	static const char *const names[] = { "free", "busy", "idle", "blocked" };

	LIST_FOREACH (client, clients)
		if (client->heard_us)
			fprintf(out, "%d %s %" PRIu64 "\n", client->pid, names[client->state],
				client->wakeups);
}

static void start_waiting(struct client *client, enum wire_wait how, const void *deadlines)
{
	client->state = how == WIRE_WAIT_SLEEP ? BLOCKED : IDLE;
	client->heard_us = real_time_us();
	client->has_loop |= client->state == IDLE;
	client->wakeups += how == WIRE_WAIT_EVENTS_AGAIN;
	timeline.wakeups += how == WIRE_WAIT_EVENTS_AGAIN;
	memcpy(&client->deadlines, deadlines, sizeof(client->deadlines));
}

static void answer(struct client *client, struct exchange *exchange)
{
	struct iovec parts[] = { { &exchange->reply, sizeof(exchange->reply) },
				 { exchange->payload, 0 } };
	uint32_t operation = exchange->request.operation;

	if (client->heard_us || operation == WIRE_TRANSFER || operation == WIRE_SMBUS)
		make_busy(client);
	request_serve(exchange, client->fd);
	parts[1].iov_len = exchange->size;
	sendmsg(client->fd, &(struct msghdr){ .msg_iov = parts, .msg_iovlen = ARRAY_SIZE(parts) },
		MSG_NOSIGNAL | MSG_DONTWAIT);
	world_settle_lines();
}

static int serve(void *state)
{
	static struct exchange exchange;
	struct client *client = state;
	struct iovec parts[] = { { &exchange.request, sizeof(exchange.request) },
				 { exchange.payload, sizeof(exchange.payload) } };
	ssize_t size = readv(client->fd, parts, ARRAY_SIZE(parts));

	if (size < (ssize_t)sizeof(exchange.request) || client->disowned)
		return -ECONNRESET;
	exchange.size = size - sizeof(exchange.request);

	if (exchange.request.operation == WIRE_WAIT && exchange.size == sizeof(client->deadlines))
		start_waiting(client, exchange.request.argument, exchange.payload);
	else if (exchange.request.operation != WIRE_CANCEL)
		answer(client, &exchange);
	else if (is_waiting(client))
		wake(client);
	return 0;
}

static void greet(void *state, int fd)
{
	struct client *client = state;
	struct ucred peer = { 0 };

	getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &peer, &(socklen_t){ sizeof(peer) });
	*client = (struct client){ .next = clients, .fd = fd, .pid = peer.pid };
	clients = client;
}

static void part(void *state)
{
	struct client *client = state;

	claims_release(client->fd);
	LIST_REMOVE(clients, client);
}

const struct service client_service = {
	.socket = WIRE_SOCKET,
	.type = SOCK_SEQPACKET,
	.state_size = sizeof(struct client),
	.greet = greet,
	.serve = serve,
	.part = part,
};
