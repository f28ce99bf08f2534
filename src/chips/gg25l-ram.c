#include "chips/gg25l-ram.h"

#include <string.h>

#include "base/crc8.h"
#include "base/macros.h"

#define TEST_WORD 0x53A9

enum {
	AT_TEST_WORD = 0,
	AT_SOC = 2,
	AT_CC_CNF = 4,
	AT_VM_CNF = 6,
	AT_PERCENT = 8,
	AT_STATE = 9,
	AT_CRC = 15,
};

static uint16_t get_word(const uint8_t *bytes)
{
	return bytes[0] | bytes[1] << 8;
}

static void put_word(uint8_t *bytes, uint16_t word)
{
	bytes[0] = word;
	bytes[1] = word >> 8;
}

/* Sixteen zeros have the right CRC too. */
static bool is_valid(const uint8_t bytes[static RAM_SIZE])
{
	return get_word(bytes + AT_TEST_WORD) == TEST_WORD && crc8(0, bytes, RAM_SIZE) == 0;
}

struct gg25l_ram gg25l_ram_parse(const uint8_t bytes[static RAM_SIZE])
{
	/* Linux's driver for the STC3117 numbers the states. */
	static const uint8_t numbered[] = { RAM_INITIALISED, RAM_RUNNING, RAM_DOWN };
	uint8_t state = bytes[AT_STATE];

	if (!is_valid(bytes))
		return (struct gg25l_ram){ 0 };

	return (struct gg25l_ram){
		.soc = get_word(bytes + AT_SOC),
		.cc_cnf = get_word(bytes + AT_CC_CNF),
		.vm_cnf = get_word(bytes + AT_VM_CNF),
		.percent = bytes[AT_PERCENT],
		.state = state < ARRAY_SIZE(numbered) ? numbered[state] : state,
	};
}

void gg25l_ram_format(const struct gg25l_ram *ram, uint8_t bytes[static RAM_SIZE])
{
	if (!is_valid(bytes))
		memset(bytes, 0, RAM_SIZE);

	put_word(bytes + AT_TEST_WORD, TEST_WORD);
	put_word(bytes + AT_SOC, ram->soc);
	put_word(bytes + AT_CC_CNF, ram->cc_cnf);
	put_word(bytes + AT_VM_CNF, ram->vm_cnf);
	bytes[AT_PERCENT] = ram->percent;
	bytes[AT_STATE] = ram->state;
	bytes[AT_CRC] = crc8(0, bytes, AT_CRC);
}
