#include "chips/ffg1040.h"

/* What the datasheet's driver writes, for an alarm that is not configured. It is masked. */
#define SPARE_HIGH_SOC 90
#define SPARE_TEMP_MAX 550
#define SPARE_TEMP_MIN 0

#define LOW_VOLTAGE_HYSTERESIS_MV 100
#define MOST_MILLI UINT16_MAX

static enum profile_key temperature_key(const struct battery_config *config)
{
	switch (config->temperature) {
	case TEMPERATURE_THERMISTOR:
		return PROFILE_TEMPERATURE_THERMISTOR;
	case TEMPERATURE_PACK:
	case TEMPERATURE_FILE:
		return PROFILE_TEMPERATURE_HOST;
	default:
		return PROFILE_TEMPERATURE_DIE;
	}
}

/* A gauge that firmware starts has the temperature source that firmware chose. */
static void check_temperature(const struct battery_config *config, struct diagnostics *diagnostics)
{
	const struct vendor_profile *profile = config->ffg1040.profile;
	enum profile_key key = temperature_key(config);
	bool thermistor = key == PROFILE_TEMPERATURE_THERMISTOR;

	if (!profile_field(profile, PROFILE_START).mask || key == PROFILE_TEMPERATURE_DIE)
		return;
	if (!profile->fields[key].mask)
		config_reject(
			diagnostics, config, "temperature",
			"the vendor profile cannot select this source; add %s to [config] in %s",
			thermistor ? "temperature_thermistor" : "temperature_host",
			config->ffg1040.profile_path);
	if (thermistor &&
	    !(profile->has_word[FG_THERM_TEMPCO] && profile->has_word[FG_THERM_TEMPCO + 1]))
		config_reject(diagnostics, config, "temperature",
			      "the thermistor's coefficient is missing; add 0x46 and 0x47 to "
			      "[words] in %s",
			      config->ffg1040.profile_path);
}

void ffg1040_check(const struct battery_config *config, struct diagnostics *diagnostics)
{
	const struct vendor_profile *profile = config->ffg1040.profile;
	enum pack_link link = config->pack.link;
	const char *section = NULL;

	if (link == PACK_AUTONOMOUS && !profile_field(profile, PROFILE_POLLING).mask)
		section = "[relay] and [autonomous]";
	if (link == PACK_RELAY && !profile_field(profile, PROFILE_RELAY_DONE).mask)
		section = "[relay]";
	if (section)
		config_reject(diagnostics, config, "pack_monitor",
			      "the FFG1040's relay is not publicly documented; give a "
			      "vendor_profile with %s, as gaugerd-profile(5) describes",
			      section);

	if (config->design_capacity_uah / MILLI > MOST_MILLI)
		config_reject(diagnostics, config, "design_capacity",
			      "the FFG1040 counts in 16 bits; give at most %d mAh", MOST_MILLI);
	check_temperature(config, diagnostics);
}

/* The thresholds are unsigned, so one below 0 °C is left to the daemon. */
static bool in_chip(const struct battery_config *config, int32_t threshold_dc)
{
	return threshold_dc >= 0 && config->temperature != TEMPERATURE_NONE;
}

static int32_t configured_word(const struct chip *chip, uint8_t reg)
{
	const struct battery_config *config = chip->config;
	const struct alarm_config *alarms = &config->alarms;
	int32_t low_uv =
		alarms->voltage_low_uv == UNSET ? config->empty_voltage_uv : alarms->voltage_low_uv;

	switch (reg) {
	case FG_LOW_VOLTAGE_SET:
		return low_uv / MILLI;
	case FG_LOW_VOLTAGE_CLEAR:
		return low_uv / MILLI + LOW_VOLTAGE_HYSTERESIS_MV;
	case FG_HIGH_SOC_THRESH:
		return alarms->charge_high_ppm == UNSET
			       ? SPARE_HIGH_SOC
			       : (alarms->charge_high_ppm + PERCENT - 1) / PERCENT;
	case FG_BATTERY_TEMP_MAX:
		return in_chip(config, alarms->temperature_high_dc) ? alarms->temperature_high_dc
								    : SPARE_TEMP_MAX;
	case FG_BATTERY_TEMP_MIN:
		return in_chip(config, alarms->temperature_low_dc) ? alarms->temperature_low_dc
								   : SPARE_TEMP_MIN;
	case FG_LOW_SOC_THRESH:
		return chip->host.policy->low_ppm / PERCENT;
	case FG_QCAPACITY_DESIGN:
		return config->design_capacity_uah / MILLI;
	case FG_ICHG_COMPLETE:
		return config->termination_current_ua / MILLI;
	default:
		return UNSET;
	}
}

