/* The FFG3105's driver over canned bytes, for what the simulator cannot be made to say. */
#include "unit.h"

#include <errno.h>

#include "chips/ffg3105.h"
#include "chips/pack-memory.h"

#define VALID (BIT(FFG3105_VOLTAGE_VALID) | BIT(FFG3105_TEMPERATURE_VALID))

static uint16_t held[256];
static unsigned writes, reads, stuck_from, stuck_count;
static uint8_t last_written[2];
static uint64_t counters[COUNTER_COUNT];
static struct ffg3105 monitor;

static int canned_read(struct transport *transport UNUSED, uint8_t reg, uint8_t *data,
		       size_t size UNUSED)
{
	uint16_t word = reads++ - stuck_from < stuck_count ? 0 : held[reg];

	data[0] = word >> 8;
	data[1] = word;
	return 0;
}

static int canned_write(struct transport *transport UNUSED, uint8_t reg, const uint8_t *data,
			size_t size UNUSED)
{
	writes++;
	memcpy(last_written, data, sizeof(last_written));
	held[reg] = data[0] << 8 | data[1];
	return 0;
}

static int power_up(void **state UNUSED)
{
	static struct transport transport = { canned_read, canned_write, 2 };

	memset(held, 0, sizeof(held));
	held[FFG3105_PART_ID] = 0x6E80;
	monitor = (struct ffg3105){ .registers = { &transport, FFG3105_FORMAT, counters },
				    .address = FFG3105_ADDRESS };
	writes = reads = stuck_count = 0;
	return 0;
}

static void nothing_is_written_before_the_part_id(void **state UNUSED)
{
	static const struct {
		uint16_t part_id;
		int result;
	} cases[] = {
		{ 0x806E, FFG3105_SWAPPED }, { 0x0000, FFG3105_FOREIGN },
		{ 0xFFFF, FFG3105_FOREIGN }, { 0x8080, FFG3105_FOREIGN },
		{ 0x6E88, FFG3105_FOREIGN },
	};

	assert_int_equal(ffg3105_measure(&monitor), -EPERM);
	FOREACH (each, cases) {
		held[FFG3105_PART_ID] = each->part_id;
		assert_int_equal(ffg3105_identify(&monitor), each->result);
		assert_int_equal(ffg3105_measure(&monitor), -EPERM);
		assert_int_equal(ffg3105_store(&monitor, 0, 1), -EPERM);
	}
	assert_int_equal(writes, 0);

	held[FFG3105_PART_ID] = 0x6E87; /* another revision */
	assert_int_equal(ffg3105_identify(&monitor), 0);
	assert_int_equal(ffg3105_measure(&monitor), 0);
	assert_memory_equal(last_written, "\x03\x04", 2);
}

static void results_need_the_valid_bits(void **state UNUSED)
{
	static const uint16_t unfinished[] = { 0, 0xFFFF, BIT(FFG3105_VOLTAGE_VALID),
					       BIT(FFG3105_TEMPERATURE_VALID),
					       VALID | BIT(FFG3105_BUSY) };
	struct ffg3105_sample sample;

	assert_int_equal(ffg3105_identify(&monitor), 0);
	held[FFG3105_CELL_VOLTAGE] = 0x799A;
	held[FFG3105_TEMPERATURE] = 0xF580;
	FOREACH (status, unfinished) {
		held[FFG3105_STATUS] = *status;
		assert_int_equal(ffg3105_collect(&monitor, &sample), FFG3105_NOT_READY);
	}

	held[FFG3105_STATUS] = VALID;
	assert_int_equal(ffg3105_collect(&monitor, &sample), 0);
	assert_int_equal(sample.voltage_uv, 3800000);
	assert_int_equal(sample.temperature_dc, -105);
}

static void a_stuck_bus_is_never_a_value(void **state UNUSED)
{
	const uint16_t untouched = 0xAAAA;

	assert_int_equal(ffg3105_identify(&monitor), 0);
	held[FFG3105_USER] = 1234;

	for (stuck_count = 1; stuck_count < 10; stuck_count++)
		for (stuck_from = 0; stuck_from < 3; stuck_from++) {
			uint16_t word = untouched;

			reads = 0;
			int r = ffg3105_recall(&monitor, 0, &word);
			assert_int_equal(word, r == 0 ? 1234 : untouched);
			assert_true(r == 0 || (r == -EBADMSG && stuck_count > 1));
		}
}

/* Packs in the field carry this layout, so it must never change. */
static void layout_in_the_pack(void **state UNUSED)
{
	struct learned learned = {
		.count = 13, .words = { 0xFF9C, 3800, 55, 56, 1, 1900, 120, 99, 2, 3, 4, 5, 77 }
	};
	struct learned recalled = { 0 };
	struct pack_memory memory = { 0 };

	assert_int_equal(ffg3105_identify(&monitor), 0);
	assert_int_equal(pack_memory_store(&memory, &monitor, 0x0123456789ABCDEF, &learned), 0);
	assert_memory_equal(&held[FFG3105_USER], learned.words, 24);
	assert_int_equal(held[FFG3105_SPARE], 0xF5CC);

	assert_int_equal(pack_memory_recall(&memory, &monitor), 0);
	assert_false(pack_memory_prefer(&memory, 0x0123456789ABCDEE, &recalled));
	assert_true(pack_memory_prefer(&memory, 0x0123456789ABCDEF, &recalled));
	assert_memory_equal(recalled.words, learned.words, 24);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_setup(nothing_is_written_before_the_part_id, power_up),
		cmocka_unit_test_setup(results_need_the_valid_bits, power_up),
		cmocka_unit_test_setup(a_stuck_bus_is_never_a_value, power_up),
		cmocka_unit_test_setup(layout_in_the_pack, power_up),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
