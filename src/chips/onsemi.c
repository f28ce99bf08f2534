#include "chips/onsemi.h"

#include "base/text.h"

#define DIRECTION_AUTO 0
#define DEFAULT_APT 0x001E
#define DEFAULT_TEMPERATURE_DC (25 * DEGREE)
#define THERMISTOR_CELL BIT(0)
#define THERMISTOR_AMBIENT BIT(1)
#define PROFILE_DELAY_MS 100		/* the LC709203F is deaf for up to 90 ms */
#define FIRST_MEASUREMENT (65 * SECOND) /* the chips measure at least once a minute */

static uint16_t thermistors_wanted(const struct battery_config *config)
{
	return (config->temperature == TEMPERATURE_THERMISTOR ? THERMISTOR_CELL : 0) |
	       (config->onsemi.ambient_thermistor_b != UNSET ? THERMISTOR_AMBIENT : 0);
}

struct cell_curve onsemi_describe_curve(const struct battery_config *config)
{
	return (struct cell_curve){
		.name = "profile",
		.charge_voltage_uv = onsemi_profile_voltage_uv(config),
		.is_chosen = config->onsemi.cell != CELL_AUTO || config->onsemi.profile != UNSET,
		.remedy_below =
			"set cell to the cell's type to confirm that the charger stops early",
		.remedy_above = "check cell and profile; onsemi's profiles go up to 4.4 V",
	};
}

int onsemi_identify(struct chip *chip, const struct onsemi_model *model)
{
	struct onsemi *state = chip->state;
	uint16_t mode, profile, thermistors;

	state->model = model;
	TRY(chip_read(chip, REG_PROFILE_CODE, &state->code));

	const struct onsemi_part *part = onsemi_part(state->code);
	if (part && part->chip != chip->config->chip)
		return chip_fault(chip, "the chip is an %s; set chip = %s", part->name,
				  chip_type_name(part->chip));

	/* A smart battery has this address and this CRC, but other things in these registers. */
	TRY(chip_read(chip, REG_POWER_MODE, &mode));
	if (part && mode == POWER_TEST)
		return chip_fault(chip,
				  "the %s was left in test mode, perhaps by an interrupted "
				  "gaugerctl provision; disconnect the battery to reset it",
				  part->name);
	TRY(chip_read(chip, REG_PROFILE, &profile));
	TRY(chip_read(chip, REG_THERMISTORS, &thermistors));
	if ((mode != POWER_OPERATE && mode != POWER_SLEEP) || profile > model->last_profile ||
	    thermistors & ~model->thermistor_bits)
		return chip_fault(
			chip,
			"the device at 0x%02X is not an %s (register 0x1A reads 0x%04X and "
			"0x15 reads 0x%04X), perhaps a smart battery; check bus and address",
			chip->device.address, chip_type_name(chip->config->chip), state->code,
			mode);

	state->was_operating = mode == POWER_OPERATE;
	if (!state->was_operating || thermistors != thermistors_wanted(chip->config))
		state->measured_by = chip->host.now + FIRST_MEASUREMENT;
	return 0;
}

int onsemi_choose_tuning(struct chip *chip)
{
	struct onsemi *state = chip->state;
	const struct onsemi_part *part = onsemi_part(state->code);

	if (onsemi_tune(chip->config, part, &state->tuning) == 0)
		return 0;
	if (!part)
		return chip_fault(
			chip,
			"no matching profile: onsemi has not published the profiles of code "
			"0x%04X (register 0x1A); ask the part's supplier, and set profile",
			state->code);

	return chip_fault(
		chip,
		"no matching profile: the battery is %s, but an %s (code 0x%04X) knows only "
		"%s and %s; fit the right part, or set one of those if it suits the cell",
		text_after(onsemi_cell_setting(onsemi_cell_type(chip->config)), "cell = "),
		part->name, part->code, onsemi_cell_setting(part->profiles[0]),
		onsemi_cell_setting(part->profiles[1]));
}

int onsemi_tune_chip(struct chip *chip)
{
	struct onsemi *state = chip->state;
	bool written = chip->stage > 0;
	uint16_t profile;

	TRY(chip_ensure(chip, REG_APA, state->tuning.apa));
	TRY(chip_read(chip, REG_PROFILE, &profile));
	if (profile == state->tuning.profile)
		return 0;

	if (written) {
		chip->stage = 0;
		return chip_verify(chip, REG_PROFILE, state->tuning.profile);
	}

	state->must_reseed |= state->model->seeds_from_power_on && state->was_operating;
	chip->was_reseeded |= !state->model->seeds_from_power_on;
	TRY(chip_write(chip, REG_PROFILE, state->tuning.profile));
	return chip_wait(chip, 1, PROFILE_DELAY_MS);
}

