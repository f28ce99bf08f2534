/* Answers a client's requests to the devices. */
#pragma once

#include <stddef.h>

#include "sim/wire.h"

struct exchange {
	struct wire_request request;
	struct wire_reply reply;
	/* The request's payload on the way in, the reply's on the way out. */
	size_t size;
	_Alignas(uint64_t) uint8_t payload[WIRE_PAYLOAD_MAX];
};

/* `fd` is the connection that it came on. */
void request_serve(struct exchange *exchange, int fd);
