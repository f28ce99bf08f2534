#include "chips/ffg1040-relay.h"

#include "chips/ffg1040.h"

#define WORD_SIZE 2

/* A relayed word takes about as long as five of these, even with the host's bus the faster. */
#define MOST_STATUS_READS 32

/* What is to be written to the relay's registers, from I2C_MSTR_FIRST. */
struct frame {
	struct bits registers[I2C_MSTR_LAST + 1 - I2C_MSTR_FIRST];
};

static void put(struct frame *frame, struct bits pattern)
{
	if (pattern.reg < I2C_MSTR_FIRST)
		return;

	struct bits *held = &frame->registers[pattern.reg - I2C_MSTR_FIRST];
	*held = (struct bits){ pattern.reg, held->mask | pattern.mask,
			       bits_apply(pattern, held->value) };
}

/* With `verify`, nothing is set off until all else has been read back. */
static int send(struct chip *gauge, const struct frame *frame, uint8_t trigger, bool verify)
{
	FOREACH (held, frame->registers) {
		if (!held->mask || held->reg == trigger)
			continue;

		uint16_t word = held->value;
		TRY(chip_write(gauge, held->reg, word));
		if (verify)
			TRY(chip_read(gauge, held->reg, &word));
		if (!bits_hold(*held, word))
			return -EBADMSG;
	}
	if (trigger < I2C_MSTR_FIRST)
		return 0;
	return registers_write_once(&gauge->registers, trigger,
				    frame->registers[trigger - I2C_MSTR_FIRST].value);
}

static int clear_outcome(struct chip *gauge)
{
	uint16_t interrupts = 0;

	for (int key = PROFILE_RELAY_DONE; key <= PROFILE_RELAY_OK; key++)
		if (ffg1040_field(gauge, key).reg == SOC_INTERRUPTS)
			interrupts |= ffg1040_field(gauge, key).mask;
	return interrupts ? chip_write(gauge, SOC_INTERRUPT_CLRS, interrupts) : 0;
}

static int await_outcome(struct chip *gauge)
{
	struct bits done = ffg1040_field(gauge, PROFILE_RELAY_DONE);
	struct bits ok = ffg1040_field(gauge, PROFILE_RELAY_OK);

	for (int reads = 0; reads < MOST_STATUS_READS; reads++) {
		uint16_t word;

		TRY(chip_read(gauge, done.reg, &word));
		if (bits_hold(done, word) && is_stuck_word(word))
			TRY(ffg1040_read(gauge, done.reg, &word));
		if (!bits_hold(done, word))
			continue;

		if (ok.reg != done.reg)
			TRY(ffg1040_read(gauge, ok.reg, &word));
		return bits_hold(ok, word) ? 0 : -ENXIO;
	}
	return -ETIMEDOUT;
}

static int transact(struct relay *relay, struct frame *frame, enum profile_key direction,
		    uint8_t reg)
{
	struct chip *gauge = relay->gauge;
	const struct ffg1040 *state = gauge->state;
	struct bits go = ffg1040_field(
		gauge, ffg1040_has(gauge, PROFILE_RELAY_GO) ? PROFILE_RELAY_GO : direction);

	/* A read becomes a write if the register that holds its direction is not received. */
	bool could_write =
		direction == PROFILE_RELAY_WRITE || ffg1040_field(gauge, direction).reg != go.reg;

	if (!state->identified)
		return -ENXIO;

	put(frame, ffg1040_field(gauge, PROFILE_RELAY_SETUP));
	put(frame, bits_filled(ffg1040_field(gauge, PROFILE_RELAY_ADDRESS), relay->address));
	put(frame, bits_filled(ffg1040_field(gauge, PROFILE_RELAY_REGISTER), reg));
	put(frame, ffg1040_field(gauge, direction));
	put(frame, go);

	/* A transaction that may be under way must be over before the registers are touched. */
	if (relay->unsettled)
		await_outcome(gauge);
	relay->unsettled = true;

	TRY(clear_outcome(gauge));
	TRY(send(gauge, frame, go.reg, could_write));

	int r = await_outcome(gauge);
	relay->unsettled = r < 0;
	TRY(clear_outcome(gauge));
	return r;
}

