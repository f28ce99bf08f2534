/* What the guest's kernel module and the bridge on the host send each other, over a byte stream. */
#pragma once

#include <linux/types.h>

#define BRIDGE_LINES 8
#define BRIDGE_MESSAGES 2 /* as on a Raspberry Pi: at most one write and one read */
#define BRIDGE_MESSAGE_SIZE 192

enum bridge_kind {
	BRIDGE_TRANSFER, /* the module asks, and the bridge sends it back done */
	BRIDGE_LEVELS,	 /* the bridge tells, at the start and on each change */
};

struct bridge_message {
	__u16 address;
	__u16 flags;
	__u16 length;
	__u8 bytes[BRIDGE_MESSAGE_SIZE];
};

struct bridge_record {
	__u32 kind;
	__u32 levels; /* a bit for each line */
	__u32 serial; /* tells the answer to this transfer from a late one */
	__s32 result; /* the number of messages; in the answer, that or a negative errno */
	struct bridge_message messages[BRIDGE_MESSAGES];
};