static void overlay(struct bits *setting, struct bits pattern)
{
	if (pattern.reg != setting->reg)
		return;
	setting->mask |= pattern.mask;
	setting->value = bits_apply(pattern, setting->value);
}

/* The bits of one register that have a wanted value, which may be none. */
static struct bits setting_of(const struct chip *chip, uint8_t reg)
{
	const struct vendor_profile *profile = chip->config->ffg1040.profile;
	int32_t word = profile->has_word[reg] ? profile->words[reg] : configured_word(chip, reg);
	struct bits setting = { .reg = reg };

	if (word != UNSET)
		setting = (struct bits){ reg, UINT16_MAX, word };

	overlay(&setting, profile->fields[temperature_key(chip->config)]);
	overlay(&setting, profile->fields[PROFILE_ALARMS_ON_USOC]);
	overlay(&setting, bits_flag(profile->fields[PROFILE_INACTIVITY_TIMER], false));
	if (chip->config->pack.link == PACK_AUTONOMOUS)
		for (int key = PROFILE_POLL_SLOW_INTERVAL; key <= PROFILE_POLL_TEMPERATURE_LIMIT;
		     key++)
			overlay(&setting, profile->fields[key]);
	return setting;
}

int ffg1040_settings_differ(struct chip *chip)
{
	const struct ffg1040 *state = chip->state;
	struct bits captive = ffg1040_field(chip, PROFILE_CAPTIVE_RESTORE);

	for (unsigned reg = 0; reg < I2C_MSTR_FIRST; reg++) {
		struct bits setting = setting_of(chip, reg);
		struct confirmed held = { setting.value, true };

		if (!setting.mask)
			continue;
		TRY(confirm_near(&chip->registers, &state->part_id, reg, 0, &held));

		/* That flag told how the last start went about it, and is no setting. */
		uint16_t ignored = reg == captive.reg ? captive.mask : 0;
		if ((held.value ^ setting.value) & setting.mask & ~ignored)
			return 1;
	}
	return 0;
}

int ffg1040_configure(struct chip *chip, bool captive)
{
	for (unsigned reg = 0; reg < I2C_MSTR_FIRST; reg++) {
		struct bits setting = setting_of(chip, reg);
		uint16_t held = 0;

		overlay(&setting, bits_flag(ffg1040_field(chip, PROFILE_CAPTIVE_RESTORE), captive));
		if (!setting.mask)
			continue;
		if (setting.mask != UINT16_MAX)
			TRY(ffg1040_read(chip, reg, &held));
		TRY(ffg1040_write(chip, reg, bits_apply(setting, held)));
	}
	return 0;
}

/* Those of a gauge that firmware configures are firmware's, and are all let through. */
static uint16_t unwanted_alarms(const struct chip *chip)
{
	const struct battery_config *config = chip->config;
	const struct alarm_config *alarms = &config->alarms;
	uint16_t masks = 0;

	if (!ffg1040_has(chip, PROFILE_START))
		return 0;
	if (alarms->charge_high_ppm == UNSET)
		masks |= BIT(INT_HIGH_SOC);
	if (!in_chip(config, alarms->temperature_low_dc))
		masks |= BIT(INT_UNDER_TEMPERATURE);
	if (!in_chip(config, alarms->temperature_high_dc) && config->pack.link != PACK_AUTONOMOUS)
		masks |= BIT(INT_OVER_TEMPERATURE);
	return masks;
}

uint16_t ffg1040_masks(const struct chip *chip)
{
	uint16_t masks = BIT(INT_HEARTBEAT) | BIT(INT_RELAY_DONE) | unwanted_alarms(chip);

	if (chip->config->pack.link == PACK_RELAY)
		masks |= BIT(INT_PACK_ERROR);

	/* Whether a masked interrupt still shows in the register is not published. */
	for (int key = PROFILE_RELAY_DONE; key <= PROFILE_RELAY_OK; key++)
		if (ffg1040_field(chip, key).reg == SOC_INTERRUPTS)
			masks &= ~ffg1040_field(chip, key).mask;
	return masks;
}
