#include "sim/models/onsemi.h"

#include <math.h>

#include "base/macros.h"
#include "sim/pec.h"

#define INITIALISATION_US (90 * MILLISECOND_US)
#define ZERO_CELSIUS_K 273.2
#define REFERENCE_K 298.2
#define OPEN_INPUT_READING 0x0afd /* 8.1 °C, as a user saw with no thermistor fitted */
/* Leaves 5 % of an error after an hour. */
#define CONVERGENCE_US (20 * MINUTE_US)

/* These are invented, for real physics. The first is the resistance times the capacity. */
#define TYPICAL_OHM_AH 0.2
#define COLD_RESISTANCE_PER_K 0.04
#define OVERVOLTAGE_MEAN_US (30 * SECOND_US)
#define RESTING_V 0.003

enum {
	DIRECTION_CHARGE = 1,
	DIRECTION_DISCHARGE = 0xffff
};

void onsemi_init(struct onsemi *gauge, const struct onsemi_register *map)
{
	*gauge = (struct onsemi){
		.map = map, .converge = true, .thermistor = true, .thermistor_b = 3380
	};
}

void onsemi_start_initialisation(struct chip *chip)
{
	((struct onsemi *)chip->state)->deaf_until_us = chip->now_us + INITIALISATION_US;
}

void onsemi_power_on(struct chip *chip)
{
	struct onsemi *gauge = chip->state;

	for (size_t code = 0; code < ONSEMI_CODES; code++)
		gauge->registers[code] = gauge->map[code].initial;
	gauge->overvoltage_v = 0;
	onsemi_start_initialisation(chip);
	onsemi_measure(chip);
}

bool onsemi_is_operating(const struct onsemi *gauge)
{
	return gauge->registers[POWER_MODE] == MODE_OPERATE;
}

static unsigned access_to(const struct onsemi *gauge, uint8_t code)
{
	return code < ONSEMI_CODES ? gauge->map[code].access : 0;
}

int onsemi_take_message(struct chip *chip, const uint8_t *bytes, size_t length)
{
	struct onsemi *gauge = chip->state;

	if (length > 0)
		gauge->command = bytes[0];
	if (length <= 1)
		return 0;
	if (length < 4) {
		chip_forbid(chip, "write to 0x%02x without a CRC", bytes[0]);
		return 0;
	}
	if (pec_of_message(0, chip->address, false, bytes, length - 1) != bytes[length - 1]) {
		chip_forbid(chip, "write to 0x%02x with a wrong CRC", bytes[0]);
		return gauge->drops_bad_crc ? 0 : NACK_DATA;
	}
	return ONSEMI_TAKEN;
}

static bool is_in_range(const struct onsemi_register *reg, uint8_t code, uint16_t value)
{
	return (value >= reg->min && value <= reg->max) ||
	       (value == 0 && (reg->access & OR_ZERO)) ||
	       (code == CURRENT_DIRECTION && value == DIRECTION_DISCHARGE);
}

bool onsemi_store(struct chip *chip, const uint8_t *bytes, size_t length, uint16_t *ret_value)
{
	struct onsemi *gauge = chip->state;
	uint8_t code = bytes[0];
	uint16_t value = *ret_value = bytes[1] | bytes[2] << 8;

	if (!(access_to(gauge, code) & WRITE)) {
		chip_forbid(chip, "write to 0x%02x, which cannot be written", code);
	} else if (length != 4) {
		chip_forbid(chip, "write of %zu bytes to 0x%02x", length - 2, code);
	} else if (!is_in_range(&gauge->map[code], code, value)) {
		chip_forbid(chip, "write of 0x%04x to 0x%02x, outside its range", value, code);
	} else if (code == CELL_TEMPERATURE && (gauge->registers[STATUS_BIT] & 1)) {
		chip_forbid(chip, "write to 0x08 in thermistor mode");
	} else {
		chip_count_write(chip, code);
		gauge->registers[code] = value;
		return true;
	}
	return false;
}

void onsemi_answer(struct chip *chip, uint16_t value, uint8_t *bytes, size_t length, bool repeated)
{
	uint8_t code = ((struct onsemi *)chip->state)->command;

	if (!repeated)
		return;
	if (length < 3)
		chip_forbid(chip, "read of 0x%02x without its CRC", code);
	pec_answer_word(chip->address, code, chip_report(chip, code, value), bytes, length);
}

void onsemi_read(struct chip *chip, uint8_t *bytes, size_t length, bool repeated)
{
	const struct onsemi *gauge = chip->state;

	if (access_to(gauge, gauge->command) & READ)
		onsemi_answer(chip, gauge->registers[gauge->command], bytes, length, repeated);
	else if (repeated)
		chip_forbid(chip, "read of 0x%02x, which cannot be read", gauge->command);
}

