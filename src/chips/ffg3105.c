#include "chips/ffg3105.h"

#include <byteswap.h>
#include <errno.h>

#include "base/text.h"
#include "base/units.h"

#define PART 0x10

/* With its bytes swapped this is the command that burns the fuses. */
#define MEASURE_BOTH 0x0304

#define COUNTS_PER_VOLT 8192
#define COUNTS_PER_DEGREE 256

/* The high byte is the address in its 8-bit form, which the vendor changes on request. */
static bool is_part_id(const struct ffg3105 *monitor, uint16_t word)
{
	uint8_t address = word >> 9;

	return (word >> 3 & 0x3F) == PART &&
	       (address == FFG3105_ADDRESS || address == monitor->address);
}

int ffg3105_identify(struct ffg3105 *monitor)
{
	struct confirmed part_id = { monitor->part_id.value, monitor->identified };

	monitor->identified = false;
	TRY(confirm_near(&monitor->registers, NULL, FFG3105_PART_ID, 0, &part_id));
	monitor->part_id = (struct witness){ FFG3105_PART_ID, part_id.value };

	if (is_part_id(monitor, bswap_16(part_id.value)))
		return FFG3105_SWAPPED;
	if (!is_part_id(monitor, part_id.value))
		return FFG3105_FOREIGN;

	monitor->identified = true;
	return 0;
}

static int update(struct ffg3105 *monitor, uint8_t reg, struct confirmed *last)
{
	return confirm_near(&monitor->registers, &monitor->part_id, reg, 0, last);
}

static int read_word(struct ffg3105 *monitor, uint8_t reg, uint16_t *word)
{
	return confirm_read(&monitor->registers, &monitor->part_id, reg, word);
}

static int write_word(struct ffg3105 *monitor, uint8_t reg, uint16_t word)
{
	return monitor->identified ? registers_write(&monitor->registers, reg, word) : -EPERM;
}

int ffg3105_read_ids(struct ffg3105 *monitor, struct ffg3105_id ids[static FFG3105_IDS])
{
	TRY(update(monitor, FFG3105_STATUS, &monitor->status));

	for (unsigned i = 0; i < FFG3105_IDS; i++) {
		ids[i].value = 0;
		ids[i].passed = monitor->status.value & BIT(FFG3105_ID_PASSED + i);

		for (unsigned word = 0; word < FFG3105_ID_WORDS; word++) {
			struct confirmed *held = &monitor->id_words[i][word];

			TRY(update(monitor, FFG3105_ID + i * FFG3105_ID_WORDS + word, held));
			ids[i].value |= (uint64_t)held->value << (16 * word);
		}
	}
	return 0;
}

int ffg3105_measure(struct ffg3105 *monitor)
{
	return write_word(monitor, FFG3105_CONTROL, MEASURE_BOTH);
}

/* A count is 122 µV, but the converter resolves 1 mV. */
static int32_t voltage_mv(uint16_t counts)
{
	return divide_rounded(counts * 1000, COUNTS_PER_VOLT);
}

static int32_t temperature_dc(uint16_t counts)
{
	return divide_rounded((int16_t)counts * DEGREE, COUNTS_PER_DEGREE);
}

int ffg3105_collect(struct ffg3105 *monitor, struct ffg3105_sample *sample)
{
	const unsigned valid = BIT(FFG3105_VOLTAGE_VALID) | BIT(FFG3105_TEMPERATURE_VALID);
	uint16_t status, voltage, temperature;

	TRY(read_word(monitor, FFG3105_STATUS, &status));
	if ((status & (valid | BIT(FFG3105_BUSY))) != valid)
		return FFG3105_NOT_READY;

	/* The voltage comes last: a monitor that has just lost power reads 0 in both. */
	TRY(read_word(monitor, FFG3105_TEMPERATURE, &temperature));
	TRY(read_word(monitor, FFG3105_CELL_VOLTAGE, &voltage));
	if (is_stuck_word(voltage))
		return FFG3105_NOT_READY;

	sample->voltage_uv = voltage_mv(voltage) * MILLI;
	sample->temperature_dc = temperature_dc(temperature);
	return 0;
}

static uint8_t memory_register(unsigned index)
{
	return index < FFG3105_USER_WORDS ? FFG3105_USER + index : FFG3105_SPARE;
}

int ffg3105_recall(struct ffg3105 *monitor, unsigned index, uint16_t *word)
{
	return read_word(monitor, memory_register(index), word);
}

