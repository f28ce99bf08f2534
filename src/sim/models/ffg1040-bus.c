/* What the host's messages do to an FFG1040, and which of them its datasheet rules out. */
#include "sim/models/ffg1040.h"

#include "base/macros.h"

static bool is_output(uint8_t reg)
{
	return (reg >= FG_STATUS && reg <= FG_FIRMWARE_REV) || reg == FG_DIE_TEMPERATURE ||
	       reg == FG_SW_ERR_CODE || reg == I2C_MSTR_STATUS;
}

static bool is_run_time_input(uint8_t reg)
{
	return reg == SOC_MODE || reg == SOC_INTERRUPT_MASKS || reg == SOC_INTERRUPT_CLRS ||
	       reg == FG_RUNTIME_INPUT_CONFIG || reg == FG_BATTERY_TEMP_RUNTIME_INPUT ||
	       reg >= I2C_MSTR_CONTROL;
}

static bool is_input(const struct layout *layout, uint8_t reg)
{
	if (reg == 0x41 || reg == 0x45 || reg == 0xF7) /* gaps in the public map */
		return reg == layout->polling.slow.reg ||
		       reg == layout->polling.temperature_limit.reg;
	return !is_output(reg) &&
	       (reg >= FG_CONFIG || reg == AFE_OSC_TRIM || is_run_time_input(reg));
}

static uint16_t reserved_bits(const struct layout *layout, uint8_t reg)
{
	const struct bits fields[] = {
		layout->start,	       layout->active,	       layout->reset,
		layout->sources[0],    layout->alarms_on_usoc, layout->captive,
		layout->inactivity,    layout->charger_input,  layout->battery_input,
		layout->polling.start,
	};
	uint16_t reserved = 0xFFFF;

	if (reg != SOC_MODE && reg != FG_CONFIG && reg != FG_RUNTIME_INPUT_CONFIG)
		return 0;
	FOREACH (field, fields)
		if (field->reg == reg)
			reserved &= ~field->mask;
	return reserved;
}

static void write_word(struct chip *chip, uint8_t reg, uint16_t value)
{
	struct ffg1040 *g = chip->state;
	uint16_t reserved = reserved_bits(layout_of(g), reg);

	chip_count_write(chip, reg);
	if (reg >= FG_CONFIG)
		g->written_us = chip->now_us;
	if (!is_input(layout_of(g), reg)) {
		chip_forbid(chip, "write to 0x%02X, which is read-only or reserved", reg);
		return;
	}
	if (g->state >= STATE_STARTING && !is_run_time_input(reg)) {
		chip_forbid(chip, "write to 0x%02X while gauging", reg);
		return;
	}
	if ((value ^ g->regs[reg]) & reserved)
		chip_forbid(chip, "write of 0x%04X to 0x%02X changes reserved bits", value, reg);

	if (reg == SOC_INTERRUPT_CLRS)
		g->regs[SOC_INTERRUPTS] &= ~value;
	else
		g->regs[reg] = (value & ~reserved) | (g->regs[reg] & reserved);
	if (reg == SOC_MODE)
		ffg1040_obey_mode(chip);
	else
		ffg1040_master_written(chip, reg);
}

bool ffg1040_holds_bus(const struct chip *chip)
{
	const struct ffg1040 *g = chip->state;

	return !g->system_powered && !cell_is_live(chip->cell);
}

/* The message that wakes the chip is not acknowledged. */
static bool answers(struct chip *chip, bool wakes)
{
	const struct ffg1040 *g = chip->state;

	if (g->state == STATE_SHUTDOWN && wakes)
		ffg1040_enter(chip, STATE_WAKING);
	return g->state >= STATE_IDLE;
}

int ffg1040_write(struct chip *chip, const uint8_t *bytes, size_t length)
{
	struct ffg1040 *g = chip->state;
	unsigned high = !layout_of(g)->high_byte_first;

	if (!answers(chip, g->write_wakes))
		return NACK_ADDRESS;
	if (!length)
		return 0;
	g->pointer = bytes[0];
	for (size_t i = 1; i + 1 < length; i += 2) {
		if (g->state < STATE_IDLE)
			return NACK_DATA;
		write_word(chip, g->pointer, bytes[i + high] << 8 | bytes[i + !high]);
		g->pointer += g->bursts_increment;
	}
	if (length % 2 == 0)
		chip_forbid(chip, "write of half a word to 0x%02X", g->pointer);
	return 0;
}

int ffg1040_read(struct chip *chip, uint8_t *bytes, size_t length, UNUSED bool repeated)
{
	struct ffg1040 *g = chip->state;

	if (!answers(chip, true))
		return NACK_ADDRESS;
	for (size_t i = 0; i < length; i += 2) {
		uint16_t value = chip_report(chip, g->pointer, g->regs[g->pointer]);

		if (layout_of(g)->high_byte_first)
			value = __builtin_bswap16(value);
		bytes[i] = value & 0xFF;
		if (i + 1 < length)
			bytes[i + 1] = value >> 8;
		ffg1040_master_read(g, g->pointer);
		g->pointer += g->bursts_increment;
	}
	return 0;
}
