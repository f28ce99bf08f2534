/*
 * The chip's 16 bytes of RAM, in the layout of ST's drivers, so that a boot loader or another
 * system on the same board can take over from gaugerd, and gaugerd from it.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define RAM_SIZE 16

enum ram_state {
	RAM_INITIALISED = 'I',
	RAM_RUNNING = 'R',
	RAM_DOWN = 'D',
	/* gaugerd's own, for a start that it has begun and not finished. */
	RAM_AFTER_STANDBY = 's',
	RAM_AFTER_RESET = 'r',
	RAM_AFTER_SWAP = 'b',
};

struct gg25l_ram {
	uint16_t soc; /* 0 if none is saved */
	uint16_t cc_cnf, vm_cnf;
	uint8_t percent; /* as the user saw it */
	uint8_t state;
};

/* All zero if the bytes are not in this layout. */
struct gg25l_ram gg25l_ram_parse(const uint8_t bytes[static RAM_SIZE]);

/* Keeps the unused bytes of a valid image. */
void gg25l_ram_format(const struct gg25l_ram *ram, uint8_t bytes[static RAM_SIZE]);
