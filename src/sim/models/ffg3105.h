/* The Fairchild FFG3105's registers, and the state of its model. */
#pragma once

#include "sim/model.h"

enum {
	PART_ID = 0x00,
	CONTROL = 0x01,
	STATUS = 0x02,
	CELL_VOLTAGE = 0x03,
	PACK_TEMPERATURE = 0x04,
	KEYWORD_LSW = 0x06,
	KEYWORD_MSW = 0x07,
	TEST_CONTROL = 0x08,
	SPARE = 0x0A,
	USER_FIRST = 0x10,
	USER_LAST = 0x1B,
	ID_FIRST = 0x20,
	ID_LAST = 0x27,
	RESERVED_FIRST = 0x30,
	RESERVED_LAST = 0x57,
};

enum {
	COMMAND_NOP = 0,
	COMMAND_WAKE = 1,
	COMMAND_SLEEP = 2,
	COMMAND_PROGRAM = 3,
	COMMAND_MEASURE = 4,
	COMMAND_LOCK = 5,
	COMMAND_UNLOCK = 6,
	COMMAND_RESET = 7,
	COMMAND_TEST = 15,
	CONTROL_COMMAND = 0x000F,
	CONTROL_GROUP = 0x0030,
	CONTROL_GROUP_ID = 0x0010,
	CONTROL_VOLTAGE = 0x0100,
	CONTROL_TEMPERATURE = 0x0200,
	CONTROL_CURRENT = 0x0400,
};

enum {
	STATUS_AWAKE = 0x0001,
	STATUS_BUSY = 0x0002,
	STATUS_KEPT_AWAKE = 0x0004,
	STATUS_TEMPERATURE_VALID = 0x0008,
	STATUS_VOLTAGE_VALID = 0x0010,
	STATUS_ID_LOCKED = 0x0040,
	STATUS_TRIM_LOCKED = 0x0080,
	STATUS_ID0_PASSED = 0x0100,
};

#define COUNTS_PER_VOLT 8192
#define COUNTS_PER_DEGREE 256
#define ID_COUNT 2
#define ID_WORDS 4

struct ffg3105 {
	/* The part. Its fuses need no power. */
	uint64_t ids[ID_COUNT];
	bool copies_agree[ID_COUNT];
	uint64_t revision;
	int64_t measure_us;

	/* What Fairchild has not published. */
	double temperature_zero_c;
	int measure_clears_valid;
	bool blank_passes;
	bool reset_keeps_user;
	int64_t reset_us;

	/* The programming fixture. */
	bool on_fixture;
	uint64_t keyword;
	double supply_v, supply_a;

	uint16_t regs[ID_FIRST]; /* of STATUS, only the bits that are stored */
	uint8_t pointer;
	uint16_t measuring; /* the command in progress, or 0 */
	bool burning;
	int64_t done_us, deaf_until_us;

	/* An ID word shows its fuses until the host writes it. The masks have a bit per word. */
	uint16_t written_words[ID_COUNT * ID_WORDS];
	uint8_t written, unverified;

	uint64_t measurements, burns;
};

/* Word 0 is the least significant of the first ID. */
uint16_t ffg3105_id_word(const struct ffg3105 *m, unsigned word);
void ffg3105_write_id_word(struct chip *chip, unsigned word, uint16_t value);

/* Whether the part is on a fixture. If not, this logs the named access as forbidden. */
bool ffg3105_may_program(struct chip *chip, const char *access, uint16_t value);

/* Each takes the word that was written to CONTROL. */
void ffg3105_lock_or_unlock(struct chip *chip, uint16_t control);
void ffg3105_begin_burn(struct chip *chip, uint16_t control);

/* A burn that is cut short leaves the two copies of each new ID different. */
void ffg3105_end_burn(struct ffg3105 *m, bool whole);
