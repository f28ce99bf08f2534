/* The FFG1040's own I²C master: relaying for the host, and polling an FFG3105 by itself. */
#include "sim/models/ffg1040.h"

#include <math.h>

#include "base/macros.h"
#include "sim/models/ffg3105.h"

#define INTERVAL_STEP_US (50 * MILLISECOND_US)
#define TIMEOUT_US (100 * MILLISECOND_US)
/* Invented: it looks for the result after 30, 65 and 100 ms. */
#define FIRST_LOOK_US (30 * MILLISECOND_US)
#define NEXT_LOOK_US (35 * MILLISECOND_US)

static bool read_behind(struct chip *chip, uint8_t address, uint8_t reg, uint8_t *bytes,
			uint16_t length)
{
	struct i2c_msg messages[] = {
		{ .addr = address, .len = 1, .buf = &reg },
		{ .addr = address, .flags = I2C_M_RD, .len = length, .buf = bytes },
	};

	return chip_relay(chip, messages, ARRAY_SIZE(messages)) == 0;
}

static bool write_behind(struct chip *chip, uint8_t address, uint8_t reg, uint16_t word)
{
	uint8_t bytes[] = { reg, word >> 8, word & 0xFF };
	struct i2c_msg message = { .addr = address, .len = sizeof(bytes), .buf = bytes };

	return chip_relay(chip, &message, 1) == 0;
}

static void end_transaction(struct ffg1040 *g)
{
	const struct layout *layout = layout_of(g);
	struct master *m = &g->master;

	m->reads_left = 0;
	for (size_t i = 0; m->reading && !m->failed && i < ARRAY_SIZE(m->reply); i++)
		set_field(g, layout->relay.in[i], m->reply[i]);
	show(g, layout->relay.done, true);
	show(g, layout->relay.failed, m->failed);
	g->regs[SOC_INTERRUPTS] |= INT_RELAY | (m->failed ? INT_PACK_ERROR : 0);
}

static void begin_transaction(struct chip *chip)
{
	struct ffg1040 *g = chip->state;
	const struct layout *layout = layout_of(g);
	struct master *m = &g->master;
	uint8_t address = get_field(g, layout->relay.address),
		reg = get_field(g, layout->relay.reg);
	uint16_t word =
		get_field(g, layout->relay.out[0]) << 8 | get_field(g, layout->relay.out[1]);

	show(g, layout->relay.go, false);
	show(g, layout->relay.done, false);
	show(g, layout->relay.failed, false);
	if (g->state == STATE_HIBERNATE)
		return;
	m->reading = holds(g, layout->relay.read);
	if (!holds(g, layout->relay.setup)) {
		chip_forbid(chip, "relay transaction without its set-up bits");
		m->failed = true;
	} else if (m->reading) {
		m->failed = !read_behind(chip, address, reg, m->reply, sizeof(m->reply));
	} else {
		m->failed = !write_behind(chip, address, reg, word);
	}
	m->reads_left = g->relay_reads;
	if (!m->reads_left)
		end_transaction(g);
}

void ffg1040_master_read(struct ffg1040 *g, uint8_t reg)
{
	struct bits done = layout_of(g)->relay.done;

	if (g->master.reads_left && reg == (done.mask ? done.reg : SOC_INTERRUPTS) &&
	    --g->master.reads_left == 0)
		end_transaction(g);
}

void ffg1040_stop_polling(struct ffg1040 *g, uint16_t interrupt)
{
	g->master.polling = g->master.measuring = false;
	show(g, layout_of(g)->polling.start, false);
	show(g, layout_of(g)->polling.running, false);
	g->regs[SOC_INTERRUPTS] |= interrupt;
}

static void trigger(struct chip *chip)
{
	struct ffg1040 *g = chip->state;

	g->master.measuring = true;
	g->master.triggered_us = chip->now_us;
	g->master.due_us = chip->now_us + FIRST_LOOK_US;
	if (!write_behind(chip, ffg3105_model.address, CONTROL,
			  COMMAND_MEASURE | CONTROL_VOLTAGE | CONTROL_TEMPERATURE))
		ffg1040_stop_polling(g, INT_PACK_ERROR);
}