static int relay_read(struct transport *transport, uint8_t reg, uint8_t *data, size_t size)
{
	struct relay *relay = CONTAINER_OF(transport, struct relay, transport);
	struct bits first = ffg1040_field(relay->gauge, PROFILE_RELAY_READ_FIRST);
	struct bits second = ffg1040_field(relay->gauge, PROFILE_RELAY_READ_SECOND);
	struct frame frame = { 0 };
	uint16_t word;

	if (size != WORD_SIZE)
		return -EOPNOTSUPP;

	TRY(transact(relay, &frame, PROFILE_RELAY_READ, reg));
	TRY(chip_read(relay->gauge, first.reg, &word));
	data[0] = bits_number(first, word);
	if (second.reg != first.reg)
		TRY(chip_read(relay->gauge, second.reg, &word));
	data[1] = bits_number(second, word);
	return 0;
}

static int relay_write(struct transport *transport, uint8_t reg, const uint8_t *data, size_t size)
{
	struct relay *relay = CONTAINER_OF(transport, struct relay, transport);
	struct frame frame = { 0 };

	if (size != WORD_SIZE)
		return -EOPNOTSUPP;

	put(&frame, bits_filled(ffg1040_field(relay->gauge, PROFILE_RELAY_WRITE_FIRST), data[0]));
	put(&frame, bits_filled(ffg1040_field(relay->gauge, PROFILE_RELAY_WRITE_SECOND), data[1]));
	return transact(relay, &frame, PROFILE_RELAY_WRITE, reg);
}

void relay_init(struct relay *relay, struct chip *gauge, uint8_t address)
{
	*relay = (struct relay){
		.transport = { relay_read, relay_write, WORD_SIZE },
		.gauge = gauge,
		.address = address,
	};
}

bool relay_gauge_is_down(struct chip *gauge, bool starting)
{
	uint16_t pending;

	return ffg1040_read(gauge, SOC_INTERRUPTS, &pending) < 0 ||
	       (!starting && pending & INT_STALE);
}

int polling_runs(struct chip *gauge)
{
	return ffg1040_test(gauge, ffg1040_field(gauge, PROFILE_POLLING));
}

static int give_signal(struct chip *gauge, struct frame *frame, enum profile_key key)
{
	const struct ffg1040 *state = gauge->state;
	struct bits signal = ffg1040_field(gauge, key);

	if (!state->identified)
		return -ENXIO;

	put(frame, signal);
	TRY(send(gauge, frame, signal.reg, true));
	return signal.reg < I2C_MSTR_FIRST ? ffg1040_command(gauge, key) : 0;
}

int polling_stop(struct chip *gauge)
{
	return give_signal(gauge, &(struct frame){ 0 }, PROFILE_POLL_STOP);
}

int polling_start(struct chip *gauge)
{
	struct frame frame = { 0 };

	/* A signal that is a level is still on after polling has stopped by itself. */
	TRY(polling_stop(gauge));

	/* With one bit damaged, that was a start. */
	int runs = polling_runs(gauge);
	if (runs != 0)
		return runs < 0 ? runs : -EBADMSG;

	for (int key = PROFILE_POLL_SLOW_INTERVAL; key <= PROFILE_POLL_TEMPERATURE_LIMIT; key++)
		put(&frame, ffg1040_field(gauge, key));
	return give_signal(gauge, &frame, PROFILE_POLL_START);
}

int polling_collect(struct chip *gauge, struct ffg3105_sample *sample)
{
	const struct bits *fields = gauge->config->ffg1040.profile->fields;
	struct bits voltage = fields[PROFILE_POLL_VOLTAGE];
	struct bits temperature = fields[PROFILE_POLL_TEMPERATURE];
	int32_t sign = BIT(__builtin_popcount(temperature.mask) - 1);
	uint16_t voltage_word, temperature_word;

	TRY(ffg1040_read(gauge, temperature.reg, &temperature_word));
	TRY(ffg1040_read(gauge, voltage.reg, &voltage_word));

	int64_t millivolts = divide_rounded(bits_number(voltage, voltage_word) * 1000,
					    fields[PROFILE_COUNTS_PER_VOLT].value);
	if (millivolts > UINT16_MAX || !ffg1040_is_cell_voltage(millivolts))
		return FFG3105_NOT_READY;

	int32_t counts = (bits_number(temperature, temperature_word) ^ sign) - sign;
	sample->voltage_uv = millivolts * MILLI;
	sample->temperature_dc =
		divide_rounded(counts * DEGREE, fields[PROFILE_COUNTS_PER_DEGREE].value);
	return 0;
}

int32_t polling_limit_uv(const struct chip *gauge)
{
	return gauge->config->ffg1040.profile->words[FG_PACK_ALARM_VOLTAGE] * MILLI;
}
