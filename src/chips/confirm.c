#include "chips/confirm.h"

#include <errno.h>
#include <stdlib.h>

#include "base/macros.h"

#define MOST_READS 8

static bool agree(uint16_t a, uint16_t b, unsigned tolerance)
{
	if (is_stuck_word(a) || is_stuck_word(b))
		return a == b;
	return (unsigned)abs((int16_t)(a - b)) <= tolerance;
}

static int call_witness(const struct registers *registers, const struct witness *witness)
{
	uint16_t value;

	TRY(registers_read(registers, witness->reg, &value));
	return value == witness->value ? 0 : -EBADMSG;
}

int confirm_near(const struct registers *registers, const struct witness *witness, uint8_t reg,
		 unsigned tolerance, struct confirmed *last)
{
	struct confirmed before = *last;

	for (unsigned reads = 0; reads < MOST_READS; reads++) {
		uint16_t value;

		TRY(registers_read(registers, reg, &value));
		if (before.known && agree(value, before.value, tolerance)) {
			*last = (struct confirmed){ value, true };
			return 0;
		}
		if (witness && value >> 8 == (value & UINT8_MAX))
			TRY(call_witness(registers, witness));
		before = (struct confirmed){ value, true };
	}
	return -EBADMSG;
}

int confirm_read(const struct registers *registers, const struct witness *witness, uint8_t reg,
		 uint16_t *value)
{
	struct confirmed fresh = { 0 };

	TRY(confirm_near(registers, witness, reg, 0, &fresh));
	*value = fresh.value;
	return 0;
}
