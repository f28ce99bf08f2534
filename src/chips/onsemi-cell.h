/* Which battery profile and APA an LC709203F or LC709204F needs for a cell. */
#pragma once

#include "config/settings.h"

#define LC709204F_CODE 0x1001
#define MAX_PROFILES 5

/* A part is known by register 0x1A, which names its set of profiles. */
struct onsemi_part {
	uint16_t code;
	enum chip_type chip;
	const char *name;
	enum onsemi_cell profiles[MAX_PROFILES];
};

struct onsemi_tuning {
	uint16_t profile, apa; /* registers 0x12 and 0x0B */
};

/* NULL for a code that onsemi has not published. */
const struct onsemi_part *onsemi_part(uint16_t code);

/* The setting that selects this type, such as "charge_voltage = 4.4 V". */
const char *onsemi_cell_setting(enum onsemi_cell cell);

/* The configured type, or else the one that the voltage and the capacity imply. */
enum onsemi_cell onsemi_cell_type(const struct battery_config *config);

/*
 * The charge voltage of the profile that the settings select. An LC709203F's profile numbers depend
 * on the part, so with one of those it is the highest that any part has.
 */
int32_t onsemi_profile_voltage_uv(const struct battery_config *config);

/* One APA byte for one cell: linear between the rows of the table, flat beyond its ends. */
uint8_t onsemi_apa(enum chip_type chip, enum onsemi_cell cell, int32_t capacity_uah);

/* Fails with -ENOENT if the part, which may be NULL, has no profile for the cell. */
int onsemi_tune(const struct battery_config *config, const struct onsemi_part *part,
		struct onsemi_tuning *tuning);
