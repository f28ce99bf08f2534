/* The Fairchild FFG3105, which lives in a pack: its registers and its measurements. */
#include "sim/models/ffg3105.h"

#include <math.h>
#include <string.h>

#include "base/macros.h"

#define PART_NUMBER 0x10

static bool within(unsigned reg, unsigned first, unsigned last)
{
	return reg >= first && reg <= last;
}

static bool is_mapped(unsigned reg)
{
	return reg <= SPARE || within(reg, USER_FIRST, USER_LAST) ||
	       within(reg, ID_FIRST, ID_LAST) || within(reg, RESERVED_FIRST, RESERVED_LAST);
}

static void init(struct chip *chip)
{
	struct ffg3105 *m = chip->state;

	m->copies_agree[0] = m->copies_agree[1] = true;
	m->measure_us = 27 * MILLISECOND_US;
	m->reset_us = 10 * MILLISECOND_US;
	m->keyword = 0x51AB1E55; /* invented */
	m->supply_a = 0.1;
}

static void reset(struct ffg3105 *m, bool keep_user)
{
	if (m->burning)
		ffg3105_end_burn(m, false);
	memset(m->regs, 0, keep_user ? SPARE * sizeof(m->regs[0]) : sizeof(m->regs));
	m->regs[STATUS] = STATUS_ID_LOCKED | STATUS_TRIM_LOCKED;
	m->regs[KEYWORD_LSW] = 0xFFFF;
	m->measuring = 0;
	m->written = m->unverified = 0;
}

static void power_on(struct chip *chip)
{
	reset(chip->state, false);
}

static void end_measurement(struct ffg3105 *m, const struct pack *pack)
{
	double pack_v = pack->cell ? pack->cell->measured_v : pack->voltage_v;
	double voltage_v = m->on_fixture && m->supply_v > 0 ? m->supply_v : pack_v;
	double temperature = (pack->temperature_c - m->temperature_zero_c) * COUNTS_PER_DEGREE;

	if (m->measuring & CONTROL_VOLTAGE) {
		m->regs[CELL_VOLTAGE] = lrint(CLAMP(voltage_v * COUNTS_PER_VOLT, 0, UINT16_MAX));
		m->regs[STATUS] |= STATUS_VOLTAGE_VALID;
	}
	if (m->measuring & CONTROL_TEMPERATURE) {
		m->regs[PACK_TEMPERATURE] = lrint(CLAMP(temperature, -INT16_MAX, INT16_MAX));
		m->regs[STATUS] |= STATUS_TEMPERATURE_VALID;
	}
	m->measuring = 0;
	m->measurements++;
}

static void tick(struct chip *chip, UNUSED int64_t elapsed_us)
{
	struct ffg3105 *m = chip->state;

	if (m->measuring && chip->now_us >= m->done_us)
		end_measurement(m, chip->pack);
	if (m->burning && chip->now_us >= m->done_us)
		ffg3105_end_burn(m, true);
}

static void begin_measurement(struct chip *chip, uint16_t control)
{
	struct ffg3105 *m = chip->state;

	if (control & CONTROL_CURRENT)
		chip_forbid(chip, "measure command 0x%04X asks for the current", control);
	if (m->measure_clears_valid)
		m->regs[STATUS] &= ~(STATUS_VOLTAGE_VALID | STATUS_TEMPERATURE_VALID);
	m->measuring = control;
	m->done_us = chip->now_us + m->measure_us;
}

