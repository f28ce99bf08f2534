/* What the LC709203F and LC709204F models share: the wire protocol and the gauging. */
#pragma once

#include "sim/model.h"

#define ONSEMI_ADDRESS 0x0b
#define ONSEMI_CODES 0x38
#define RSOC_KEY 0xaa55

enum {
	BEFORE_RSOC = 0x04,
	THERMISTOR_B = 0x06,
	INITIAL_RSOC = 0x07,
	CELL_TEMPERATURE = 0x08,
	CELL_VOLTAGE = 0x09,
	CURRENT_DIRECTION = 0x0a,
	APA = 0x0b,
	APT = 0x0c,
	RSOC = 0x0d,
	ITE = 0x0f,
	IC_VERSION = 0x11,
	PROFILE = 0x12,
	ALARM_LOW_RSOC = 0x13,
	ALARM_LOW_VOLTAGE = 0x14,
	POWER_MODE = 0x15,
	STATUS_BIT = 0x16,
	PROFILE_CODE = 0x1a,
};

enum {
	MODE_TEST,
	MODE_OPERATE,
	MODE_SLEEP
};

enum {
	READ = 1,
	WRITE = 2,
	READ_WRITE = READ | WRITE,
	OR_ZERO = 4, /* 0, for "off", may be written although it is outside the range */
};

struct onsemi_register {
	uint8_t access; /* 0 if the chip has no such register */
	uint16_t initial, min, max;
};

/* The first member of each model's state. */
struct onsemi {
	const struct onsemi_register *map; /* by command code */
	uint16_t registers[ONSEMI_CODES];
	uint8_t command;
	int64_t deaf_until_us;
	double charge_percent;
	double overvoltage_v; /* the mean of the measured voltage less the profile's */

	bool converge;
	bool thermistor;
	double thermistor_b;
	int drops_bad_crc;
};

/* clang-format off */
#define ONSEMI_SETTINGS \
	{ FIELD("converge", SETTING_BOOL, struct onsemi, converge) }, \
	{ FIELD("thermistor", SETTING_BOOL, struct onsemi, thermistor) }, \
	{ FIELD("thermistor-b", SETTING_REAL, struct onsemi, thermistor_b), .unit = "K", \
	  .min = 1000, .max = 10000 }, \
	{ FIELD("bad-crc", SETTING_WORD, struct onsemi, drops_bad_crc), WORDS("nack", "drop") }
/* clang-format on */

void onsemi_init(struct onsemi *gauge, const struct onsemi_register *map);
/* Puts the registers at their power-on values, and starts the initialisation. */
void onsemi_power_on(struct chip *chip);
void onsemi_start_initialisation(struct chip *chip);
bool onsemi_is_operating(const struct onsemi *gauge);

#define ONSEMI_TAKEN (-1)
/*
 * Latches the command and checks the CRC. Returns ONSEMI_TAKEN for a write that is to be obeyed,
 * and otherwise the answer to the message: 0 or NACK_DATA.
 */
int onsemi_take_message(struct chip *chip, const uint8_t *bytes, size_t length);
/* Whether the register map allows that message. If so, it is counted and stored. */
bool onsemi_store(struct chip *chip, const uint8_t *bytes, size_t length, uint16_t *ret_value);
/* Answers the read of a word, or leaves the 0xFF that a read after a STOP gets. */
void onsemi_answer(struct chip *chip, uint16_t value, uint8_t *bytes, size_t length, bool repeated);
void onsemi_read(struct chip *chip, uint8_t *bytes, size_t length, bool repeated);

/* What a thermistor at that temperature reads as, with this B constant set. */
uint16_t onsemi_thermistor(const struct onsemi *gauge, double temperature_c, uint16_t set_b);
/* Fills in the voltage and the cell's temperature. */
void onsemi_measure(struct chip *chip);
/*
 * Follows the cell, given the profile's curve. `relative_apa` is the APA that is set over the one
 * that the vendor gives for a cell of 2000 mAh.
 */
void onsemi_track(struct chip *chip, enum curve curve, double relative_apa, int64_t elapsed_us);
/* What the chip takes the current for: 1 in a charge, -1 in a discharge and 0 at rest. */
int onsemi_direction(const struct chip *chip);
/* Sets the charge, and ITE and RSOC from it. RSOC is 0 at `empty_ite`. */
void onsemi_show_charge(struct onsemi *gauge, double percent, uint16_t empty_ite);
/* The charge that a write to RSOC stands for. */
double onsemi_percent_of_rsoc(uint16_t rsoc);

bool onsemi_peek(const struct chip *chip, uint8_t reg, uint16_t *ret);
bool onsemi_poke(struct chip *chip, uint8_t reg, uint16_t value);
double onsemi_charge(const struct chip *chip);
