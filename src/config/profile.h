/* The FFG1040's vendor profile, as gaugerd-profile(5) describes it. Nothing in it has a default. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "config/diagnostics.h"

#define PROFILE_REGISTERS 256

/* In the order of the sections. A section is either absent or has all the keys that it needs. */
enum profile_key {
	PROFILE_PART_ID,
	PROFILE_START,
	PROFILE_RUNNING,
	PROFILE_STOP,

	PROFILE_ACTIVE,
	PROFILE_HIBERNATING,
	PROFILE_RESET,
	PROFILE_SHUTDOWN,

	PROFILE_TEMPERATURE_DIE,
	PROFILE_TEMPERATURE_THERMISTOR,
	PROFILE_TEMPERATURE_HOST,
	PROFILE_ALARMS_ON_USOC,
	PROFILE_CAPTIVE_RESTORE,
	PROFILE_INACTIVITY_TIMER,

	PROFILE_INPUT_CHARGER,
	PROFILE_INPUT_BATTERY,

	PROFILE_STATUS_CHARGER,
	PROFILE_STATUS_BATTERY,
	PROFILE_STATUS_DISCHARGING,
	PROFILE_STATUS_LOW_VOLTAGE,
	PROFILE_STATUS_OVER_TEMPERATURE,
	PROFILE_STATUS_UNDER_TEMPERATURE,
	PROFILE_STATUS_ZERO_SOC,
	PROFILE_STATUS_LOW_SOC,
	PROFILE_STATUS_HIGH_SOC,
	PROFILE_STATUS_ALMOST_FULL,
	PROFILE_STATUS_LIMIT_CHECK,
	PROFILE_STATUS_STATE,

	PROFILE_RELAY_ADDRESS,
	PROFILE_RELAY_REGISTER,
	PROFILE_RELAY_READ,
	PROFILE_RELAY_WRITE,
	PROFILE_RELAY_SETUP,
	PROFILE_RELAY_GO,
	PROFILE_RELAY_WRITE_FIRST,
	PROFILE_RELAY_WRITE_SECOND,
	PROFILE_RELAY_READ_FIRST,
	PROFILE_RELAY_READ_SECOND,
	PROFILE_RELAY_DONE,
	PROFILE_RELAY_OK,

	PROFILE_POLL_START,
	PROFILE_POLL_STOP,
	PROFILE_POLLING,
	PROFILE_POLL_SLOW_INTERVAL,
	PROFILE_POLL_FAST_INTERVAL,
	PROFILE_POLL_TEMPERATURE_LIMIT,
	PROFILE_POLL_VOLTAGE,
	PROFILE_POLL_TEMPERATURE,
	PROFILE_COUNTS_PER_VOLT,
	PROFILE_COUNTS_PER_DEGREE,

	PROFILE_KEY_COUNT,
};

/* Bits of one register and their value, both in place. With no bits it is absent. */
struct bits {
	uint16_t reg, mask, value;
};

struct vendor_profile {
	struct bits fields[PROFILE_KEY_COUNT]; /* a number is the value of all 16 bits */
	uint16_t words[PROFILE_REGISTERS];
	bool has_word[PROFILE_REGISTERS];
};

/* Fails with -EINVAL once every error is in `diagnostics`. Release the result with free(). */
int profile_load(const char *path, struct diagnostics *diagnostics, struct vendor_profile **ret);

/* Either may be NULL. */
bool profile_equal(const struct vendor_profile *a, const struct vendor_profile *b);

/* As comment lines. */
void profile_print(const struct vendor_profile *profile, FILE *out);

/* Without a profile, every field is absent. */
static inline struct bits profile_field(const struct vendor_profile *profile, enum profile_key key)
{
	return profile ? profile->fields[key] : (struct bits){ 0 };
}

static inline bool bits_hold(struct bits pattern, uint16_t word)
{
	return (word & pattern.mask) == pattern.value;
}

static inline uint16_t bits_apply(struct bits pattern, uint16_t word)
{
	return (word & ~pattern.mask) | pattern.value;
}

/* The pattern for a flag's yes or no. */
static inline struct bits bits_flag(struct bits flag, bool yes)
{
	return (struct bits){ flag.reg, flag.mask, yes ? flag.value : flag.value ^ flag.mask };
}

/* These two need a place that is present. */
static inline struct bits bits_filled(struct bits place, unsigned number)
{
	return (struct bits){ place.reg, place.mask,
			      (number << __builtin_ctz(place.mask)) & place.mask };
}

static inline uint16_t bits_number(struct bits place, uint16_t word)
{
	return (word & place.mask) >> __builtin_ctz(place.mask);
}
