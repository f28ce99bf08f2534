/* onsemi's LC709204F, after its application note, AND9985/D. */
#pragma once

#include "sim/models/onsemi.h"

#define BOOT_SAMPLES 4

enum {
	TIME_TO_EMPTY = 0x03,
	TIME_TO_FULL = 0x05,
	AMBIENT_THERMISTOR_B = 0x0e,
	CYCLE_COUNT = 0x17,
	BATTERY_STATUS = 0x19,
	TERMINATION_RATE = 0x1c,
	EMPTY_VOLTAGE = 0x1d,
	ITE_OFFSET = 0x1e,
	ALARM_HIGH_VOLTAGE = 0x1f,
	ALARM_LOW_TEMPERATURE = 0x20,
	ALARM_HIGH_TEMPERATURE = 0x21,
	RUN_TIME = 0x24, /* this and the next two: the low word, then the high one */
	SUMMED_TEMPERATURE = 0x26,
	SUMMED_RSOC = 0x28,
	HIGHEST_VOLTAGE = 0x2a,
	LOWEST_VOLTAGE = 0x2b,
	HIGHEST_TEMPERATURE = 0x2c,
	LOWEST_TEMPERATURE = 0x2d,
	AMBIENT_TEMPERATURE = 0x30,
	STATE_OF_HEALTH = 0x32,
	USER_ID = 0x36,
};

#define STATUS_DISCHARGING (1U << 6)
#define STATUS_INITIALIZED (1U << 7)
#define NO_ESTIMATE 0xffff

/* What the logs and the time estimates have to remember. A reset clears it. */
struct lc709204f_history {
	int64_t minute_us;
	unsigned last_rsoc, rsoc_used;
	bool charging;
	double mark_percent; /* where the present 10 % began */
	int64_t mark_us;
	double minutes_per_percent[2]; /* by `charging`; 0 until learned */
};

/* The routine that writes the user ID. A reset clears it. */
struct lc709204f_writer {
	bool enabled, entered, has_data, verifying, verified;
	unsigned keys;
	uint32_t data;
	int64_t busy_until_us;
};

struct lc709204f {
	struct onsemi gauge;
	double samples_v[BOOT_SAMPLES];
	struct lc709204f_history history;
	struct lc709204f_writer writer;

	double sags_v[BOOT_SAMPLES];
	uint64_t user_id;
	bool nvm_writable;
	uint64_t nvm_writes, nvm_failures;
};

/* lc709204f-log.c: time has passed in operational mode. */
void lc709204f_log(struct chip *chip, int64_t elapsed_us);

/* lc709204f-nvm.c: the messages of test mode. A write's CRC has been checked. */
void lc709204f_enter_test_mode(struct chip *chip);
bool lc709204f_nvm_is_busy(struct chip *chip);
void lc709204f_nvm_write(struct chip *chip, const uint8_t *bytes, size_t length);
void lc709204f_nvm_read(struct chip *chip, uint8_t *bytes, size_t length, bool repeated);
