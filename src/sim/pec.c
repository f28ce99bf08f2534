#include "sim/pec.h"

#include <string.h>

#include "base/macros.h"

/* The remainder of byte * x^8 by x^8 + x^2 + x + 1, where x^8 is x^2 + x + 1. */
static uint8_t divide(unsigned byte)
{
	unsigned product = byte << 2 ^ byte << 1 ^ byte, over = product >> 8;

	return product ^ over << 2 ^ over << 1 ^ over;
}

uint8_t pec_of_message(uint8_t pec, uint8_t address, bool reads, const uint8_t *bytes,
		       size_t length)
{
	pec = divide(pec ^ (address << 1 | reads));
	while (length--)
		pec = divide(pec ^ *bytes++);
	return pec;
}

void pec_answer_word(uint8_t address, uint8_t command, uint16_t word, uint8_t *bytes, size_t length)
{
	uint8_t answer[3] = { word & 0xff, word >> 8 };

	answer[2] = pec_of_message(pec_of_message(0, address, false, &command, 1), address, true,
				   answer, 2);
	memcpy(bytes, answer, MIN(length, sizeof(answer)));
}
