/* Faults that lie in wait for the transfers to one chip. */
#pragma once

#include <linux/i2c.h>

#include "sim/setting.h"

#define ANY_REGISTER 0x100

enum fault_kind {
	FAULT_REFUSE,
	FAULT_TIMEOUT,
	FAULT_FLIP,
	FAULT_BAD_CRC,
	FAULT_CONSTANT,
	FAULT_DROP,
	FAULT_RESET,
};

struct fault {
	int kind;
	/* Which transfers it looks at. */
	int only;
	uint64_t reg;
	int64_t duration_us, start_us;
	/* Which of those it hits. */
	uint64_t nth, count, one_in, seed;
	uint64_t seen, hits;
	/* What it does to them. */
	int error; /* 0 for a NACK */
	int64_t block_us;
	uint64_t byte;
};

struct faults {
	struct fault list[8];
	size_t count;
};

/* `words` are a kind and its KEY=VALUE settings. Returns 0 or the result of refuse(). */
int faults_add(struct faults *faults, char **words);

/* The fault that hits this transfer, if any. */
struct fault *faults_pick(struct faults *faults, const struct i2c_msg *messages, size_t count);

/* Damages the bytes on their way, if this fault is of a kind that does. */
void fault_garble(struct fault *fault, uint8_t *bytes, size_t length);
