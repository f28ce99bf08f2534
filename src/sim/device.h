/* A chip model in its place: its wiring, its power, and what is counted and forced on it. */
#pragma once

#include "sim/fault.h"
#include "sim/model.h"
#include "sim/object.h"

#define REGISTER_COUNT 256

struct counts {
	uint64_t transfers, reads, writes, reseeds, resets, faults;
	uint64_t reads_of[REGISTER_COUNT], writes_of[REGISTER_COUNT];
};

struct device {
	struct chip chip;
	struct bus *bus;
	struct device *behind; /* the relay that reaches it, in place of a bus */
	struct line *interrupt;
	bool present, powered;
	bool started;
	bool cell_was_live;
	int64_t tick_at_us; /* 0 for none */

	struct faults faults;
	bool garbled; /* a fault has damaged this transfer, so the host is not to blame */
	bool pinned[REGISTER_COUNT];
	uint16_t pins[REGISTER_COUNT];
	struct counts counts;
};

extern struct kind device_kind;

const struct model *model_find(const char *name);

/* Brings each chip's power, and its idea of its pack, into line with its battery. */
void devices_check_power(void);
void devices_tick(int64_t elapsed_us);
/* The longest tick that the chips allow now, at most `limit_us`. */
int64_t devices_longest_tick_us(int64_t limit_us);

/* Gives a new chip power, and the time that it needs to start. */
void device_warm_up(struct device *device);
/* Whether its pins are connected and it has power. */
bool device_is_reachable(const struct device *device);
void device_reset(struct device *device);
/* Each returns false if there is no such register. */
bool device_peek(const struct device *device, uint8_t reg, uint16_t *ret);
bool device_poke(struct device *device, uint8_t reg, uint16_t value);
