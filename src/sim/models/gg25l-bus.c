/* What the host's messages do to a GG25L, and which of them ST's documents rule out. */
#include "sim/models/gg25l.h"

#include "base/macros.h"

#define RESEED_US (100 * MILLISECOND_US)
#define LOCK_UP_OCV 6000

enum access {
	READ_ONLY,
	WRITABLE,
	PARAMETER, /* writable in standby */
};

static const struct reg {
	const char *name;
	uint8_t first, size;
	uint16_t max; /* 0 for any value */
	enum access access;
} map[] = {
	{ "REG_MODE", REG_MODE, 1, 0x7F, WRITABLE },
	{ "REG_CTRL", REG_CTRL, 1, 0x7F, WRITABLE },
	{ "REG_SOC", REG_SOC, 2, 100 * SOC_PER_PERCENT, WRITABLE },
	{ "REG_COUNTER", REG_COUNTER, 2, 0, READ_ONLY },
	{ "REG_CURRENT", REG_CURRENT, 2, 0, READ_ONLY },
	{ "REG_VOLTAGE", REG_VOLTAGE, 2, 0, READ_ONLY },
	{ "REG_TEMPERATURE", REG_TEMPERATURE, 1, 0, READ_ONLY },
	{ "REG_CC_ADJ_HIGH", REG_CC_ADJ_HIGH, 1, 0, READ_ONLY },
	{ "REG_VM_ADJ_HIGH", REG_VM_ADJ_HIGH, 1, 0, READ_ONLY },
	{ "REG_OCV", REG_OCV, 2, 0x1FFF, WRITABLE },
	{ "REG_CC_CNF", REG_CC_CNF, 2, 0, PARAMETER },
	{ "REG_VM_CNF", REG_VM_CNF, 2, 0xFFF, PARAMETER },
	{ "REG_ALARM_SOC", REG_ALARM_SOC, 1, 200, PARAMETER },
	{ "REG_ALARM_VOLTAGE", REG_ALARM_VOLTAGE, 1, 0, PARAMETER },
	{ "REG_CURRENT_THRES", REG_CURRENT_THRES, 1, 0x7F, PARAMETER },
	{ "REG_RELAX_COUNT", REG_RELAX_COUNT, 1, 0, READ_ONLY },
	{ "REG_RELAX_MAX", REG_RELAX_MAX, 1, 0, PARAMETER },
	{ "REG_ID", REG_ID, 1, 0, READ_ONLY },
	{ "REG_CC_ADJ_LOW", REG_CC_ADJ_LOW, 1, 0, READ_ONLY },
	{ "REG_VM_ADJ_LOW", REG_VM_ADJ_LOW, 1, 0, READ_ONLY },
	{ "ACC_CC_ADJ", REG_ACC_CC_ADJ, 2, 0, READ_ONLY },
	{ "ACC_VM_ADJ", REG_ACC_VM_ADJ, 2, 0, READ_ONLY },
	{ "REG_RAM", REG_RAM, RAM_SIZE, 0, WRITABLE },
	{ "REG_OCVTAB", REG_OCVTAB, CURVE_POINTS, 0, PARAMETER },
};

static const struct reg *find(unsigned number)
{
	FOREACH (reg, map)
		if (number >= reg->first && number < reg->first + reg->size)
			return reg;
	return NULL;
}

/* A message must stay inside the map, and take each pair whole. */
static void check_span(struct chip *chip, const char *verb, unsigned first, size_t length)
{
	for (unsigned number = first; number < first + length; number++) {
		const struct reg *reg = find(number);

		if (!reg) {
			chip_forbid(chip, "%s of 0x%02X, which is outside the map", verb, number);
			return;
		}
		if (reg->size == 2 && (reg->first < first || reg->first + 2U > first + length))
			chip_forbid(chip, "%s of one half of %s", verb, reg->name);
	}
}

static void check_parameters(struct chip *chip)
{
	const struct gg25l *g = chip->state;

	if (!gg25l_pair(g, REG_VM_CNF))
		chip_forbid(chip, "started with REG_VM_CNF at 0");
	for (unsigned i = 1; i < CURVE_POINTS; i++)
		if (gg25l_curve_point_v(g, i) <= gg25l_curve_point_v(g, i - 1))
			chip_forbid(chip, "started with an OCV curve that does not rise at 0x%02X",
				    REG_OCVTAB + i);
}

static void write_mode(struct chip *chip, uint8_t value)
{
	struct gg25l *g = chip->state;

	if ((value & (MODE_GG_RUN | MODE_VMODE)) == MODE_GG_RUN) {
		if (g->sense_ohm <= 0)
			chip_forbid(chip, "mixed mode with no sense resistor");
		if (!gg25l_pair(g, REG_CC_CNF))
			chip_forbid(chip, "mixed mode with REG_CC_CNF at 0");
	}
	if ((value & MODE_GG_RUN) && !gg25l_is_running(g)) {
		check_parameters(chip);
		g->conversions = 0;
		g->conversion_us = 0;
	}
	g->regs[REG_MODE] = value;
	gg25l_obey_mode(g);
}

