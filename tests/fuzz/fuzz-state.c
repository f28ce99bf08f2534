/* Whatever parses as a state file is in range, and is written back as it was read or as migrated.
 */
#include <stdio.h>
#include <string.h>

#include "base/crc32.h"
#include "base/macros.h"
#include "fuzz.h"
#include "store/state-format.h"

#define CRC_LINE_SIZE sizeof("crc32 12345678\n")

static void check(const char *text, size_t size)
{
	struct generation generation;
	const struct saved_state *state = &generation.state;
	char again[STATE_TEXT_SIZE];

	if (state_parse(text, size, &generation) < 0)
		return;

	assert(state->chip < CHIP_TYPE_COUNT && state->learned.count <= LEARNED_WORDS);
	assert(state->learned.charge_ppm >= 0 && state->learned.charge_ppm <= FULL_PPM);
	assert(state->discharged_ppm >= 0 && state->discharge_ppm_per_hour >= 0);
	state_format(&generation, again);
	if (strncmp(text, "gaugerd state 1\n", strlen("gaugerd state 1\n")) == 0)
		assert(state_parse(again, strlen(again), &generation) == 0);
	else
		assert(strlen(again) == size && memcmp(again, text, size) == 0);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char text[STATE_TEXT_SIZE + CRC_LINE_SIZE] = "";

	size = MIN(size, STATE_TEXT_SIZE - 1);
	memcpy(text, data, size);
	check(text, size);

	/* Again with the right checksum, which the fuzzer would never find. */
	const char *crc_line = strstr(text, "crc32");
	if (crc_line)
		size = crc_line - text;
	size += snprintf(text + size, CRC_LINE_SIZE, "crc32 %08x\n", crc32_of(text, size));
	check(text, size);
	return 0;
}
