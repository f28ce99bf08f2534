#include "chips/lc709204f-log.h"

#include "chips/onsemi-registers.h"

#define WORD(reg) ((reg)-REG_RUN_TIME)
#define WORD_CYCLES LOG_WORDS
#define WORD_EARLIER_CYCLES (LOG_WORDS + 1)
#define WORD_COUNT (LOG_WORDS + 2)
#define WRITE_TRIES 3

/* As after a reset, but for the highest voltage, whose 0 may not be written. */
static const uint16_t empty_log[LOG_WORDS] = {
	[WORD(REG_MAX_VOLTAGE)] = 2500,
	[WORD(REG_MIN_VOLTAGE)] = 5000,
	[WORD(REG_MAX_TEMPERATURE)] = ZERO_CELSIUS - 30 * DEGREE,
	[WORD(REG_MIN_TEMPERATURE)] = ZERO_CELSIUS + 80 * DEGREE,
};

/* Nothing says that a pair latches, so a carry between the two reads is looked for. */
static int read_pair(struct chip *chip, uint8_t reg, uint16_t pair[static 2])
{
	uint16_t high_before;

	TRY(chip_read(chip, reg + 1, &high_before));
	TRY(chip_read(chip, reg, &pair[0]));
	TRY(chip_read(chip, reg + 1, &pair[1]));
	return pair[1] == high_before ? 0 : chip_read(chip, reg, &pair[0]);
}

int lc709204f_log_read(struct chip *chip, struct lc709204f_log *log)
{
	for (int reg = REG_RUN_TIME; reg < REG_MAX_VOLTAGE; reg += 2)
		TRY(read_pair(chip, reg, &log->words[WORD(reg)]));
	for (int reg = REG_MAX_VOLTAGE; reg <= REG_MIN_TEMPERATURE; reg++)
		TRY(chip_read(chip, reg, &log->words[WORD(reg)]));
	return chip_read(chip, REG_CYCLES, &log->cycles);
}

static int64_t pair_at(const uint16_t *words, uint8_t reg)
{
	return words[WORD(reg)] | (int64_t)words[WORD(reg) + 1] << 16;
}

static void describe(struct details *details, const uint16_t *words)
{
	static const struct {
		const char *highest, *lowest;
		uint8_t reg;
		int32_t zero, scale;
	} ranges[] = {
		{ "MaxVoltage", "MinVoltage", REG_MAX_VOLTAGE, 0, MILLI },
		{ "MaxTemperature", "MinTemperature", REG_MAX_TEMPERATURE, ZERO_CELSIUS,
		  UNIT / DEGREE },
	};

	details_set(details, "RunTimeMinutes", DETAIL_INTEGER, pair_at(words, REG_RUN_TIME));
	details_set(details, "AccumulatedTemperature", DETAIL_INTEGER,
		    2 * pair_at(words, REG_TEMPERATURE_SUM));
	details_set(details, "AccumulatedCharge", DETAIL_INTEGER, pair_at(words, REG_RSOC_SUM));

	FOREACH (range, ranges) {
		int64_t highest = words[WORD(range->reg)] - range->zero;
		int64_t lowest = words[WORD(range->reg) + 1] - range->zero;

		if (highest >= lowest) {
			details_set(details, range->highest, DETAIL_MICRO, highest * range->scale);
			details_set(details, range->lowest, DETAIL_MICRO, lowest * range->scale);
		} else { /* nothing logged yet */
			details_remove(details, range->highest);
			details_remove(details, range->lowest);
		}
	}
}

static void carry_cycles(struct learned *learned)
{
	learned->words[WORD_EARLIER_CYCLES] += learned->words[WORD_CYCLES];
	learned->words[WORD_CYCLES] = 0;
}

void lc709204f_log_keep(struct chip *chip, const struct lc709204f_log *log)
{
	struct learned *learned = &chip->learned;

	/* The count goes back only in a reset, which other software may have seen first. */
	if (log->cycles < learned->words[WORD_CYCLES])
		carry_cycles(learned);

	for (int i = 0; i < LOG_WORDS; i++)
		learned->words[i] = log->words[i];
	learned->words[WORD_CYCLES] = log->cycles;
	learned->count = WORD_COUNT;

	describe(&chip->details, log->words);
	details_set(&chip->details, "CyclesSinceReset", DETAIL_INTEGER, log->cycles);
}

uint16_t lc709204f_log_cycles(const struct learned *learned)
{
	return learned->words[WORD_EARLIER_CYCLES] + learned->words[WORD_CYCLES];
}

/* The gauging needs no log, so a word that will not read back as written is noted and left. */
static int write_word(struct chip *chip, uint8_t reg, uint16_t word)
{
	for (int tries = 0; tries < WRITE_TRIES; tries++) {
		int r = chip_ensure(chip, reg, word);

		if (r != CHIP_FAULT)
			return r;
	}
	details_set(&chip->details, "LogRefused", DETAIL_FLAG, true);
	return 0;
}

static int write_log(struct chip *chip, const uint16_t *words)
{
	TRY(chip_ensure(chip, REG_POWER_MODE, POWER_SLEEP));
	details_remove(&chip->details, "LogRefused");
	for (int i = 0; i < LOG_WORDS; i++)
		TRY(write_word(chip, REG_RUN_TIME + i, words[i] ?: empty_log[i]));
	return 0;
}

int lc709204f_log_restore(struct chip *chip)
{
	if (chip->learned.count != WORD_COUNT)
		return 0;

	carry_cycles(&chip->learned);
	return write_log(chip, chip->learned.words);
}

int lc709204f_log_replace(struct chip *chip)
{
	bool known = chip->learned.count == WORD_COUNT;
	uint16_t cycles = known ? lc709204f_log_cycles(&chip->learned) : 0;
	struct lc709204f_log log = { 0 };

	TRY(write_log(chip, known ? chip->learned.words : empty_log));
	TRY(lc709204f_log_read(chip, &log));
	lc709204f_log_keep(chip, &log);

	/* The register is read-only, so its count is taken away again, modulo 65536. */
	chip->learned.words[WORD_EARLIER_CYCLES] = cycles - log.cycles;
	return 0;
}
