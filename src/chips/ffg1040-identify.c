/* Neither the part ID nor the byte order is public, so both are judged from what the chip holds. */
#include <byteswap.h>

#include "chips/ffg1040.h"

#define WAKE_MS 100 /* not published; a slower chip is caught by the retries */
#define LOWEST_MV 2500
#define HIGHEST_MV 4500

enum {
	ID,
	INTERRUPTS,
	MASKS,
	VOLTAGE,
	AVERAGE_VOLTAGE,
	RSOC,
	USOC,
	CAPACITY,
	CLUES
};

static const uint8_t clue_registers[CLUES] = {
	SOC_PART_ID, SOC_INTERRUPTS, SOC_INTERRUPT_MASKS, FG_VOLTAGE, FG_AVG_VOLTAGE,
	FG_RSOC,     FG_USOC,	     FG_CAPACITY_NOM,
};

/* The evidence for one byte order; more is stronger. */
enum {
	LOOKS_COLD = 1,
	LOOKS_STARTED = 2,
	HAS_PART_ID = 4,
};

/* Wider than the chip's supply range, so that only what is no measurement at all is refused. */
bool ffg1040_is_cell_voltage(uint16_t millivolts)
{
	return millivolts >= 2000 && millivolts <= 5000;
}

static bool in_supply_range(uint16_t millivolts)
{
	return millivolts >= LOWEST_MV && millivolts <= HIGHEST_MV;
}

static unsigned weigh(const struct chip *chip, const uint16_t clues[static CLUES])
{
	struct bits part_id = ffg1040_field(chip, PROFILE_PART_ID);
	unsigned evidence = 0;

	if (clues[INTERRUPTS] == BIT(INT_READY) && clues[MASKS] == 0)
		evidence |= LOOKS_COLD;
	if (in_supply_range(clues[VOLTAGE]) && in_supply_range(clues[AVERAGE_VOLTAGE]) &&
	    clues[RSOC] <= 100 && clues[USOC] <= 100 && !is_stuck_word(clues[CAPACITY]))
		evidence |= LOOKS_STARTED;
	if (part_id.mask && bits_hold(part_id, clues[ID]) && !is_stuck_word(clues[ID]))
		evidence |= HAS_PART_ID;
	return evidence;
}

/* Leaves the registers in the byte order for which there is more evidence. */
static int choose_order(struct chip *chip, const uint16_t clues[static CLUES], unsigned *evidence)
{
	struct ffg1040 *state = chip->state;
	enum byte_order configured = chip->config->ffg1040.byte_order;
	bool *big_endian = &chip->registers.format.big_endian;
	uint16_t swapped[CLUES];

	for (int i = 0; i < CLUES; i++)
		swapped[i] = bswap_16(clues[i]);

	unsigned as_read = weigh(chip, clues), other_way = weigh(chip, swapped);
	if (other_way > as_read && configured != BYTE_ORDER_AUTO)
		return chip_fault(chip,
				  "the FFG1040's registers make sense only in the other byte "
				  "order; set byte_order = %s, or leave it out",
				  *big_endian ? "little" : "big");
	if (as_read && as_read == other_way && configured == BYTE_ORDER_AUTO)
		return chip_fault(chip, "the FFG1040's registers make sense in either byte order "
					"just now; set byte_order to big or little");
	if (other_way > as_read) {
		*big_endian = !*big_endian;
		state->part_id.value = swapped[ID];
	}
	*evidence = MAX(as_read, other_way);
	return 0;
}

static int judge(struct chip *chip)
{
	struct ffg1040 *state = chip->state;
	uint16_t clues[CLUES] = { [ID] = state->part_id.value };
	unsigned evidence = 0;

	for (int i = ID + 1; i < CLUES; i++)
		TRY(ffg1040_read(chip, clue_registers[i], &clues[i]));
	TRY(choose_order(chip, clues, &evidence));

	if (!evidence)
		return chip_fault(chip,
				  "the device at 0x%02X is not an FFG1040, cold or gauging; check "
				  "the bus and the address",
				  chip->config->address);
	if (ffg1040_has(chip, PROFILE_PART_ID) && !(evidence & HAS_PART_ID))
		return chip_fault(chip,
				  "SOC_PART_ID reads 0x%04X; check part_id in %s, and that the "
				  "profile is meant for this part",
				  state->part_id.value, chip->config->ffg1040.profile_path);

	state->identified = evidence > LOOKS_COLD;
	return 0;
}

int ffg1040_identify(struct chip *chip)
{
	struct ffg1040 *state = chip->state;
	enum byte_order order = chip->config->ffg1040.byte_order;
	uint16_t id;

	if (order != BYTE_ORDER_AUTO)
		chip->registers.format.big_endian = order == BYTE_ORDER_BIG;

	int r = confirm_read(&chip->registers, NULL, SOC_PART_ID, &id);
	if (r < 0) {
		ffg1040_wake(chip, r);
		return chip->stage == 0 ? chip_wait(chip, 1, WAKE_MS) : r;
	}

	/* A known chip need not prove itself again: it may have stopped on a wild value. */
	if (state->identified && id == state->part_id.value && !is_stuck_word(id))
		return 0;

	state->identified = false;
	state->part_id = (struct witness){ SOC_PART_ID, id };
	return judge(chip);
}
