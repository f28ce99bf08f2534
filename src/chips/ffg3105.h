/* The FFG3105 pack monitor, over a host bus or a relay. Nothing here can touch its fuses. */
#pragma once

#include "chips/confirm.h"
#include "chips/dump.h"

enum {
	FFG3105_PART_ID = 0x00,
	FFG3105_CONTROL = 0x01,
	FFG3105_STATUS = 0x02,
	FFG3105_CELL_VOLTAGE = 0x03,
	FFG3105_TEMPERATURE = 0x04,
	FFG3105_SPARE = 0x0A,
	FFG3105_USER = 0x10,
	FFG3105_ID = 0x20, /* each ID's words in turn, the least significant first */
};

enum ffg3105_status_bit {
	FFG3105_AWAKE,
	FFG3105_BUSY,
	FFG3105_KEPT_AWAKE,
	FFG3105_TEMPERATURE_VALID,
	FFG3105_VOLTAGE_VALID,
	FFG3105_ID_LOCKED = 6,
	FFG3105_TRIM_LOCKED,
	FFG3105_ID_PASSED, /* ID 0's redundancy check; ID 1's is the next bit */
};

#define FFG3105_ADDRESS 0x37
#define FFG3105_FORMAT ((struct register_format){ .width = 2, .big_endian = true })
#define FFG3105_IDS 2
#define FFG3105_ID_WORDS 4
#define FFG3105_USER_WORDS 12
#define FFG3105_MEASURE_MS 28

/* Codes that no I²C adapter gives. */
#define FFG3105_FOREIGN (-EMEDIUMTYPE)
#define FFG3105_SWAPPED (-EILSEQ) /* an FFG3105, but its bytes arrive in the wrong order */
#define FFG3105_NOT_READY (-EINPROGRESS)
#define FFG3105_LOST_WRITE (-ENOMSG)

/* Set the first two and zero the rest. */
struct ffg3105 {
	struct registers registers;
	uint8_t address;

	struct witness part_id;
	struct confirmed status, id_words[FFG3105_IDS][FFG3105_ID_WORDS];
	bool identified;
};

struct ffg3105_id {
	uint64_t value; /* 0 if it was never programmed */
	bool passed;	/* its redundancy check */
};

struct ffg3105_sample {
	int32_t voltage_uv;
	int32_t temperature_dc; /* if a count of 0 is 0 °C, which the datasheet does not say */
};

extern const struct register_info ffg3105_registers[];

/* Reads only. Until it has succeeded, every write is refused with -EPERM. */
int ffg3105_identify(struct ffg3105 *monitor);

int ffg3105_read_ids(struct ffg3105 *monitor, struct ffg3105_id ids[static FFG3105_IDS]);

/* Collect after FFG3105_MEASURE_MS; that gives FFG3105_NOT_READY until the results are valid. */
int ffg3105_measure(struct ffg3105 *monitor);
int ffg3105_collect(struct ffg3105 *monitor, struct ffg3105_sample *sample);

/* The host's memory in the pack: the user words, and SPARE as the word after them. */
#define FFG3105_MEMORY_WORDS (FFG3105_USER_WORDS + 1)
int ffg3105_recall(struct ffg3105 *monitor, unsigned index, uint16_t *word);
int ffg3105_store(struct ffg3105 *monitor, unsigned index, uint16_t word);

/* Proves that the measure command would arrive intact, on SPARE, which it then puts back. */
int ffg3105_rehearse(struct ffg3105 *monitor);
