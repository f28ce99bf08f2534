/*
 * Reads that can be believed, from chips with no CRC. A value counts once it is near the last one
 * that counted, or once a second read agrees, so a steady register costs one transfer.
 */
#pragma once

#include "chips/registers.h"

/*
 * A stuck bus or chip gives one byte, mostly 0x00 or 0xFF, as often as it is asked. Between two
 * reads of such a word the witness, a register that never changes, shows that the bus works.
 */
struct witness {
	uint8_t reg;
	uint16_t value;
};

/* Zeroed, it knows nothing. */
struct confirmed {
	uint16_t value;
	bool known;
};

/* Updates `last`. Fails with -EBADMSG if the replies keep contradicting each other. */
int confirm_near(const struct registers *registers, const struct witness *witness, uint8_t reg,
		 unsigned tolerance, struct confirmed *last);

/* For a register of which nothing is known. The witness may be NULL. */
int confirm_read(const struct registers *registers, const struct witness *witness, uint8_t reg,
		 uint16_t *value);

static inline bool is_stuck_word(uint16_t word)
{
	return word == 0 || word == UINT16_MAX;
}
