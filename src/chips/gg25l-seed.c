#include <string.h>

#include "chips/gg25l-cell.h"
#include "chips/gg25l.h"

#define AGREEMENT_UV (30 * MILLI)
#define VOLTAGE_NOISE_UV (10 * MILLI)
#define SOC_NOISE (SOC_PERCENT / 10)
#define SOC_TOLERANCE (SOC_PERCENT / 2)
#define OCV_TOLERANCE_UV (2 * MILLI)
#define LOWEST_SUPPLY_UV (2 * UNIT)

/* chip->learned.words: register values from one moment. */
enum {
	WORD_SOC,
	WORD_VOLTAGE,
	WORD_CURRENT,
	MOMENT_WORDS,
};

static struct gg25l_moment moment_of(const struct chip *chip, const uint16_t words[MOMENT_WORDS])
{
	int32_t resistor_uohm = chip->config->gg25l.sense_resistor_uohm;

	return (struct gg25l_moment){
		.soc = words[WORD_SOC],
		.voltage_uv = gg25l_voltage_uv(words[WORD_VOLTAGE]),
		.current_ua = resistor_uohm == UNSET
				      ? 0
				      : gg25l_current_ua(words[WORD_CURRENT], resistor_uohm),
	};
}

static void present_words(const struct chip *chip, uint16_t words[MOMENT_WORDS])
{
	words[WORD_SOC] = gg25l_held(chip, REG_SOC);
	words[WORD_VOLTAGE] = gg25l_held(chip, REG_VOLTAGE);
	words[WORD_CURRENT] = gg25l_has_current(chip) ? gg25l_held(chip, REG_CURRENT) : 0;
}

struct gg25l_moment gg25l_present(const struct chip *chip)
{
	uint16_t words[MOMENT_WORDS];

	present_words(chip, words);
	return moment_of(chip, words);
}

static struct gg25l_moment learned_moment(const struct chip *chip)
{
	if (chip->learned.count < MOMENT_WORDS)
		return (struct gg25l_moment){ 0 };
	return moment_of(chip, chip->learned.words);
}

struct gg25l_moment gg25l_ram_moment(const struct chip *chip)
{
	const struct gg25l *state = chip->state;
	uint16_t soc = gg25l_ram_parse(state->held.bytes + REG_RAM).soc;

	return (struct gg25l_moment){
		.soc = soc,
		.voltage_uv = soc ? gg25l_resting_uv(chip->config, gg25l_charge_ppm(soc)) : 0,
	};
}

void gg25l_remember(struct chip *chip)
{
	struct gg25l_moment then = learned_moment(chip), now = gg25l_present(chip);

	if (abs(now.soc - then.soc) < SOC_NOISE &&
	    abs(now.voltage_uv - then.voltage_uv) < VOLTAGE_NOISE_UV)
		return;

	present_words(chip, chip->learned.words);
	chip->learned.count = MOMENT_WORDS;
}

int gg25l_store_ram(struct chip *chip, uint16_t soc, enum ram_state ram_state)
{
	struct gg25l *state = chip->state;
	struct gg25l_image image = state->held;
	const struct gg25l_ram ram = {
		.soc = soc,
		.cc_cnf = gg25l_get(&state->wanted, REG_CC_CNF),
		.vm_cnf = gg25l_vm_cnf(chip->config),
		.percent = divide_rounded(gg25l_charge_ppm(soc), PERCENT),
		.state = ram_state,
	};

	gg25l_ram_format(&ram, image.bytes + REG_RAM);
	if (memcmp(&image, &state->held, sizeof(image)) == 0)
		return 0;

	TRY(gg25l_bus_send(chip, &image, REG_RAM, RAM_SIZE));
	TRY(gg25l_fetch(chip, MAP_END));
	for (unsigned reg = REG_RAM; reg < REG_RAM + RAM_SIZE; reg++)
		if (state->held.bytes[reg] != image.bytes[reg])
			return gg25l_write_was_lost(chip, reg, image.bytes[reg]);
	return 0;
}

int gg25l_set_soc(struct chip *chip, uint16_t soc)
{
	TRY(gg25l_bus_write(chip, REG_SOC, soc));
	TRY(gg25l_refresh(chip));
	if (abs(gg25l_held(chip, REG_SOC) - soc) > SOC_TOLERANCE)
		return gg25l_write_was_lost(chip, REG_SOC, soc);
	return 0;
}

