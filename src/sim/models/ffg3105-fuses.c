/* Programming the FFG3105's two IDs: keyword, unlock, write, read back, burn. */
#include "sim/models/ffg3105.h"

#include "base/macros.h"

#define BURN_US 5200
#define BURN_MIN_V 5.5
#define BURN_MAX_V 6.0
#define BURN_MIN_A 0.061

uint16_t ffg3105_id_word(const struct ffg3105 *m, unsigned word)
{
	if (m->written & BIT(word))
		return m->written_words[word];
	return m->ids[word / ID_WORDS] >> 16 * (word % ID_WORDS);
}

static uint64_t shown_id(const struct ffg3105 *m, unsigned id)
{
	uint64_t value = 0;

	for (unsigned i = 0; i < ID_WORDS; i++)
		value |= (uint64_t)ffg3105_id_word(m, id * ID_WORDS + i) << 16 * i;
	return value;
}

bool ffg3105_may_program(struct chip *chip, const char *access, uint16_t value)
{
	const struct ffg3105 *m = chip->state;

	if (!m->on_fixture)
		chip_forbid(chip, "%s (0x%04X) to a part that is not on a programming fixture",
			    access, value);
	return m->on_fixture;
}

/* NULL if the ID registers are open to change. */
static const char *why_closed(const struct ffg3105 *m)
{
	if (m->regs[STATUS] & STATUS_ID_LOCKED)
		return "the IDs are locked";
	if (!(m->regs[STATUS] & STATUS_KEPT_AWAKE))
		return "the core is asleep";
	return NULL;
}

void ffg3105_write_id_word(struct chip *chip, unsigned word, uint16_t value)
{
	struct ffg3105 *m = chip->state;
	const char *obstacle = why_closed(m);

	if (obstacle) {
		chip_forbid(chip, "write to ID register 0x%02X while %s", ID_FIRST + word,
			    obstacle);
		return;
	}
	m->written_words[word] = value;
	m->written |= BIT(word);
	m->unverified |= BIT(word);
}

/* A wrong keyword is the user's mistake and not the host's: only STATUS tells of it. */
void ffg3105_lock_or_unlock(struct chip *chip, uint16_t control)
{
	struct ffg3105 *m = chip->state;
	bool lock = (control & CONTROL_COMMAND) == COMMAND_LOCK;

	if (!ffg3105_may_program(chip, lock ? "lock command" : "unlock command", control))
		return;
	if ((control & CONTROL_GROUP) != CONTROL_GROUP_ID) {
		chip_forbid(chip, "command 0x%04X is for fuses other than the IDs'", control);
		return;
	}
	if (((uint32_t)m->regs[KEYWORD_MSW] << 16 | m->regs[KEYWORD_LSW]) != m->keyword)
		return;
	if (lock)
		m->regs[STATUS] |= STATUS_ID_LOCKED;
	else
		m->regs[STATUS] &= ~STATUS_ID_LOCKED;
}

static const char *why_no_burn(const struct ffg3105 *m)
{
	if (why_closed(m))
		return why_closed(m);
	if (m->supply_v < BURN_MIN_V || m->supply_v > BURN_MAX_V)
		return "the supply is outside 5.5 to 6.0 V";
	if (m->supply_a < BURN_MIN_A)
		return "the supply cannot give 61 mA";
	if (m->unverified)
		return "an ID word has not been read back";
	for (unsigned id = 0; id < ID_COUNT; id++)
		if (m->ids[id] && m->ids[id] != shown_id(m, id))
			return "the fuses hold another ID";
	return NULL;
}

void ffg3105_begin_burn(struct chip *chip, uint16_t control)
{
	struct ffg3105 *m = chip->state;
	uint16_t swapped = control << 8 | control >> 8;
	const char *access = (swapped & CONTROL_COMMAND) == COMMAND_MEASURE
				     ? "fuse-program command, or a byte-swapped measure command,"
				     : "fuse-program command";

	if (!ffg3105_may_program(chip, access, control))
		return;
	const char *obstacle = why_no_burn(m);

	if (obstacle) {
		chip_forbid(chip, "fuse-program command while %s", obstacle);
		return;
	}
	m->burning = true;
	m->done_us = chip->now_us + BURN_US;
}

void ffg3105_end_burn(struct ffg3105 *m, bool whole)
{
	for (unsigned id = 0; id < ID_COUNT; id++) {
		uint64_t value = shown_id(m, id);

		if (!whole && value != m->ids[id])
			m->copies_agree[id] = false;
		m->ids[id] |= value;
	}
	m->burning = false;
	m->burns++;
}