int onsemi_configure(struct chip *chip, register_action *action)
{
	const struct battery_config *config = chip->config;
	const struct onsemi *state = chip->state;

	/* Mending these two here would hide a reset since they were set. */
	TRY(chip_verify(chip, REG_APA, state->tuning.apa));
	TRY(chip_verify(chip, REG_PROFILE, state->tuning.profile));
	TRY(action(chip, REG_DIRECTION, DIRECTION_AUTO));
	TRY(action(chip, REG_APT, config->onsemi.apt == UNSET ? DEFAULT_APT : config->onsemi.apt));
	if (config->temperature == TEMPERATURE_THERMISTOR)
		TRY(action(chip, REG_THERMISTOR_B, config->thermistor_b));
	TRY(action(chip, REG_THERMISTORS, thermistors_wanted(config)));

	/* A thermistor that was never there may have left any value, and the gauge would use it. */
	if (config->temperature == TEMPERATURE_NONE)
		TRY(action(chip, REG_TEMPERATURE, ZERO_CELSIUS + DEFAULT_TEMPERATURE_DC));
	return action(chip, REG_POWER_MODE, POWER_OPERATE);
}

int onsemi_started(struct chip *chip)
{
	struct onsemi *state = chip->state;
	const struct onsemi_part *part = onsemi_part(state->code);
	uint16_t version;

	if (state->must_reseed || (chip->other_pack && !state->reset_seen)) {
		TRY(chip_write(chip, REG_INITIAL_RSOC, RSOC_KEY));
		state->must_reseed = chip->other_pack = false;
		chip->was_reseeded = true;
		return chip_wait(chip, 0, RSOC_DELAY_MS);
	}

	TRY(chip_read(chip, REG_VERSION, &version));
	details_set_text(&chip->details, "Part", "%s", part ? part->name : "unlisted");
	details_set(&chip->details, "Version", DETAIL_INTEGER, version);
	details_set(&chip->details, "ProfileCode", DETAIL_INTEGER, state->code);
	details_set(&chip->details, "Profile", DETAIL_INTEGER, state->tuning.profile);
	details_set(&chip->details, "Apa", DETAIL_INTEGER, state->tuning.apa);

	chip->was_reset |= state->reset_seen;
	chip->was_stopped |= !state->was_operating;
	state->reset_seen = false;
	state->fed_dc = UNSET;
	return 0;
}

static int feed_temperature(struct chip *chip)
{
	struct onsemi *state = chip->state;

	if (chip->host.temperature_dc == UNSET)
		return 0;

	int32_t temperature_dc = CLAMP(chip->host.temperature_dc, state->model->coldest_dc,
				       state->model->hottest_dc);
	if (state->fed_dc != UNSET && abs(temperature_dc - state->fed_dc) < DEGREE)
		return 0;

	TRY(chip_ensure(chip, REG_TEMPERATURE, ZERO_CELSIUS + temperature_dc));
	state->fed_dc = temperature_dc;
	return 0;
}

int32_t onsemi_thermistor_dc(const struct chip *chip, uint16_t word)
{
	const struct onsemi *state = chip->state;
	int32_t temperature_dc = word - ZERO_CELSIUS;

	if (temperature_dc == DEFAULT_TEMPERATURE_DC && chip->host.now < state->measured_by)
		return UNSET;

	/* A missing or broken thermistor drives the reading to the cold end of the scale. */
	return temperature_dc > state->model->coldest_dc ? temperature_dc : UNSET;
}

int onsemi_read_cell(struct chip *chip)
{
	uint16_t value;

	TRY(chip_read(chip, REG_VOLTAGE, &value));
	reading_set(&chip->reading, FIELD_VOLTAGE, value * MILLI);

	if (chip->config->temperature != TEMPERATURE_THERMISTOR)
		return feed_temperature(chip);

	TRY(chip_read(chip, REG_TEMPERATURE, &value));

	int32_t temperature_dc = onsemi_thermistor_dc(chip, value);
	if (temperature_dc != UNSET)
		reading_set(&chip->reading, FIELD_TEMPERATURE, temperature_dc);
	return 0;
}

int onsemi_expect(struct chip *chip, uint8_t reg, uint16_t value)
{
	uint16_t held;

	TRY(chip_read(chip, reg, &held));
	return held == value ? 0 : CHIP_START_AGAIN;
}

int onsemi_reseed(struct chip *chip, uint8_t reg, uint16_t key)
{
	if (chip->stage > 0)
		return 0;

	TRY(chip_write(chip, reg, key));
	chip->was_reseeded |= reg == REG_INITIAL_RSOC;
	return chip_wait(chip, 1, RSOC_DELAY_MS);
}
