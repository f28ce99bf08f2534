#include "chips/gg25l-bus.h"

#include <string.h>

#include "base/clock.h"

/* A bus that damages one reply may damage two alike, so it must then show a clearer majority. */
#define LEAD 2
#define LEAD_IN_DOUBT 4
#define DOUBTED_READS 8
#define MOST_COPIES 32
#define PATIENCE (250 * MILLISECOND)

/* A multiplexer of any size that has been sent REG_ID shows these as off. */
#define FIRST_CHANNELS 0x07

#define STC3115_SAMPLE_ID 0x13
#define STC3117_ID 0x16

/* A running majority vote on each transfer's bytes. */
struct ballot {
	unsigned first, end;
	struct gg25l_image leader;
	uint8_t leads[MAP_END]; /* at the first address of each transfer */
};

/* The bytes of the transfer that starts here. It never splits a pair. */
static unsigned piece_size(const struct chip *chip, unsigned at, unsigned end)
{
	unsigned size = (at < STATUS_END ? MIN(end, STATUS_END) : end) - at;

	size = MIN(size, chip->registers.transport->max_size);
	return gg25l_width(at + size - 1) == 2 ? size - 1 : size;
}

static unsigned next_piece(const struct chip *chip, unsigned at, unsigned end)
{
	at += piece_size(chip, at, end);
	return at == STATUS_END ? REG_RAM : at;
}

static int read_copy(struct chip *chip, const struct ballot *ballot, struct gg25l_image *copy)
{
	for (unsigned at = ballot->first; at < ballot->end; at = next_piece(chip, at, ballot->end))
		TRY(registers_read_burst(&chip->registers, at, copy->bytes + at,
					 piece_size(chip, at, ballot->end)));
	return 0;
}

/* A stuck bus gives one byte over and over, and that byte might be the ID. */
static bool is_from_the_chip(const struct gg25l_image *copy)
{
	return copy->bytes[REG_ID] == GG25L_ID &&
	       memcmp(copy->bytes, copy->bytes + 1, STATUS_END - 1) != 0;
}

/* Returns whether the copy agrees with the leader throughout. */
static bool vote(const struct chip *chip, struct ballot *ballot, const struct gg25l_image *copy)
{
	bool agrees = true;

	for (unsigned at = ballot->first; at < ballot->end;
	     at = next_piece(chip, at, ballot->end)) {
		unsigned size = piece_size(chip, at, ballot->end);

		if (ballot->leads[at] == 0)
			memcpy(ballot->leader.bytes + at, copy->bytes + at, size);

		bool same = memcmp(ballot->leader.bytes + at, copy->bytes + at, size) == 0;

		ballot->leads[at] += same ? 1 : -1;
		agrees &= same;
	}
	return agrees;
}

static bool is_decided(const struct chip *chip, const struct ballot *ballot, unsigned lead)
{
	for (unsigned at = ballot->first; at < ballot->end; at = next_piece(chip, at, ballot->end))
		if (ballot->leads[at] < lead)
			return false;
	return true;
}

static int hold_ballot(struct chip *chip, struct gg25l_bus *bus, struct ballot *ballot)
{
	bool id_alone = ballot->first == REG_ID;
	usec_t since = clock_now();

	for (unsigned copies = 0; copies < MOST_COPIES; copies++) {
		struct gg25l_image copy = { 0 };

		TRY(read_copy(chip, ballot, &copy));

		bool clean = (id_alone || is_from_the_chip(&copy)) && vote(chip, ballot, &copy);
		if (!clean) {
			bus->doubt = DOUBTED_READS;
			chip->counters[COUNTER_RETRIES]++;
		}
		if (is_decided(chip, ballot, bus->doubt ? LEAD_IN_DOUBT : LEAD)) {
			bus->doubt -= bus->doubt > 0;
			return 0;
		}
		if (copies >= LEAD_IN_DOUBT && clock_now() - since > PATIENCE)
			break;
	}
	return -EBADMSG;
}

int gg25l_bus_read(struct chip *chip, struct gg25l_bus *bus, struct gg25l_image *image,
		   unsigned end)
{
	struct ballot ballot = { .end = end };

	TRY(hold_ballot(chip, bus, &ballot));
	memcpy(image->bytes, ballot.leader.bytes, end);
	return 0;
}

int gg25l_bus_send(struct chip *chip, const struct gg25l_image *image, unsigned first,
		   unsigned size)
{
	unsigned end = first + size;

	for (unsigned at = first; at < end; at = next_piece(chip, at, end))
		TRY(registers_write_burst(&chip->registers, at, image->bytes + at,
					  piece_size(chip, at, end)));
	return 0;
}

int gg25l_bus_write(struct chip *chip, uint8_t reg, uint16_t value)
{
	const uint8_t bytes[] = { value, value >> 8 };

	return registers_write_burst(&chip->registers, reg, bytes, gg25l_width(reg));
}

/* Returns the ID, or a negative errno. */
static int read_id(struct chip *chip, struct gg25l_bus *bus)
{
	struct ballot ballot = { .first = REG_ID, .end = REG_ID + 1 };

	TRY(hold_ballot(chip, bus, &ballot));
	return ballot.leader.bytes[REG_ID];
}

static int refuse(struct chip *chip, int id)
{
	if (id == STC3117_ID || id == STC3115_SAMPLE_ID)
		return chip_fault(chip,
				  "the device at 0x%02X has the ID of an %s (0x%02X), whose "
				  "registers differ; fit a GG25L or an STC3115 (0x%02X)",
				  chip->device.address,
				  id == STC3117_ID ? "STC3117" : "STC3115 engineering sample", id,
				  GG25L_ID);
	return chip_fault(chip,
			  "the device at 0x%02X is not a GG25L (its ID reads 0x%02X, not 0x%02X), "
			  "perhaps an I2C multiplexer; check bus and address",
			  chip->device.address, id, GG25L_ID);
}

/* A multiplexer at this address would take the ID's register number as its choice of channels. */
int gg25l_bus_identify(struct chip *chip, struct gg25l_bus *bus)
{
	if (!bus->owes_channels) {
		int r = i2c_receive_byte(&chip->device, &bus->channels);

		chip->counters[COUNTER_TRANSFERS]++;
		if (r < 0 && r != -EOPNOTSUPP)
			return r;
		bus->owes_channels = r == 0;
	}

	int id = read_id(chip, bus);
	bool may_be_multiplexer = id < 0 ? !bus->identified : !(id & FIRST_CHANNELS);

	if (may_be_multiplexer && bus->owes_channels) {
		chip->counters[COUNTER_TRANSFERS]++;
		TRY(i2c_send_byte(&chip->device, bus->channels));
	}
	bus->owes_channels = false;

	TRY(id);
	if (id != GG25L_ID)
		return bus->identified ? -EBADMSG : refuse(chip, id);
	bus->identified = true;
	return 0;
}
