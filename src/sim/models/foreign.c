/* Devices that are not gauges, but sit at a gauge's address. */
#include <math.h>
#include <string.h>

#include "base/macros.h"
#include "sim/model.h"
#include "sim/pec.h"

struct bank {
	uint16_t registers[256];
	uint8_t pointer;
};

static bool bank_peek(const struct chip *chip, uint8_t reg, uint16_t *ret)
{
	*ret = ((const struct bank *)chip->state)->registers[reg];
	return true;
}

static bool bank_poke(struct chip *chip, uint8_t reg, uint16_t value)
{
	((struct bank *)chip->state)->registers[reg] = value;
	return true;
}

static int bank_write(struct chip *chip, const uint8_t *bytes, size_t length)
{
	if (length > 0)
		((struct bank *)chip->state)->pointer = bytes[0];
	if (length > 1) {
		chip_count_write(chip, bytes[0]);
		chip_forbid(chip, "write to 0x%02x of a device that is not a gauge", bytes[0]);
	}
	return 0;
}

static int registers_read(struct chip *chip, uint8_t *bytes, size_t length, UNUSED bool repeated)
{
	struct bank *bank = chip->state;

	for (size_t i = 0; i < length; i++, bank->pointer++)
		bytes[i] = chip_report(chip, bank->pointer, bank->registers[bank->pointer]);
	return 0;
}

const struct model registers_model = {
	.name = "registers",
	.address = 0x38,
	.register_bits = 8,
	.state_size = sizeof(struct bank),
	.write = bank_write,
	.read = registers_read,
	.peek = bank_peek,
	.poke = bank_poke,
};

/* The Smart Battery commands that look like an onsemi gauge's, or that tell the two apart. */
static void smart_battery_init(struct chip *chip)
{
	uint16_t *registers = ((struct bank *)chip->state)->registers;

	registers[0x11] = registers[0x12] = 240; /* minutes to empty */
	registers[0x15] = 4200;			 /* ChargingVoltage */
	registers[0x16] = 0x00c0;		 /* BatteryStatus */
	registers[0x19] = 3700;			 /* DesignVoltage */
	registers[0x1a] = 0x0031;		 /* SpecificationInfo: 1.1 with PEC */
}

static void smart_battery_tick(struct chip *chip, UNUSED int64_t elapsed_us)
{
	uint16_t *registers = ((struct bank *)chip->state)->registers;

	registers[0x08] = lround((chip->pack->temperature_c + 273.15) * 10);
	registers[0x09] = lround(chip->pack->voltage_v * 1000);
	registers[0x0d] = lround(fmax(chip->pack->charge_percent, 0));
}

static int smart_battery_read(struct chip *chip, uint8_t *bytes, size_t length, bool repeated)
{
	const struct bank *bank = chip->state;

	if (repeated)
		pec_answer_word(chip->address, bank->pointer,
				chip_report(chip, bank->pointer, bank->registers[bank->pointer]),
				bytes, length);
	return 0;
}

const struct model smart_battery_model = {
	.name = "smart-battery",
	.address = 0x0b,
	.register_bits = 16,
	.state_size = sizeof(struct bank),
	.in_pack = true,
	.init = smart_battery_init,
	.tick = smart_battery_tick,
	.write = bank_write,
	.read = smart_battery_read,
	.peek = bank_peek,
	.poke = bank_poke,
};

struct multiplexer {
	uint64_t mask;
};

static int multiplexer_write(struct chip *chip, const uint8_t *bytes, size_t length)
{
	if (length > 0) {
		((struct multiplexer *)chip->state)->mask = bytes[length - 1];
		chip_count_write(chip, 0);
	}
	return 0;
}

static int multiplexer_read(struct chip *chip, uint8_t *bytes, size_t length, UNUSED bool repeated)
{
	memset(bytes, chip_report(chip, 0, ((struct multiplexer *)chip->state)->mask), length);
	return 0;
}

static const struct setting multiplexer_settings[] = {
	{ FIELD("mask", SETTING_COUNT, struct multiplexer, mask), .max = 0xff },
	{ 0 },
};

const struct model multiplexer_model = {
	.name = "multiplexer",
	.address = 0x70,
	.register_bits = 8,
	.state_size = sizeof(struct multiplexer),
	.settings = multiplexer_settings,
	.write = multiplexer_write,
	.read = multiplexer_read,
};
