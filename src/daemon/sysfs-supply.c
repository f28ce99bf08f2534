#include "daemon/sysfs-supply.h"

#include <errno.h>
#include <strings.h>

#include "base/cleanup.h"
#include "base/file.h"
#include "base/text.h"
#include "base/units.h"

#define PATH_SIZE (sizeof(SYSFS_SUPPLIES) + LABEL_SIZE + 32)

#define ASSUMED_VOLTAGE_UV (10 * UNIT) /* upowerd's, so that there are energies at all */
#define HIGHEST_VOLTAGE_UV (100 * UNIT)
#define HIGHEST_RATE_UW (300 * UNIT)

struct word {
	const char *text;
	int value;
};

static int read_text(const struct supply *supply, const char *attribute,
		     char text[static LABEL_SIZE])
{
	char path[PATH_SIZE], line[LABEL_SIZE] = "";

	TEXT_SET(path, SYSFS_SUPPLIES "/%s/%s", supply->name, attribute);
	int r = file_read_line(path, line, sizeof(line));

	text_set(text, LABEL_SIZE, "%s", line + strspn(line, " "));
	return r;
}

/* Even if it cannot be read just now, as when a wireless device is asleep. */
static bool has(const struct supply *supply, const char *attribute)
{
	char text[LABEL_SIZE];

	return read_text(supply, attribute, text) != -ENOENT;
}

static int32_t read_number(const struct supply *supply, const char *attribute, int32_t fallback)
{
	char text[LABEL_SIZE], *end;

	read_text(supply, attribute, text);
	long long number = strtoll(text, &end, 10);

	return end == text || *end || number <= UNSET || number > INT32_MAX ? fallback : number;
}

/* The last word has no text, and its value is for anything else. */
static int read_word(const struct supply *supply, const char *attribute, const struct word *words)
{
	char text[LABEL_SIZE];

	read_text(supply, attribute, text);
	while (words->text && strcasecmp(words->text, text) != 0)
		words++;
	return words->value;
}

bool sysfs_supply_identify(const char *name, struct supply *ret)
{
	static const struct word scopes[] = { { "Device", false }, { NULL, true } };
	static const struct word types[] = { { "Mains", KIND_LINE_POWER },
					     { "Battery", KIND_BATTERY },
					     { NULL, KIND_UNKNOWN } };

	*ret = (struct supply){ .coarse_level = LEVEL_NONE, .cycles = -1 };
	TEXT_SET(ret->name, "%s", name);
	if (!has(ret, "type"))
		return false;

	ret->powers_system = read_word(ret, "scope", scopes);
	ret->kind = read_word(ret, "type", types);
	if (!ret->powers_system) {
		ret->kind = KIND_BATTERY;
		return has(ret, "capacity") || has(ret, "capacity_level");
	}
	if (ret->kind == KIND_UNKNOWN)
		ret->kind = has(ret, "online") ? KIND_LINE_POWER : KIND_BATTERY;
	return true;
}

static int32_t design_voltage_uv(const struct supply *supply)
{
	const int32_t choices_uv[] = { supply->voltage_max_design_uv, supply->voltage_min_design_uv,
				       supply->voltage_uv };

	FOREACH (choice_uv, choices_uv)
		if (*choice_uv > UNIT && *choice_uv < HIGHEST_VOLTAGE_UV)
			return *choice_uv;
	return ASSUMED_VOLTAGE_UV;
}

/* From energy_WHICH, or else from charge_WHICH. Negative if there is neither. */
static int64_t read_energy_uwh(const struct supply *supply, const char *which)
{
	char attribute[32];

	TEXT_SET(attribute, "energy_%s", which);
	int64_t energy_uwh = read_number(supply, attribute, -1);
	if (energy_uwh >= 0)
		return energy_uwh;

	TEXT_SET(attribute, "charge_%s", which);
	return (int64_t)read_number(supply, attribute, -1) * design_voltage_uv(supply) / UNIT;
}

/* Returns whether the present energy is known. */
static bool read_energies(struct supply *supply)
{
	int64_t design_uwh = read_energy_uwh(supply, "full_design");
	int64_t full_uwh = read_energy_uwh(supply, "full");
	int64_t now_uwh = read_energy_uwh(supply, "now");

	if (now_uwh < 0)
		now_uwh = read_energy_uwh(supply, "avg");
	if (full_uwh <= 0)
		full_uwh = design_uwh;
	if (full_uwh <= 0)
		return false;

	if (design_uwh > 0) {
		supply->energy_design_uwh = design_uwh;
		supply->health_ppm = MIN(full_uwh, design_uwh) * FULL_PPM / design_uwh;
	}
	supply->energy_full_uwh = MAX(full_uwh, now_uwh);
	supply->energy_uwh = MAX(now_uwh, 0);
	return now_uwh >= 0;
}