static void write_ctrl(struct chip *chip, uint8_t value)
{
	struct gg25l *g = chip->state;

	if (value & (CTRL_GG_VM | CTRL_ALARMS))
		chip_forbid(chip, "status bits written back to REG_CTRL in 0x%02X", value);
	if (value & CTRL_PORDET) {
		g->soft_resets++;
		chip_count_reseed(chip);
		gg25l_reset(g);
		return;
	}
	g->forces_pin = !(value & CTRL_IO0DATA);
	g->regs[REG_CTRL] &= value | CTRL_GG_VM;
	if (value & CTRL_GG_RST) {
		gg25l_set_pair(g, REG_COUNTER, 0);
		g->conversions = 0;
		g->conversion_us = 0;
	}
}

static void write_ocv(struct chip *chip, uint16_t value)
{
	struct gg25l *g = chip->state;

	chip_count_reseed(chip);
	g->reseed_in_us = RESEED_US;
	if (value <= LOCK_UP_OCV + (int8_t)g->regs[REG_OCVTAB]) {
		chip_forbid(chip, "REG_OCV set to %u, below the curve: the gauge locks up", value);
		g->locked_up = true;
	}
}

static void write_byte(struct chip *chip, const struct reg *reg, uint8_t number, uint8_t byte)
{
	struct gg25l *g = chip->state;

	chip_count_write(chip, number);
	if (number == REG_MODE)
		write_mode(chip, byte);
	else if (number == REG_CTRL)
		write_ctrl(chip, byte);
	else if (reg->access != READ_ONLY)
		g->regs[number] = byte;
}

/* Takes the bytes that belong to one row of the map, and returns how many that was. */
static size_t write_register(struct chip *chip, const uint8_t *bytes, size_t length)
{
	struct gg25l *g = chip->state;
	const struct reg *reg = find(g->pointer);

	if (!reg)
		return 1;
	length = MIN(length, (size_t)(reg->first + reg->size - g->pointer));
	if (reg->access == READ_ONLY)
		chip_forbid(chip, "write to %s, which is read-only", reg->name);
	if (reg->access == PARAMETER && gg25l_is_running(g))
		chip_forbid(chip, "write to %s while GG_RUN is set", reg->name);
	for (size_t i = 0; i < length; i++)
		write_byte(chip, reg, g->pointer + i, bytes[i]);

	uint16_t value = reg->size == 2 ? gg25l_pair(g, reg->first) : bytes[0];

	if (reg->max && value > reg->max)
		chip_forbid(chip, "%s set to %u, above %u", reg->name, value, reg->max);
	if (reg->first == REG_OCV)
		write_ocv(chip, value);
	if (reg->first == REG_SOC) {
		chip_count_reseed(chip);
		gg25l_set_soc(g, (double)value / SOC_PER_PERCENT);
	}
	return length;
}

static bool has_power(const struct chip *chip)
{
	const struct gg25l *g = chip->state;

	return !g->battery_powered || cell_is_live(chip->cell);
}

int gg25l_write(struct chip *chip, const uint8_t *bytes, size_t length)
{
	struct gg25l *g = chip->state;

	if (!has_power(chip))
		return NACK_ADDRESS;
	if (!length)
		return 0;
	g->pointer = bytes[0];
	if (length > 1 && g->id != GG25L_ID)
		chip_forbid(chip, "write to another part, whose ID is 0x%02X", (unsigned)g->id);
	check_span(chip, "write", g->pointer, length - 1);
	for (size_t done = 1; done < length;) {
		size_t taken = write_register(chip, bytes + done, length - done);

		g->pointer += taken;
		done += taken;
	}
	return 0;
}

/* A lone read of one byte is a probe: where the pointer was left is not its fault. */
int gg25l_read(struct chip *chip, uint8_t *bytes, size_t length, bool repeated)
{
	struct gg25l *g = chip->state;

	if (!has_power(chip))
		return NACK_ADDRESS;
	if (repeated || length > 1)
		check_span(chip, "read", g->pointer, length);
	for (size_t i = 0; i < length; i++, g->pointer++) {
		uint16_t value;

		if (gg25l_peek(chip, g->pointer, &value))
			bytes[i] = chip_report(chip, g->pointer, value);
	}
	return 0;
}

bool gg25l_interrupt(const struct chip *chip)
{
	const struct gg25l *g = chip->state;

	return (g->forces_pin || (g->regs[REG_CTRL] & CTRL_ALARMS)) && has_power(chip);
}

bool gg25l_peek(const struct chip *chip, uint8_t reg, uint16_t *ret)
{
	const struct gg25l *g = chip->state;

	if (reg >= REG_END || reg == REG_UNDEFINED)
		return false;
	*ret = reg == REG_ID ? g->id : g->regs[reg];
	if (reg == REG_CTRL && !gg25l_interrupt(chip))
		*ret |= CTRL_IO0DATA;
	return true;
}
