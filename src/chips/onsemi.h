/* What the LC709203F and the LC709204F have in common. */
#pragma once

#include "chips/driver.h"
#include "chips/onsemi-cell.h"
#include "chips/onsemi-registers.h"

#define RSOC_DELAY_MS 100
#define ITE_STEP_PPM (PERCENT / 10)

struct onsemi_model {
	uint16_t last_profile, thermistor_bits;
	int32_t coldest_dc, hottest_dc; /* of what may be written */
	bool seeds_from_power_on;	/* at a change of profile, however long ago that was */
};

/* The first member of each driver's state. */
struct onsemi {
	const struct onsemi_model *model;
	uint16_t code;
	struct onsemi_tuning tuning;
	int32_t fed_dc;	    /* the temperature that the chip was last given, or UNSET */
	usec_t measured_by; /* until then, a thermistor's register may hold its power-on value */
	bool was_operating; /* when it was identified */
	bool reset_seen;    /* and not yet made good by a complete start */
	bool must_reseed;
};

/* chip_ensure() or chip_verify(). */
typedef int register_action(struct chip *chip, uint8_t reg, uint16_t value);

struct cell_curve onsemi_describe_curve(const struct battery_config *config);

int onsemi_identify(struct chip *chip, const struct onsemi_model *model);

/* Sets the tuning, or is a fault if the part has no profile for the cell. */
int onsemi_choose_tuning(struct chip *chip);

/*
 * For stage 0 of start: the APA and then the profile, whose write reseeds the charge and so happens
 * only if it differs. It then returns a delay, and verifies the profile at stage 1.
 */
int onsemi_tune_chip(struct chip *chip);

/* Applies the action to the settings that both chips have. */
int onsemi_configure(struct chip *chip, register_action *action);

/* Ends a start, reporting the reset if there was one. */
int onsemi_started(struct chip *chip);

/* A thermistor's register in 0.1 °C, or UNSET if it holds no measurement. */
int32_t onsemi_thermistor_dc(const struct chip *chip, uint16_t word);

/* Voltage and temperature; feeds the temperature if the host has it. */
int onsemi_read_cell(struct chip *chip);

/* CHIP_START_AGAIN if the register does not hold the value. */
int onsemi_expect(struct chip *chip, uint8_t reg, uint16_t value);

/* Writes an RSOC command, and waits for its result. */
int onsemi_reseed(struct chip *chip, uint8_t reg, uint16_t key);
