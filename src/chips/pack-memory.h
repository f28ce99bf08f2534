/*
 * An FFG1040's learned words, carried in its pack: registers 0x65 to 0x70 in the twelve user words,
 * and a check value over them and the pack's ID in SPARE.
 */
#pragma once

#include "chips/ffg3105.h"
#include "chips/learned.h"

/* What the pack is known to hold. Zeroed, nothing is known. */
struct pack_memory {
	uint16_t words[FFG3105_MEMORY_WORDS];
	bool known;
};

int pack_memory_recall(struct pack_memory *memory, struct ffg3105 *monitor);

/* Replaces the words from the disk with a valid copy, unless they are known to be newer. */
bool pack_memory_prefer(const struct pack_memory *memory, uint64_t id, struct learned *learned);

bool pack_memory_is_behind(const struct pack_memory *memory, uint64_t id,
			   const struct learned *learned);

/* Writes what differs, and notes in `learned` which copy the pack now holds. */
int pack_memory_store(struct pack_memory *memory, struct ffg3105 *monitor, uint64_t id,
		      struct learned *learned);
