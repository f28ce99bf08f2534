/* The ST GG25L and STC3115: power, reset, battery swaps, and the options. */
#include "sim/models/gg25l.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#include "base/macros.h"

#define SWAP_FILTER_US SECOND_US
#define UNDERVOLTAGE_V 2.6

enum {
	FIRMWARE_NONE,
	FIRMWARE_ST,
	FIRMWARE_OTHER
};

static void restart(struct gg25l *g)
{
	g->sample_in_us = MAX(g->startup_us, 1);
	g->reseed_in_us = 0;
	g->alarm_conditions = 0;
	g->conversions = 0;
	gg25l_set_pair(g, REG_COUNTER, 0);
}

void gg25l_reset(struct gg25l *g)
{
	memset(g->regs, 0, REG_RAM);
	memset(g->regs + REG_OCVTAB, 0, CURVE_POINTS);
	g->regs[REG_MODE] = MODE_VMODE | MODE_ALM_ENA;
	g->regs[REG_CTRL] = CTRL_PORDET | CTRL_GG_VM;
	gg25l_set_pair(g, REG_CC_CNF, 395);
	gg25l_set_pair(g, REG_VM_CNF, 321);
	g->regs[REG_ALARM_SOC] = 0x02;
	g->regs[REG_ALARM_VOLTAGE] = 0xAA;
	g->regs[REG_CURRENT_THRES] = 0x0A;
	g->regs[REG_RELAX_COUNT] = g->regs[REG_RELAX_MAX] = 0x78;

	g->forces_pin = g->locked_up = false;
	g->soc = g->vm_soc = g->cc_adjustment = g->vm_adjustment = 0;
	restart(g);
}

/* The record that ST's drivers keep, in the running state. */
static void write_st_record(struct gg25l *g)
{
	uint8_t *ram = g->regs + REG_RAM;
	unsigned remainder = 0;

	memset(ram, 0, RAM_SIZE);
	gg25l_set_pair(g, REG_RAM, 0x53A9);
	memcpy(ram + 2, g->regs + REG_SOC, 2);
	memcpy(ram + 4, g->regs + REG_CC_CNF, 4);
	ram[8] = lrint(g->soc);
	ram[9] = 'R';

	/* Long division by x^8 + x^2 + x + 1; the last byte is still 0. */
	for (unsigned bit = 0; bit < RAM_SIZE * 8; bit++) {
		remainder = remainder << 1 | (ram[bit / 8] >> (7 - bit % 8) & 1);
		if (remainder & 0x100)
			remainder ^= 0x107;
	}
	ram[RAM_SIZE - 1] = remainder;
}

static void start_as_firmware(struct gg25l *g, const struct pack *pack)
{
	double vm_cnf = pack->resistance_ohm * pack->design_capacity_ah / VM_CNF_OHM_AH;

	gg25l_set_pair(g, REG_VM_CNF, lrint(CLAMP(vm_cnf, 1, 0xFFF)));
	g->regs[REG_MODE] |= MODE_GG_RUN;
	if (g->sense_ohm > 0) {
		gg25l_set_pair(g, REG_CC_CNF,
			       lrint(g->sense_ohm * pack->design_capacity_ah / CC_CNF_OHM_AH));
		g->regs[REG_MODE] ^= MODE_VMODE | MODE_FORCE_CC;
	}
	g->regs[REG_CTRL] &= ~CTRL_PORDET;
	g->sample_in_us = 0;
	gg25l_set_soc(g, pack->charge_percent);
	gg25l_obey_mode(g);
	if (g->firmware == FIRMWARE_ST)
		write_st_record(g);
}

static void init(struct chip *chip)
{
	struct gg25l *g = chip->state;

	g->id = GG25L_ID;
	g->sense_ohm = 0.010;
	g->startup_us = SECOND_US;
	g->seed = 1;
}

/* What the options say of firmware and RAM is the past, and holds for the first time only. */
static void power_on(struct chip *chip)
{
	struct gg25l *g = chip->state;

	gg25l_reset(g);
	g->pointer = 0;
	g->absent_us = 0;
	g->swapping = false;
	if (g->has_run || !g->ram_is_given)
		for (unsigned i = 0; i < RAM_SIZE; i++)
			g->regs[REG_RAM + i] = (uint8_t)(random_unit(&g->seed) * 256);
	if (!g->has_run && g->firmware != FIRMWARE_NONE && chip->pack)
		start_as_firmware(g, chip->pack);
	g->has_run = true;
}

static void begin_swap(struct gg25l *g)
{
	if (!g->swapping || !g->batfail_on_edge)
		g->regs[REG_CTRL] |= CTRL_BATFAIL;
	g->swapping = true;
	g->absent_us = 0;
}

static void end_swap(struct gg25l *g)
{
	g->swapping = false;
	if (!g->runs_after_swap)
		g->regs[REG_MODE] &= ~MODE_GG_RUN;
	restart(g);
}

