#include "chips/onsemi-cell.h"

#include <errno.h>

#include "base/macros.h"

#define SMALL_CELL_UAH (500 * MILLI)
#define MAX_APA_ROWS 10

/* clang-format off */
static const struct onsemi_part parts[] = {
	{ 0x0301, CHIP_LC709203F, "LC709203F-01", { CELL_TYPE_03, CELL_TYPE_01 } },
	{ 0x0601, CHIP_LC709203F, "LC709203F-03", { CELL_TYPE_06, CELL_TYPE_01 } },
	{ 0x0504, CHIP_LC709203F, "LC709203F-04", { CELL_TYPE_05, CELL_TYPE_04 } },
	{ 0x0706, CHIP_LC709203F, "LC709203F-05", { CELL_TYPE_07, CELL_TYPE_06 } },
	{ LC709204F_CODE, CHIP_LC709204F, "LC709204F",
	  { CELL_TYPE_01, CELL_TYPE_04, CELL_TYPE_05, CELL_TYPE_06, CELL_TYPE_07 } },
};

/* From mAh per cell to APA: table 7 of the LC709203F datasheet and table 4 of AND9985. */
static const struct point apa_tables[][CELL_TYPE_07 + 1][MAX_APA_ROWS] = {
	[CHIP_LC709203F] = {
		[CELL_TYPE_01] = { { 100, 0x08 }, { 200, 0x0B }, { 500, 0x10 }, { 1000, 0x19 },
				   { 2000, 0x2D }, { 3000, 0x36 } },
		[CELL_TYPE_04] = { { 2600, 0x1A } },
		[CELL_TYPE_05] = { { 2600, 0x0D } },
		[CELL_TYPE_06] = { { 100, 0x0D }, { 200, 0x15 }, { 500, 0x20 } },
		[CELL_TYPE_07] = { { 100, 0x07 }, { 200, 0x0C }, { 500, 0x18 }, { 1000, 0x28 },
				   { 2000, 0x40 }, { 3000, 0x4D } },
	},
	[CHIP_LC709204F] = {
		[CELL_TYPE_01] = { { 50, 0x13 }, { 100, 0x15 }, { 200, 0x18 }, { 500, 0x21 },
				   { 1000, 0x2D }, { 2000, 0x3A }, { 3000, 0x3F }, { 4000, 0x42 },
				   { 5000, 0x44 }, { 6000, 0x45 } },
		[CELL_TYPE_04] = { { 2600, 0x10 } },
		[CELL_TYPE_05] = { { 2600, 0x06 } },
		[CELL_TYPE_06] = { { 50, 0x0C }, { 100, 0x0E }, { 200, 0x11 }, { 500, 0x17 },
				   { 1000, 0x1E }, { 2000, 0x28 }, { 3000, 0x30 }, { 4000, 0x34 },
				   { 5000, 0x36 }, { 6000, 0x37 } },
		[CELL_TYPE_07] = { { 50, 0x03 }, { 100, 0x05 }, { 200, 0x07 }, { 500, 0x0D },
				   { 1000, 0x13 }, { 2000, 0x19 }, { 3000, 0x1C } },
	},
};
/* clang-format on */

const struct onsemi_part *onsemi_part(uint16_t code)
{
	FOREACH (part, parts)
		if (part->code == code)
			return part;
	return NULL;
}

const char *onsemi_cell_setting(enum onsemi_cell cell)
{
	static const char *const settings[] = {
		[CELL_AUTO] = "cell = auto",
		[CELL_TYPE_01] = "cell = type-01 (4.2 V)",
		[CELL_TYPE_03] = "cell = type-03 (4.35 V, from 500 mAh)",
		[CELL_TYPE_04] = "cell = ur18650zy",
		[CELL_TYPE_05] = "cell = icr18650-26h",
		[CELL_TYPE_06] = "cell = type-06 (4.35 V, under 500 mAh)",
		[CELL_TYPE_07] = "cell = type-07 (4.4 V)",
	};

	return settings[cell];
}

static int32_t cell_capacity_uah(const struct battery_config *config)
{
	return config->design_capacity_uah / config->parallel_cells;
}

enum onsemi_cell onsemi_cell_type(const struct battery_config *config)
{
	if (config->onsemi.cell != CELL_AUTO)
		return config->onsemi.cell;
	if (config->charge_voltage_uv < 4275 * MILLI)
		return CELL_TYPE_01;
	if (config->charge_voltage_uv >= 4375 * MILLI)
		return CELL_TYPE_07;
	if (config->chip == CHIP_LC709203F && cell_capacity_uah(config) >= SMALL_CELL_UAH)
		return CELL_TYPE_03;
	return CELL_TYPE_06;
}

int32_t onsemi_profile_voltage_uv(const struct battery_config *config)
{
	enum onsemi_cell cell = onsemi_cell_type(config);

	if (config->onsemi.profile != UNSET && config->chip == CHIP_LC709204F)
		cell = onsemi_part(LC709204F_CODE)->profiles[config->onsemi.profile];
	else if (config->onsemi.profile != UNSET)
		cell = CELL_TYPE_07;

	if (cell == CELL_TYPE_07)
		return 4400 * MILLI;
	if (cell == CELL_TYPE_03 || cell == CELL_TYPE_06)
		return 4350 * MILLI;
	return 4200 * MILLI;
}

uint8_t onsemi_apa(enum chip_type chip, enum onsemi_cell cell, int32_t capacity_uah)
{
	const struct point *table = apa_tables[chip][cell == CELL_TYPE_03 ? CELL_TYPE_01 : cell];
	size_t rows = 1;

	while (rows < MAX_APA_ROWS && table[rows].x)
		rows++;
	return interpolate(table, rows, divide_rounded(capacity_uah, MILLI));
}

static int find_profile(const struct onsemi_part *part, enum onsemi_cell cell)
{
	for (int profile = 0; part && profile < MAX_PROFILES; profile++)
		if (part->profiles[profile] == cell)
			return profile;
	return -ENOENT;
}

int onsemi_tune(const struct battery_config *config, const struct onsemi_part *part,
		struct onsemi_tuning *tuning)
{
	enum onsemi_cell cell = onsemi_cell_type(config);
	int profile = config->onsemi.profile, apa = config->onsemi.apa;

	if (profile == UNSET)
		profile = find_profile(part, cell);
	if (profile < 0)
		return profile;

	if (part && part->profiles[profile] != CELL_AUTO)
		cell = part->profiles[profile];
	if (apa == UNSET)
		apa = onsemi_apa(config->chip, cell, cell_capacity_uah(config));

	/* The LC709204F has one byte for charging and one for discharging. */
	if (config->chip == CHIP_LC709204F && apa <= UINT8_MAX)
		apa |= apa << 8;

	*tuning = (struct onsemi_tuning){ profile, apa };
	return 0;
}