static void obey(struct chip *chip, uint16_t control)
{
	struct ffg3105 *m = chip->state;
	unsigned command = control & CONTROL_COMMAND;
	bool has_argument = command == COMMAND_MEASURE || command == COMMAND_TEST;

	if (m->burning) {
		chip_forbid(chip, "command 0x%04X while the fuses are burning", control);
		ffg3105_end_burn(m, false);
	}
	m->regs[CONTROL] = control & ~CONTROL_COMMAND;
	switch (command) {
	case COMMAND_NOP:
		break;
	case COMMAND_WAKE:
		m->regs[STATUS] |= STATUS_KEPT_AWAKE;
		break;
	case COMMAND_SLEEP:
		m->regs[STATUS] &= ~STATUS_KEPT_AWAKE;
		break;
	case COMMAND_PROGRAM:
		ffg3105_begin_burn(chip, control);
		break;
	case COMMAND_MEASURE:
		begin_measurement(chip, control);
		break;
	case COMMAND_LOCK:
	case COMMAND_UNLOCK:
		ffg3105_lock_or_unlock(chip, control);
		break;
	case COMMAND_RESET:
		reset(m, m->reset_keeps_user);
		m->deaf_until_us = chip->now_us + m->reset_us;
		break;
	case COMMAND_TEST:
		ffg3105_may_program(chip, "test command", control);
		break;
	default:
		chip_forbid(chip, "reserved command 0x%04X", control);
	}
	if (control & (has_argument ? 0x00C0 : 0xFFC0))
		chip_forbid(chip, "reserved bits set in command 0x%04X", control);
}

static void write_word(struct chip *chip, uint8_t reg, uint16_t value)
{
	struct ffg3105 *m = chip->state;

	chip_count_write(chip, reg);
	if (reg == CONTROL) {
		obey(chip, value);
	} else if (within(reg, KEYWORD_LSW, TEST_CONTROL)) {
		ffg3105_may_program(chip, reg == TEST_CONTROL ? "test word" : "keyword", value);
		m->regs[reg] = value;
	} else if (reg == SPARE || within(reg, USER_FIRST, USER_LAST)) {
		m->regs[reg] = value;
	} else if (within(reg, ID_FIRST, ID_LAST)) {
		ffg3105_write_id_word(chip, reg - ID_FIRST, value);
	} else {
		chip_forbid(chip, "write to 0x%02X, which is read-only or reserved", reg);
	}
}

/* A gauge that polls this chip may be ticked before it. */
static bool answers(struct chip *chip)
{
	const struct ffg3105 *m = chip->state;

	tick(chip, 0);
	return chip->now_us >= m->deaf_until_us;
}

static int refuse_register(struct chip *chip, unsigned reg)
{
	chip_forbid(chip, "access to 0x%02X, which is outside the map", reg);
	return NACK_DATA;
}

static int write_message(struct chip *chip, const uint8_t *bytes, size_t length)
{
	struct ffg3105 *m = chip->state;

	if (!answers(chip))
		return NACK_ADDRESS;
	if (!length)
		return 0;
	if (!is_mapped(bytes[0]))
		return refuse_register(chip, bytes[0]);
	m->pointer = bytes[0];
	for (size_t i = 1; i + 1 < length; i += 2) {
		if (!is_mapped(m->pointer))
			return refuse_register(chip, m->pointer);
		write_word(chip, m->pointer++, bytes[i] << 8 | bytes[i + 1]);
	}
	if (length % 2 == 0)
		chip_forbid(chip, "write of half a word to 0x%02X", m->pointer);
	return 0;
}

static uint16_t status(const struct ffg3105 *m)
{
	uint16_t value = m->regs[STATUS];

	if (m->measuring || m->burning)
		value |= STATUS_BUSY | STATUS_AWAKE;
	if (value & STATUS_KEPT_AWAKE)
		value |= STATUS_AWAKE;
	for (unsigned id = 0; id < ID_COUNT; id++)
		if (m->copies_agree[id] && (m->ids[id] || m->blank_passes))
			value |= STATUS_ID0_PASSED << id;
	return value;
}

static bool peek(const struct chip *chip, uint8_t reg, uint16_t *ret)
{
	const struct ffg3105 *m = chip->state;

	if (!is_mapped(reg))
		return false;
	if (reg == PART_ID)
		*ret = chip->address << 9 | PART_NUMBER << 3 | m->revision;
	else if (reg == STATUS)
		*ret = status(m);
	else if (reg < ID_FIRST)
		*ret = m->regs[reg];
	else
		*ret = reg <= ID_LAST ? ffg3105_id_word(m, reg - ID_FIRST) : 0;
	return true;
}

