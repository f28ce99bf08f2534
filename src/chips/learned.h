#pragma once

#include <stdint.h>

#define LEARNED_WORDS 24

/* What a gauge knows of its battery and loses in a reset. All zero means nothing. */
struct learned {
	/* The last accepted reading, kept by the daemon; there is none while the voltage is 0. */
	int32_t charge_ppm, voltage_uv;

	/* The driver's own. Their order is part of the state file's format. */
	unsigned count;
	uint16_t words[LEARNED_WORDS];
};