/* The percentages are those that upowerd shows for each level. */
static int read_coarse_level(struct supply *supply)
{
	static const struct word levels[] = {
		{ "Critical", LEVEL_CRITICAL }, { "Low", LEVEL_LOW },
		{ "Normal", LEVEL_NORMAL },	{ "High", LEVEL_HIGH },
		{ "Full", LEVEL_FULL },		{ "Unknown", LEVEL_UNKNOWN },
		{ NULL, LEVEL_NONE },
	};
	static const uint8_t percent[] = {
		[LEVEL_CRITICAL] = 5, [LEVEL_LOW] = 10,	 [LEVEL_UNKNOWN] = 50,
		[LEVEL_NORMAL] = 55,  [LEVEL_HIGH] = 70, [LEVEL_FULL] = 100
	};

	supply->coarse_level = read_word(supply, "capacity_level", levels);
	supply->charge_ppm = percent[supply->coarse_level] * PERCENT;
	if (supply->coarse_level == LEVEL_UNKNOWN && supply->powers_system)
		return -ENODATA;
	return supply->coarse_level == LEVEL_NONE ? -ENODATA : 0;
}

static int read_charge(struct supply *supply)
{
	int32_t percent = read_number(supply, "capacity", -1);
	bool has_energy = read_energies(supply);

	if (percent >= 0)
		supply->charge_ppm = MIN(percent, 100) * PERCENT;
	else if (has_energy)
		supply->charge_ppm = supply->energy_uwh * FULL_PPM / supply->energy_full_uwh;
	else
		TRY(read_coarse_level(supply));

	if (!has_energy)
		supply->energy_uwh = supply->energy_full_uwh * supply->charge_ppm / FULL_PPM;
	return 0;
}

static bool counts_as_full(const struct supply *supply)
{
	if (!supply->powers_system)
		return supply->charge_ppm == FULL_PPM;
	return supply->state == STATE_PENDING_CHARGE && supply->charge_ppm >= NEARLY_FULL_PPM;
}

static void read_state(struct supply *supply)
{
	static const struct word states[] = {
		{ "Charging", STATE_CHARGING }, { "Discharging", STATE_DISCHARGING },
		{ "Full", STATE_FULL },		{ "Not charging", STATE_PENDING_CHARGE },
		{ "Empty", STATE_EMPTY },	{ NULL, STATE_UNKNOWN },
	};

	supply->state = read_word(supply, "status", states);
	if (counts_as_full(supply))
		supply->state = STATE_FULL;
}

static void read_rate(struct supply *supply)
{
	int64_t rate_uw = llabs(read_number(supply, "power_now", 0));

	if (!rate_uw)
		rate_uw = llabs(read_number(supply, "current_now", 0)) * design_voltage_uv(supply) /
			  UNIT;
	supply->rate_uw = rate_uw <= HIGHEST_RATE_UW ? rate_uw : 0;
}

static void read_label(struct supply *supply)
{
	static const struct word chemistries[] = {
		{ "Li-ion", CHEMISTRY_LI_ION },
		{ "Li-poly", CHEMISTRY_LI_POLYMER },
		{ "LiFe", CHEMISTRY_LI_IRON_PHOSPHATE },
		{ "NiCd", CHEMISTRY_NICKEL_CADMIUM },
		{ "NiMH", CHEMISTRY_NICKEL_METAL_HYDRIDE },
		{ NULL, CHEMISTRY_UNKNOWN },
	};
	int32_t cycles = read_number(supply, "cycle_count", 0);

	read_text(supply, "manufacturer", supply->vendor);
	read_text(supply, "model_name", supply->model);
	read_text(supply, "serial_number", supply->serial);
	supply->chemistry = read_word(supply, "technology", chemistries);
	supply->cycles = cycles > 0 ? cycles : -1;
	supply->voltage_min_design_uv = read_number(supply, "voltage_min_design", 0);
	supply->voltage_max_design_uv = read_number(supply, "voltage_max_design", 0);
}

int sysfs_supply_read(struct supply *supply)
{
	if (supply->kind == KIND_LINE_POWER) {
		int32_t online = read_number(supply, "online", -1);

		supply->online = online > 0;
		return online < 0 ? -ENODATA : 0;
	}

	supply->present = read_number(supply, "present", 1) != 0;
	if (!supply->present)
		return 0;

	supply->rechargeable = supply->has_history = true;
	read_label(supply);
	supply->voltage_uv =
		read_number(supply, "voltage_now", 0) ?: read_number(supply, "voltage_avg", 0);
	supply->temperature_dc = read_number(supply, "temp", 0);
	TRY(read_charge(supply));
	read_state(supply);
	read_rate(supply);
	return 0;
}
