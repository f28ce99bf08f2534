/*
 * Chips on the bus itself, with no daemon between. Opening one locks and identifies it, with reads
 * only. The results are negative errnos as in chips/driver.h, and `problem` then says why.
 */
#pragma once

#include "chips/chip.h"
#include "chips/ffg3105.h"

#define FFG3105_NAME "ffg3105"

/* A part is an enum chip_type, or one of these. */
enum {
	PART_ANY = -1,
	PART_FFG3105 = CHIP_TYPE_COUNT,
	PART_COUNT
};

struct place {
	char bus[I2C_BUS_SIZE];
	int part;
	unsigned address; /* 0 is the part's own */
};

/* Both start zeroed, and must not move while they are open. */
struct gauge {
	struct battery_config config;
	struct chip *chip;
};

struct monitor {
	struct i2c_device device;
	struct ffg3105 ffg3105;
	uint64_t counters[COUNTER_COUNT];
	char problem[PROBLEM_SIZE];
};

const char *part_name(int part);
unsigned place_address(const struct place *place);

/* With these settings, or those of a bare section. Then gauge->chip exists, even on failure. */
int gauge_open(struct gauge *gauge, const struct battery_config *config);
int gauge_open_at(struct gauge *gauge, const struct place *place);
void gauge_close(struct gauge *gauge);

int monitor_open(struct monitor *monitor, const struct place *place);
void monitor_close(struct monitor *monitor);

/* Passes success on. For a failed transfer or measurement, prints why and returns FAILED. */
int monitor_explain(struct monitor *monitor, int result);

/* Prints the problem, and returns the enum failure that suits the error. */
int direct_fail(int error, const char *problem);

void sleep_ms(int milliseconds);