/* A swap takes no time in the simulator, but a real one outlasts the chip's filter. */
static void battery_changed(struct chip *chip)
{
	struct gg25l *g = chip->state;

	if (!cell_is_live(chip->cell))
		begin_swap(g);
	else if (g->battery_powered)
		power_on(chip);
	else if (!g->batd)
		end_swap(g);
}

static void tick(struct chip *chip, int64_t elapsed_us)
{
	struct gg25l *g = chip->state;

	if (g->batd || chip->cell->voltage_v < UNDERVOLTAGE_V) {
		g->absent_us += elapsed_us;
		if (g->absent_us > SWAP_FILTER_US)
			begin_swap(g);
		return;
	}
	g->absent_us = 0;
	if (g->swapping)
		end_swap(g);
	gg25l_gauge(chip, elapsed_us);
}

static double charge(const struct chip *chip)
{
	const struct gg25l *g = chip->state;

	return g->soc;
}

/* In standby a host starts from REG_OCV, so that has to go along too. */
static void set_charge(struct chip *chip, double percent)
{
	struct gg25l *g = chip->state;

	gg25l_set_soc(g, percent);
	gg25l_show_ocv(g);
}

static double adjustment(const struct gg25l *g, unsigned high, unsigned low)
{
	return (double)(int16_t)(g->regs[high] << 8 | g->regs[low]) / SOC_PER_PERCENT;
}

static bool poke(struct chip *chip, uint8_t reg, uint16_t value)
{
	struct gg25l *g = chip->state;

	if (reg >= REG_END || reg == REG_UNDEFINED)
		return false;
	g->regs[reg] = reg == REG_CTRL ? value & ~CTRL_IO0DATA : value;
	if (reg == REG_ID)
		g->id = g->regs[reg];
	if (reg == REG_SOC || reg == REG_SOC + 1) {
		g->sample_in_us = 0;
		gg25l_set_soc(g, (double)gg25l_pair(g, REG_SOC) / SOC_PER_PERCENT);
	}
	g->cc_adjustment = adjustment(g, REG_CC_ADJ_HIGH, REG_CC_ADJ_LOW);
	g->vm_adjustment = adjustment(g, REG_VM_ADJ_HIGH, REG_VM_ADJ_LOW);
	return true;
}

static int set_ram(void *object, const char *text)
{
	static const char digits[] = "0123456789abcdefABCDEF";
	const size_t length = 2 * (size_t)RAM_SIZE;
	struct gg25l *g = object;

	if (strlen(text) != length || strspn(text, digits) != length)
		return refuse("'%s' is not %zu hexadecimal digits", text, length);
	for (size_t i = 0; i < length; i++) {
		uint8_t *byte = &g->regs[REG_RAM + i / 2];

		*byte = *byte << 4 | (strchr(digits, tolower((unsigned char)text[i])) - digits);
	}
	g->ram_is_given = true;
	return 0;
}

static void get_ram(const void *object, FILE *out)
{
	const struct gg25l *g = object;

	for (unsigned i = 0; i < RAM_SIZE; i++)
		fprintf(out, "%02X", g->regs[REG_RAM + i]);
}

#define OPTION(key, kind, member) FIELD(key, SETTING_##kind, struct gg25l, member)

static const struct setting settings[] = {
	{ OPTION("variant", WORD, variant), WORDS("4.2V", "4.35V") },
	{ OPTION("id", COUNT, id), .max = 0xFF },
	{ OPTION("sense-resistor", REAL, sense_ohm), .unit = "Ohm", .max = 1 },
	{ OPTION("current-offset", REAL, current_offset), .unit = "LSB", .min = -3, .max = 3 },
	{ OPTION("batd", BOOL, batd) },
	{ OPTION("supply", WORD, battery_powered), WORDS("system", "battery") },
	{ OPTION("firmware", WORD, firmware), WORDS("none", "st", "other") },
	{ OPTION("seed", COUNT, seed) },
	{ HOOK("ram", set_ram, get_ram) },
	{ OPTION("current-bits", WORD, fills_sign), WORDS("zero", "sign") },
	{ OPTION("counter-overflow", WORD, counter_saturates), WORDS("wrap", "saturate") },
	{ OPTION("batfail", WORD, batfail_on_edge), WORDS("level", "edge") },
	{ OPTION("after-swap", WORD, runs_after_swap), WORDS("standby", "running") },
	{ OPTION("startup-time", TIME, startup_us) },
	{ OPTION("locked-up", BOOL, locked_up) },
	{ OPTION("soft-resets", COUNT, soft_resets), .read_only = true },
	{ 0 },
};

const struct model gg25l_model = {
	.name = "gg25l",
	.address = 0x70,
	.register_bits = 8,
	.state_size = sizeof(struct gg25l),
	.settings = settings,
	.init = init,
	.power_on = power_on,
	.battery_changed = battery_changed,
	.tick = tick,
	.write = gg25l_write,
	.read = gg25l_read,
	.interrupt = gg25l_interrupt,
	.peek = gg25l_peek,
	.poke = poke,
	.charge = charge,
	.set_charge = set_charge,
};