uint16_t onsemi_thermistor(const struct onsemi *gauge, double temperature_c, uint16_t set_b)
{
	/* The logarithm of R/R0, by the thermistor's own B and back by the one that is set. */
	double ratio =
		gauge->thermistor_b * (1 / (temperature_c + ZERO_CELSIUS_K) - 1 / REFERENCE_K);
	double per_kelvin = 1 / REFERENCE_K + ratio / MAX(set_b, 1);

	if (!gauge->thermistor)
		return OPEN_INPUT_READING;
	return lround(10 / MAX(per_kelvin, 10.0 / UINT16_MAX));
}

void onsemi_measure(struct chip *chip)
{
	struct onsemi *gauge = chip->state;
	uint16_t *registers = gauge->registers;

	registers[CELL_VOLTAGE] = lround(chip->cell->measured_v * 1000);
	if (chip->pack && (registers[STATUS_BIT] & 1))
		registers[CELL_TEMPERATURE] = onsemi_thermistor(gauge, chip->pack->temperature_c,
								registers[THERMISTOR_B]);
}

/* The gap between the measured voltage and the profile's stands for the current. */
static void track_voltage(struct chip *chip, enum curve curve, double relative_apa,
			  int64_t elapsed_us)
{
	struct onsemi *gauge = chip->state;
	double voltage_v = chip->cell->measured_v;
	double gap_v = voltage_v - curve_voltage_v(curve, gauge->charge_percent);
	double cold_k = MAX(REFERENCE_K - gauge->registers[CELL_TEMPERATURE] / 10.0, 0);
	double ohm_ah = TYPICAL_OHM_AH * (relative_apa > 0 ? relative_apa : 1) *
			(1 + COLD_RESISTANCE_PER_K * cold_k);
	double reach = curve_percent(curve, voltage_v) - gauge->charge_percent;
	double change = 100 * gap_v / ohm_ah * elapsed_us / HOUR_US;

	change = CLAMP(change, MIN(reach, 0), MAX(reach, 0));
	if (gauge->registers[CURRENT_DIRECTION] == DIRECTION_CHARGE)
		change = MAX(change, 0);
	else if (gauge->registers[CURRENT_DIRECTION] == DIRECTION_DISCHARGE)
		change = MIN(change, 0);
	gauge->charge_percent += change;
	gauge->overvoltage_v += (gap_v - gauge->overvoltage_v) * elapsed_us / OVERVOLTAGE_MEAN_US;
}

static void track_true_charge(struct chip *chip, enum curve curve, int64_t elapsed_us)
{
	struct onsemi *gauge = chip->state;
	double change = 100 * chip->cell->moved_ah / chip->pack->capacity_ah;
	double error =
		curve_percent(curve, chip->pack->open_circuit_v) - gauge->charge_percent - change;

	if (gauge->registers[CURRENT_DIRECTION] == DIRECTION_CHARGE)
		change = MAX(change, 0);
	else if (gauge->registers[CURRENT_DIRECTION] == DIRECTION_DISCHARGE)
		change = MIN(change, 0);
	else if (gauge->converge)
		change += error * elapsed_us / CONVERGENCE_US;
	gauge->charge_percent += change;
}

void onsemi_track(struct chip *chip, enum curve curve, double relative_apa, int64_t elapsed_us)
{
	if (pack_is_real(chip->pack))
		track_voltage(chip, curve, relative_apa, elapsed_us);
	else
		track_true_charge(chip, curve, elapsed_us);
}

int onsemi_direction(const struct chip *chip)
{
	const struct onsemi *gauge = chip->state;

	if (pack_is_real(chip->pack))
		return (gauge->overvoltage_v > RESTING_V) - (gauge->overvoltage_v < -RESTING_V);
	return (chip->cell->current_a > 0) - (chip->cell->current_a < 0);
}

void onsemi_show_charge(struct onsemi *gauge, double percent, uint16_t empty_ite)
{
	int ite, span = 1000 - empty_ite;

	gauge->charge_percent = CLAMP(percent, 0, 100);
	ite = lround(gauge->charge_percent * 10);
	gauge->registers[ITE] = ite;
	gauge->registers[RSOC] = ite > empty_ite ? ((ite - empty_ite) * 100 + span / 2) / span : 0;
}

double onsemi_percent_of_rsoc(uint16_t rsoc)
{
	return rsoc + 0.4; /* 99 is known to give an ITE of 994 */
}

bool onsemi_peek(const struct chip *chip, uint8_t reg, uint16_t *ret)
{
	const struct onsemi *gauge = chip->state;

	if (!access_to(gauge, reg))
		return false;
	*ret = gauge->registers[reg];
	return true;
}

bool onsemi_poke(struct chip *chip, uint8_t reg, uint16_t value)
{
	struct onsemi *gauge = chip->state;

	if (!access_to(gauge, reg))
		return false;
	if (reg == ITE || reg == RSOC)
		chip->model->set_charge(chip, reg == ITE ? value / 10.0 : value);
	gauge->registers[reg] = value;
	return true;
}

double onsemi_charge(const struct chip *chip)
{
	return ((const struct onsemi *)chip->state)->charge_percent;
}