static void take_result(struct ffg1040 *g, double voltage_v, double temperature_c)
{
	const struct layout *layout = layout_of(g);
	bool slow = voltage_v * 1e3 < g->regs[FG_PACK_POLLRATE_VOLTAGE];
	unsigned steps = get_field(g, slow ? layout->polling.slow : layout->polling.fast);

	g->polls++;
	set_field(g, layout->polling.voltage, lrint(voltage_v / layout->polling.voltage_v));
	set_field(g, layout->polling.temperature,
		  lrint(temperature_c / layout->polling.temperature_c));
	g->master.measuring = false;
	g->master.due_us = g->master.triggered_us + MAX(steps, 1) * INTERVAL_STEP_US;
	if (temperature_c >
	    get_field(g, layout->polling.temperature_limit) * layout->polling.limit_c)
		ffg1040_stop_polling(g, layout->polling.too_hot);
	if (voltage_v * 1e3 > g->regs[FG_PACK_ALARM_VOLTAGE])
		ffg1040_stop_polling(g, INT_PACK_VOLTAGE);
}

static void look_for_result(struct chip *chip)
{
	const uint8_t valid = STATUS_VOLTAGE_VALID | STATUS_TEMPERATURE_VALID;
	struct ffg1040 *g = chip->state;
	uint8_t reply[6] = { 0 };
	bool answered = read_behind(chip, ffg3105_model.address, STATUS, reply, sizeof(reply));

	if (answered && (reply[1] & (valid | STATUS_BUSY)) == valid)
		take_result(g, (double)(reply[2] << 8 | reply[3]) / COUNTS_PER_VOLT,
			    (double)(int16_t)(reply[4] << 8 | reply[5]) / COUNTS_PER_DEGREE);
	else if (answered && chip->now_us - g->master.triggered_us < TIMEOUT_US)
		g->master.due_us = chip->now_us + NEXT_LOOK_US;
	else
		ffg1040_stop_polling(g, INT_PACK_ERROR);
}

static void poll_monitor(struct chip *chip)
{
	struct master *m = &((struct ffg1040 *)chip->state)->master;

	while (m->polling && chip->now_us >= m->due_us) {
		if (m->measuring)
			look_for_result(chip);
		else
			trigger(chip);
	}
	if (m->polling)
		chip_tick_at(chip, m->due_us);
}

void ffg1040_master_tick(struct chip *chip)
{
	struct ffg1040 *g = chip->state;

	if (g->master.reads_left)
		end_transaction(g);
	poll_monitor(chip);
}

static void start_polling(struct chip *chip)
{
	struct ffg1040 *g = chip->state;

	g->master.polling = true;
	g->master.due_us = chip->now_us;
	show(g, layout_of(g)->polling.running, true);
	poll_monitor(chip);
}

static bool asks(const struct ffg1040 *g, uint8_t reg, struct bits bits)
{
	return reg == bits.reg && holds(g, bits);
}

static bool asks_for_transaction(const struct ffg1040 *g, uint8_t reg)
{
	const struct layout *layout = layout_of(g);

	if (layout->relay.go.mask)
		return asks(g, reg, layout->relay.go);
	return asks(g, reg, layout->relay.read) || asks(g, reg, layout->relay.write);
}

void ffg1040_master_written(struct chip *chip, uint8_t reg)
{
	struct ffg1040 *g = chip->state;
	struct bits start = layout_of(g)->polling.start, stop = layout_of(g)->polling.stop;
	bool starts = asks(g, reg, start), stops = asks(g, reg, stop);

	/* With a bit each they are commands, which clear themselves. */
	if (start.mask != stop.mask) {
		show(g, start, false);
		show(g, stop, false);
	}
	if (stops || (starts && g->state == STATE_HIBERNATE)) {
		ffg1040_stop_polling(g, 0);
	} else if (g->master.polling && reg >= I2C_MSTR_CONTROL) {
		chip_forbid(chip, "write to 0x%02X during autonomous polling", reg);
		ffg1040_stop_polling(g, INT_PACK_ERROR);
	} else if (starts && !g->master.polling) {
		start_polling(chip);
	} else if (asks_for_transaction(g, reg)) {
		begin_transaction(chip);
	}
}
