#include "chips/pack-memory.h"

#include <endian.h>
#include <string.h>

#include "base/crc32.h"
#include "chips/ffg1040.h"

#define CHECK FFG3105_USER_WORDS /* in the pack */
#define LAST_CHECK SAVED_WORDS	 /* in chip->learned */
#define COPY_SIZE (FFG3105_USER_WORDS * sizeof(uint16_t))

/* The low half of the CRC-32 of the ID and the words, each with its high byte first. */
static uint16_t check_value(uint64_t id, const uint16_t *words)
{
	struct {
		uint64_t id;
		uint16_t words[FFG3105_USER_WORDS];
	} message = { .id = htobe64(id) };

	for (unsigned i = 0; i < FFG3105_USER_WORDS; i++)
		message.words[i] = htobe16(words[i]);
	return crc32_of(&message, sizeof(message));
}

int pack_memory_recall(struct pack_memory *memory, struct ffg3105 *monitor)
{
	memory->known = false;
	for (unsigned i = 0; i < FFG3105_MEMORY_WORDS; i++)
		TRY(ffg3105_recall(monitor, i, &memory->words[i]));
	memory->known = true;
	return 0;
}

/* The disk is no older if the pack still has the copy that this host gave it. */
static bool is_newer(const struct learned *learned, const uint16_t *copy)
{
	const uint16_t *words = learned->words;

	if (learned->count < SAVED_WORDS || !ffg1040_words_are_sound(words))
		return false;
	return learned->count > LAST_CHECK && words[LAST_CHECK] == copy[CHECK];
}

bool pack_memory_prefer(const struct pack_memory *memory, uint64_t id, struct learned *learned)
{
	const uint16_t *copy = memory->words;

	if (!memory->known || copy[CHECK] != check_value(id, copy) ||
	    !ffg1040_words_are_sound(copy) || is_newer(learned, copy))
		return false;

	/* The pack has no room for the coulomb count, which the datasheet calls an output. */
	memcpy(learned->words, copy, COPY_SIZE);
	learned->words[SAVED(FG_CC)] = 0;
	learned->words[LAST_CHECK] = copy[CHECK];
	learned->count = LAST_CHECK + 1;
	return true;
}

bool pack_memory_is_behind(const struct pack_memory *memory, uint64_t id,
			   const struct learned *learned)
{
	return learned->count >= SAVED_WORDS &&
	       (!memory->known || memcmp(memory->words, learned->words, COPY_SIZE) != 0 ||
		memory->words[CHECK] != check_value(id, learned->words) ||
		memory->words[CHECK] != learned->words[LAST_CHECK]);
}

int pack_memory_store(struct pack_memory *memory, struct ffg3105 *monitor, uint64_t id,
		      struct learned *learned)
{
	uint16_t copy[FFG3105_MEMORY_WORDS], check;

	memcpy(copy, learned->words, COPY_SIZE);
	copy[CHECK] = check_value(id, copy);

	/* The pack loses its memory whenever its protection trips. */
	TRY(ffg3105_recall(monitor, CHECK, &check));
	if (!memory->known || check != memory->words[CHECK])
		TRY(pack_memory_recall(memory, monitor));

	memory->known = false;
	for (unsigned i = 0; i < FFG3105_MEMORY_WORDS; i++)
		if (memory->words[i] != copy[i])
			TRY(ffg3105_store(monitor, i, copy[i]));
	memcpy(memory->words, copy, sizeof(copy));
	memory->known = true;

	learned->words[LAST_CHECK] = copy[CHECK];
	learned->count = LAST_CHECK + 1;
	return 0;
}