int gg25l_set_ocv(struct chip *chip, int32_t ocv_uv)
{
	uint16_t ocv = divide_rounded(ocv_uv, OCV_STEP_UV);

	/* ST does not say what the register reads back beyond the curve. */
	if (ocv_uv >= gg25l_resting_uv(chip->config, FULL_PPM))
		return gg25l_set_soc(chip, SOC_FULL);

	TRY(gg25l_bus_write(chip, REG_OCV, ocv));
	TRY(gg25l_refresh(chip));
	if (abs(gg25l_ocv_uv(gg25l_held(chip, REG_OCV)) - ocv_uv) > OCV_TOLERANCE_UV)
		return gg25l_write_was_lost(chip, REG_OCV, ocv);
	return 0;
}

bool gg25l_ocv_is_too_low(const struct chip *chip, int32_t ocv_uv)
{
	/* A whole step above the foot, so that no rounding brings it back down. */
	return ocv_uv < gg25l_resting_uv(chip->config, 0) + OCV_STEP_UV;
}

static int check_voltage(struct chip *chip)
{
	int32_t voltage_uv = gg25l_present(chip).voltage_uv;

	if (voltage_uv >= LOWEST_SUPPLY_UV)
		return 0;
	return chip_fault(chip,
			  "the chip measures %d mV, which no cell that powers it can have; check "
			  "that its VIN pin reaches the cell",
			  voltage_uv / MILLI);
}

int gg25l_seed_from_voltage(struct chip *chip)
{
	struct gg25l_moment now = gg25l_present(chip);
	int32_t ocv_uv = now.voltage_uv - gg25l_polarisation_uv(chip->config, now.current_ua);

	TRY(check_voltage(chip));
	details_set_text(&chip->details, "ChargeFrom", "voltage");
	chip->was_reseeded |= !gg25l_has_current(chip);
	if (gg25l_ocv_is_too_low(chip, ocv_uv))
		return gg25l_set_soc(chip, 0);
	return gg25l_set_ocv(chip, ocv_uv);
}

/* Whether the voltage is still that of `then`, allowing for a resistance known only roughly. */
static bool agrees(const struct chip *chip, const struct gg25l_moment *then, int32_t slack_uv)
{
	struct gg25l_moment now = gg25l_present(chip);
	int32_t shift_uv = gg25l_polarisation_uv(chip->config, now.current_ua - then->current_ua);

	return then->voltage_uv > 0 && abs(now.voltage_uv - then->voltage_uv - shift_uv) <=
					       AGREEMENT_UV + abs(shift_uv) / 2 + slack_uv;
}

/* The sample dates from the battery's insertion, which may be long ago. */
static bool power_up_sample_holds(const struct chip *chip)
{
	const struct gg25l *state = chip->state;
	const struct gg25l_moment sample = { .voltage_uv = state->power_up_uv };

	/* A current that is not measured may be anything up to C/2. */
	int32_t unseen_ua = gg25l_has_current(chip) ? 0 : chip->config->design_capacity_uah / 2;

	return !chip->other_pack && !gg25l_ocv_is_too_low(chip, sample.voltage_uv) &&
	       agrees(chip, &sample, gg25l_polarisation_uv(chip->config, unseen_ua));
}

int gg25l_seed(struct chip *chip)
{
	const struct gg25l *state = chip->state;
	const struct {
		const char *name;
		struct gg25l_moment moment;
	} sources[] = {
		{ "standby", state->standby },
		{ "saved", learned_moment(chip) },
		{ "ram", gg25l_ram_moment(chip) },
	};

	TRY(check_voltage(chip));
	FOREACH (source, sources) {
		if (!agrees(chip, &source->moment, 0))
			continue;

		details_set_text(&chip->details, "ChargeFrom", "%s", source->name);
		if (state->origin == ORIGIN_STANDBY &&
		    abs(gg25l_held(chip, REG_SOC) - source->moment.soc) <= SOC_TOLERANCE)
			return 0;
		return gg25l_set_soc(chip, MIN(source->moment.soc, SOC_FULL));
	}

	if (!power_up_sample_holds(chip))
		return gg25l_seed_from_voltage(chip);
	details_set_text(&chip->details, "ChargeFrom", "power-up");
	return 0;
}
