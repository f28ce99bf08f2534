/*
 * A client's D-Bus peers live in real time. Were the clock to run on while one of them thinks,
 * the call would time out at once, so a client that awaits an answer does not count as idle.
 * sd-bus starts a sendmsg() or recvmsg() at each message's header, which makes them easy to count.
 */
#include "sim/preload/preload.h"

#include <poll.h>
#include <string.h>

#define PATIENCE_MS 3000
#define HEADER_SIZE 16
#define NO_REPLY_EXPECTED 1

enum {
	NOT_A_MESSAGE,
	METHOD_CALL,
	METHOD_RETURN,
	METHOD_ERROR
};

static __thread unsigned unanswered;
static __thread bool authenticating;

static const uint8_t *header_in(const struct msghdr *packet, ssize_t size)
{
	if (size < HEADER_SIZE || packet->msg_iov[0].iov_len < HEADER_SIZE)
		return NULL;
	return packet->msg_iov[0].iov_base;
}

static int type_of(const uint8_t *header)
{
	bool valid = header && (header[0] == 'l' || header[0] == 'B') && header[3] == 1;

	return valid ? header[1] : NOT_A_MESSAGE;
}

ssize_t note_sent(const struct msghdr *packet, ssize_t size)
{
	const uint8_t *header = header_in(packet, size);

	if (type_of(header) == METHOD_CALL && !(header[2] & NO_REPLY_EXPECTED))
		unanswered++;
	else if (header && memcmp(header, "\0AUTH ", 6) == 0)
		authenticating = true;
	return size;
}

ssize_t note_received(const struct msghdr *packet, ssize_t size)
{
	int type = type_of(header_in(packet, size));

	if (size == 0)
		unanswered = 0;
	if (size >= 0)
		authenticating = false;
	if ((type == METHOD_RETURN || type == METHOD_ERROR) && unanswered > 0)
		unanswered--;
	return size;
}

bool answer_arrives(int epoll)
{
	if (unanswered == 0 && !authenticating)
		return false;
	if (poll(&(struct pollfd){ epoll, POLLIN, 0 }, 1, PATIENCE_MS) != 0)
		return true;
	unanswered = 0;
	authenticating = false;
	return false;
}