static int read_message(struct chip *chip, uint8_t *bytes, size_t length, UNUSED bool repeated)
{
	struct ffg3105 *m = chip->state;

	if (!answers(chip))
		return NACK_ADDRESS;
	if (length == 1)
		chip_forbid(chip, "read of one byte: the first must be acknowledged");
	for (size_t i = 0; i < length; i += 2, m->pointer++) {
		uint16_t value;

		if (!peek(chip, m->pointer, &value)) {
			chip_forbid(chip, "read runs on to 0x%02X, outside the map", m->pointer);
			break;
		}
		value = chip_report(chip, m->pointer, value);
		bytes[i] = value >> 8;
		if (i + 1 < length)
			bytes[i + 1] = value & 0xFF;
		if (within(m->pointer, ID_FIRST, ID_LAST))
			m->unverified &= ~BIT(m->pointer - ID_FIRST);
	}
	return 0;
}

static bool poke(struct chip *chip, uint8_t reg, uint16_t value)
{
	struct ffg3105 *m = chip->state;

	if (!is_mapped(reg))
		return false;
	if (reg == PART_ID) {
		m->revision = value & 7;
	} else if (reg == STATUS) {
		m->regs[STATUS] = value & 0xFF & ~(STATUS_AWAKE | STATUS_BUSY);
		for (unsigned id = 0; id < ID_COUNT; id++)
			m->copies_agree[id] = value & STATUS_ID0_PASSED << id;
	} else if (reg < ID_FIRST) {
		m->regs[reg] = value;
	} else if (reg <= ID_LAST) {
		uint64_t *id = &m->ids[(reg - ID_FIRST) / ID_WORDS];
		unsigned shift = 16 * (reg % ID_WORDS);

		*id = (*id & ~(UINT64_C(0xFFFF) << shift)) | (uint64_t)value << shift;
	}
	return true;
}

#define OPTION(key, kind, member) FIELD(key, SETTING_##kind, struct ffg3105, member)

static const struct setting settings[] = {
	{ OPTION("id0", COUNT, ids[0]) },
	{ OPTION("id1", COUNT, ids[1]) },
	{ OPTION("id0-check", BOOL, copies_agree[0]) },
	{ OPTION("id1-check", BOOL, copies_agree[1]) },
	{ OPTION("revision", COUNT, revision), .max = 7 },
	{ OPTION("measure-time", TIME, measure_us) },
	{ OPTION("temperature-zero", REAL, temperature_zero_c), .unit = "C" },
	{ OPTION("valid-bits", WORD, measure_clears_valid), WORDS("stay", "clear") },
	{ OPTION("blank-passes", BOOL, blank_passes) },
	{ OPTION("reset-keeps-user", BOOL, reset_keeps_user) },
	{ OPTION("reset-time", TIME, reset_us) },
	{ OPTION("fixture", BOOL, on_fixture) },
	{ OPTION("keyword", COUNT, keyword), .max = UINT32_MAX },
	{ OPTION("supply", REAL, supply_v), .unit = "V", .max = 8 },
	{ OPTION("supply-current", REAL, supply_a), .unit = "A", .max = 10 },
	{ OPTION("measurements", COUNT, measurements), .read_only = true },
	{ OPTION("burns", COUNT, burns), .read_only = true },
	{ 0 },
};

const struct model ffg3105_model = {
	.name = "ffg3105",
	.address = 0x37,
	.register_bits = 16,
	.state_size = sizeof(struct ffg3105),
	.in_pack = true,
	.settings = settings,
	.init = init,
	.power_on = power_on,
	.tick = tick,
	.write = write_message,
	.read = read_message,
	.peek = peek,
	.poke = poke,
};