int ffg3105_store(struct ffg3105 *monitor, unsigned index, uint16_t word)
{
	struct confirmed held = { word, true };

	TRY(write_word(monitor, memory_register(index), word));
	TRY(update(monitor, memory_register(index), &held));
	return held.value == word ? 0 : FFG3105_LOST_WRITE;
}

int ffg3105_rehearse(struct ffg3105 *monitor)
{
	const unsigned spare = FFG3105_USER_WORDS;
	uint16_t held;

	TRY(ffg3105_recall(monitor, spare, &held));

	int r = ffg3105_store(monitor, spare, MEASURE_BOTH);

	TRY(ffg3105_store(monitor, spare, held));
	return r;
}

static void describe_part_id(uint16_t value, char meaning[static MEANING_SIZE])
{
	text_set(meaning, MEANING_SIZE, "address 0x%02X, part 0x%02X, revision %u", value >> 9,
		 value >> 3 & 0x1F, value & 7);
}

static void describe_status(uint16_t value, char meaning[static MEANING_SIZE])
{
	static const char *const names[16] = {
		[FFG3105_AWAKE] = "awake",
		[FFG3105_BUSY] = "busy",
		[FFG3105_KEPT_AWAKE] = "kept awake",
		[FFG3105_TEMPERATURE_VALID] = "temperature valid",
		[FFG3105_VOLTAGE_VALID] = "voltage valid",
		[FFG3105_ID_LOCKED] = "IDs locked",
		[FFG3105_TRIM_LOCKED] = "trim locked",
		[FFG3105_ID_PASSED] = "ID0 check passed",
		[FFG3105_ID_PASSED + 1] = "ID1 check passed",
	};

	describe_bits(value, names, meaning);
}

static void describe_voltage(uint16_t value, char meaning[static MEANING_SIZE])
{
	text_set(meaning, MEANING_SIZE, "%d mV", voltage_mv(value));
}

static void describe_temperature(uint16_t value, char meaning[static MEANING_SIZE])
{
	text_set(meaning, MEANING_SIZE, "%.1f °C before pack_temperature_offset",
		 (double)temperature_dc(value) / DEGREE);
}

/* Not the keyword, which a bug report should not give away, nor what is reserved. */
const struct register_info ffg3105_registers[] = {
	{ FFG3105_PART_ID, "PART_ID", NULL, describe_part_id },
	{ FFG3105_CONTROL, "CONTROL", NULL, NULL },
	{ FFG3105_STATUS, "STATUS", NULL, describe_status },
	{ FFG3105_CELL_VOLTAGE, "CELL_VOLTAGE", NULL, describe_voltage },
	{ FFG3105_TEMPERATURE, "PACK_TEMPERATURE", NULL, describe_temperature },
	{ FFG3105_SPARE, "SPARE", NULL, NULL },
	{ FFG3105_USER + 0, "USER_00", NULL, NULL },
	{ FFG3105_USER + 1, "USER_01", NULL, NULL },
	{ FFG3105_USER + 2, "USER_02", NULL, NULL },
	{ FFG3105_USER + 3, "USER_03", NULL, NULL },
	{ FFG3105_USER + 4, "USER_04", NULL, NULL },
	{ FFG3105_USER + 5, "USER_05", NULL, NULL },
	{ FFG3105_USER + 6, "USER_06", NULL, NULL },
	{ FFG3105_USER + 7, "USER_07", NULL, NULL },
	{ FFG3105_USER + 8, "USER_08", NULL, NULL },
	{ FFG3105_USER + 9, "USER_09", NULL, NULL },
	{ FFG3105_USER + 10, "USER_10", NULL, NULL },
	{ FFG3105_USER + 11, "USER_11", NULL, NULL },
	{ FFG3105_ID + 0, "BID_00", NULL, NULL },
	{ FFG3105_ID + 1, "BID_01", NULL, NULL },
	{ FFG3105_ID + 2, "BID_02", NULL, NULL },
	{ FFG3105_ID + 3, "BID_03", NULL, NULL },
	{ FFG3105_ID + 4, "BID_10", NULL, NULL },
	{ FFG3105_ID + 5, "BID_11", NULL, NULL },
	{ FFG3105_ID + 6, "BID_12", NULL, NULL },
	{ FFG3105_ID + 7, "BID_13", NULL, NULL },
	{ 0 },
};
