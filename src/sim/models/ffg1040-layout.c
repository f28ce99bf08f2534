/*
 * Two INVENTED layouts, which agree in nothing: a driver that passes with both has neither built
 * in. tests/blackbox/profiles describes the same two as vendor profiles.
 */
#include "sim/models/ffg1040.h"

/* clang-format off */
#define IS(reg, high, low, value) { reg, (2 << (high)) - (1 << (low)), (value) << (low) }
#define AT(reg, high, low) IS(reg, high, low, 0)
#define SET(reg, bit) IS(reg, bit, bit, 1)
#define CLEAR(reg, bit) IS(reg, bit, bit, 0)

const struct layout ffg1040_layouts[2] = {
	{
		.high_byte_first = true,
		.part_id = 0xA5C3, .firmware_revision = 0x0207,
		.mode = 0x0081, .config = 0x0400, .inputs = 0x4000,

		.start = SET(0x00, 4), .stop = CLEAR(0x00, 4),
		.active = IS(0x00, 1, 0, 1), .hibernate = IS(0x00, 1, 0, 2),
		.shutdown = IS(0x00, 1, 0, 3), .reset = SET(0x00, 15),
		.idle = AT(0x01, 3, 0), .running = SET(0x01, 0), .hibernating = SET(0x01, 3),
		.sources = { IS(0x40, 1, 0, 0), IS(0x40, 1, 0, 1), IS(0x40, 1, 0, 2) },
		.alarms_on_usoc = SET(0x40, 4), .captive = SET(0x40, 6), .inactivity = SET(0x40, 8),
		.charger_input = SET(0x5D, 0), .battery_input = SET(0x5D, 1),
		.flags = {
			SET(0x5F, 0), SET(0x5F, 1), SET(0x5F, 2), SET(0x5F, 3), SET(0x5F, 4),
			SET(0x5F, 5), SET(0x5F, 6), SET(0x5F, 7), SET(0x5F, 8), SET(0x5F, 9),
			SET(0x5F, 10),
		},
		.activity = AT(0x5F, 15, 14),

		.word_factor = 0x3D09, .word_offset = 0x1234,
		.sense_ohm = 1e-6, .resistance_ohm = 1e-3, .limit_v = 1e-3, .beta_k = 1,
		.slew_percent_per_min = 1, .coulomb_ah = 1e-3,
		.error_code = 0x0010,
		.signature = IS(0x69, 15, 0, 0xB16E),
		.charge_fraction = AT(0x6D, 7, 0), .cycle_fraction = AT(0x6E, 7, 0),

		.relay = {
			.address = AT(0xFA, 6, 0), .reg = AT(0xFA, 15, 8),
			.read = SET(0xF9, 1), .write = CLEAR(0xF9, 1),
			.setup = IS(0xF9, 5, 4, 2), .go = SET(0xF9, 0),
			.out = { AT(0xFC, 7, 0), AT(0xFD, 7, 0) },
			.in = { AT(0xFC, 7, 0), AT(0xFD, 7, 0) },
			.done = SET(0xFB, 0), .failed = SET(0xFB, 1),
		},
		.polling = {
			.start = SET(0xF9, 8), .stop = SET(0xF9, 9), .running = SET(0xFB, 7),
			.slow = AT(0x41, 7, 0), .fast = AT(0x41, 15, 8),
			.temperature_limit = AT(0x45, 15, 0),
			.voltage = AT(0xFE, 15, 0), .temperature = AT(0xFF, 15, 0),
			.limit_c = 0.1, .voltage_v = 1e-3, .temperature_c = 0.1,
			.too_hot = INT_OVER_TEMPERATURE,
		},
	},
	{
		.high_byte_first = false,
		.part_id = 0x3B16, .firmware_revision = 0x1130,
		.mode = 0x4208, .config = 0x0224, .inputs = 0x0024,

		.start = IS(0x00, 10, 8, 5), .stop = IS(0x00, 10, 8, 2),
		.active = IS(0x00, 14, 12, 4), .hibernate = IS(0x00, 14, 12, 6),
		.shutdown = IS(0x00, 14, 12, 7),
		.idle = IS(0x01, 11, 9, 1), .running = IS(0x01, 11, 9, 6),
		.hibernating = IS(0x01, 11, 9, 3),
		.sources = { { 0x40, 0x2800, 0 }, { 0x40, 0x2800, 0x2000 }, { 0x40, 0x2800, 0x0800 } },
		.alarms_on_usoc = CLEAR(0x40, 9), .captive = CLEAR(0x40, 2),
		.inactivity = SET(0x40, 14),
		.charger_input = SET(0x5D, 7), .battery_input = CLEAR(0x5D, 5),
		.flags = {
			SET(0x5F, 15), CLEAR(0x5F, 14), CLEAR(0x5F, 13), SET(0x5F, 12),
			SET(0x5F, 11), SET(0x5F, 10), SET(0x5F, 9), SET(0x5F, 8), SET(0x5F, 7),
			SET(0x5F, 6), SET(0x5F, 5),
		},
		.activity = AT(0x5F, 2, 1),

		.word_factor = 0x6F4B, .word_offset = 0xBEE1,
		.sense_ohm = 1e-3 / 64, .resistance_ohm = 0.25e-3, .limit_v = 0.5e-3,
		.beta_k = 1.0 / 256, .slew_percent_per_min = 1.0 / 16, .coulomb_ah = 0.25e-3,
		.error_code = 0xE200,
		.signature = IS(0x70, 15, 0, 0x117E),
		.charge_fraction = AT(0x6F, 15, 8), .cycle_fraction = AT(0x69, 15, 8),

		.relay = {
			.address = AT(0xF9, 15, 9), .reg = AT(0xFA, 7, 0),
			.read = IS(0xF9, 8, 7, 2), .write = IS(0xF9, 8, 7, 1),
			.setup = SET(0xFA, 12),
			.out = { AT(0xFE, 15, 8), AT(0xFE, 7, 0) },
			.in = { AT(0xFF, 15, 8), AT(0xFF, 7, 0) },
		},
		.polling = {
			.start = SET(0x5D, 11), .stop = CLEAR(0x5D, 11), .running = SET(0x01, 15),
			.slow = AT(0xFC, 11, 0), .fast = AT(0xFD, 11, 0),
			.temperature_limit = AT(0xF7, 7, 0),
			.voltage = AT(0x02, 15, 0), .temperature = AT(0x03, 15, 0),
			.limit_c = 1, .voltage_v = 1.0 / 8192, .temperature_c = 1.0 / 256,
			.too_hot = INT_PACK_VOLTAGE,
		},
	},
};
/* clang-format on */
