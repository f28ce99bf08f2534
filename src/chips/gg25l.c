/* ST's GG25L, and the STC3115, which has the same registers. */
#include "chips/gg25l.h"

#include "chips/drivers.h"
#include "chips/gg25l-cell.h"

#define TEMPERATURE_PLAY_DC (3 * DEGREE)
#define ROOM_TEMPERATURE_DC (25 * DEGREE)

static int identify(struct chip *chip)
{
	struct gg25l *state = chip->state;

	return gg25l_bus_identify(chip, &state->bus);
}

/*
 * A write of the charge may arrive damaged. Until it has been read back, the gauge counts as
 * stopped at `soc`, so that if the bus fails first, the next start puts that right.
 */
static void unsettle(struct chip *chip, uint16_t soc)
{
	struct gg25l *state = chip->state;

	if (state->origin != ORIGIN_RUNNING)
		return;
	state->origin = ORIGIN_STANDBY;
	state->standby = gg25l_present(chip);
	state->standby.soc = soc;
}

static int refresh_settled(struct chip *chip)
{
	const struct gg25l *state = chip->state;

	return state->origin == ORIGIN_RUNNING ? gg25l_refresh(chip) : CHIP_START_AGAIN;
}

static uint16_t corrected_soc(const struct chip *chip, enum gg25l_taper *taper)
{
	struct gg25l_moment now = gg25l_present(chip);

	if (!gg25l_has_current(chip))
		return now.soc;
	return gg25l_end_of_charge(taper, chip->config, now.soc, now.voltage_uv, now.current_ua);
}

/* The flags latch, so they may date from another program's thresholds, or from before a charge. */
static uint32_t alarms(const struct chip *chip)
{
	const struct gg25l *state = chip->state;
	uint8_t flags = state->has_alarms ? gg25l_held(chip, REG_CTRL) : 0;
	bool low = gg25l_charge_ppm(gg25l_held(chip, REG_SOC)) <=
		   gg25l_held(chip, REG_ALARM_SOC) * ALARM_SOC_STEP_PPM;

	return (flags & CTRL_ALM_SOC && low ? BIT(ALARM_CHARGE_LOW) : 0) |
	       (flags & CTRL_ALM_VOLT ? BIT(ALARM_VOLTAGE_LOW) : 0) |
	       (state->swap_unreported ? BIT(ALARM_BATTERY_SWAPPED) : 0);
}

static int poll(struct chip *chip)
{
	struct gg25l *state = chip->state;
	struct reading *reading = &chip->reading;

	TRY(refresh_settled(chip));
	TRY(gg25l_watch_counter(chip));

	struct gg25l_moment now = gg25l_present(chip);
	enum gg25l_taper taper = state->taper; /* it moves on only with an accepted reading */
	int32_t charge_ppm = gg25l_charge_ppm(corrected_soc(chip, &taper));

	reading_set(reading, FIELD_CHARGE, charge_ppm);
	reading_set(reading, FIELD_VOLTAGE, now.voltage_uv);
	reading_set(reading, FIELD_TEMPERATURE,
		    gg25l_temperature_dc(gg25l_held(chip, REG_TEMPERATURE)));
	if (gg25l_has_current(chip))
		reading_set(reading, FIELD_CURRENT, now.current_ua);
	reading->alarms = alarms(chip);
	gg25l_set_details(&state->held, &chip->details);
	return 0;
}

static int correct_charge(struct chip *chip)
{
	struct gg25l *state = chip->state;
	uint16_t soc = corrected_soc(chip, &state->taper);
	int excess = gg25l_held(chip, REG_SOC) - soc;

	/* A hold lets the chip run a little ahead, which spares a write at every poll. */
	if (excess < 0 || excess >= SOC_PERCENT / 2)
		unsettle(chip, soc);
	if (state->origin == ORIGIN_RUNNING)
		return 0;

	TRY(gg25l_set_soc(chip, state->standby.soc));
	state->origin = ORIGIN_RUNNING;
	return 0;
}

/* A value that suits a temperature near this one stays, since each change stops the gauge. */
static void compensate_temperature(struct chip *chip)
{
	const struct battery_config *config = chip->config;
	struct gg25l *state = chip->state;
	uint16_t vm_cnf = gg25l_get(&state->wanted, REG_VM_CNF);
	int32_t temperature_dc = reading_get(&chip->reading, FIELD_TEMPERATURE, UNSET);

	if (config->temperature == TEMPERATURE_NONE)
		temperature_dc = ROOM_TEMPERATURE_DC;
	if (temperature_dc != UNSET &&
	    (vm_cnf > gg25l_vm_cnf_at(config, temperature_dc - TEMPERATURE_PLAY_DC) ||
	     vm_cnf < gg25l_vm_cnf_at(config, temperature_dc + TEMPERATURE_PLAY_DC)))
		gg25l_put(&state->wanted, REG_VM_CNF, gg25l_vm_cnf_at(config, temperature_dc));
}

/* The pin may also have been forced low. One that is not in use may lack a pull-up. */
static int release_pin(struct chip *chip)
{
	uint8_t ctrl = gg25l_held(chip, REG_CTRL);
	bool held_low =
		gpio_address_is_set(&chip->config->interrupt.address) && !(ctrl & CTRL_IO0DATA);

	if (gg25l_held(chip, REG_COUNTER) == UINT16_MAX)
		return chip_write(chip, REG_CTRL, CTRL_REWIND);
	if (held_low || ctrl & (CTRL_ALM_SOC | CTRL_ALM_VOLT))
		return chip_write(chip, REG_CTRL, CTRL_ACKNOWLEDGE);
	return 0;
}

static int acknowledge(struct chip *chip)
{
	struct gg25l *state = chip->state;
	const int32_t *thresholds = chip->host.thresholds;

	state->swap_unreported = state->soft_reset_tried = false;
	state->stuck_since = 0;
	TRY(correct_charge(chip));
	gg25l_remember(chip);

	compensate_temperature(chip);
	gg25l_put(&state->wanted, REG_ALARM_SOC, gg25l_alarm_soc(thresholds[ALARM_CHARGE_LOW]));
	gg25l_put(&state->wanted, REG_ALARM_VOLTAGE,
		  gg25l_alarm_voltage(thresholds[ALARM_VOLTAGE_LOW]));
	state->has_alarms = true;
	TRY(gg25l_apply(chip));

	/* Last, for it erases PORDET: a chip just reset must stay stopped, to be noticed. */
	return release_pin(chip);
}

static int save(struct chip *chip)
{
	TRY(refresh_settled(chip));
	return gg25l_store_ram(chip, gg25l_held(chip, REG_SOC), RAM_RUNNING);
}

static int save_power(struct chip *chip, bool saving)
{
	struct gg25l *state = chip->state;

	if (chip->config->gg25l.mode != GG25L_MODE_AUTO)
		return 0;

	/* Only once: after that the chip is expected to differ from what is wanted. */
	if (chip->stage == 0)
		TRY(gg25l_refresh(chip));
	chip->stage = 1;
	gg25l_put(&state->wanted, REG_MODE, saving ? MODE_VOLTAGE : MODE_MIXED);
	return gg25l_apply(chip);
}

static int suspend(struct chip *chip)
{
	return save_power(chip, true);
}

static int resume(struct chip *chip)
{
	return save_power(chip, false);
}

/* The adjustments compare the two methods since the last seed, so they go with it. */
static int reseed(struct chip *chip)
{
	struct gg25l *state = chip->state;

	if (chip->stage > 0)
		return save(chip);

	TRY(gg25l_refresh(chip));
	TRY(gg25l_watch_counter(chip));
	TRY(chip_write(chip, REG_MODE,
		       state->wanted.bytes[REG_MODE] | MODE_CLR_CC_ADJ | MODE_CLR_VM_ADJ));
	unsettle(chip, gg25l_held(chip, REG_SOC));
	TRY(gg25l_seed_from_voltage(chip));
	state->origin = ORIGIN_RUNNING;
	state->taper = TAPER_NONE;
	return chip_wait(chip, 1, SOC_READY_MS);
}

static int recalibrate(struct chip *chip)
{
	if (chip->recalibration != RECALIBRATE_NOW)
		return chip_fault(chip, "a running GG25L keeps no sample from power-on; use now");
	return reseed(chip);
}

static int dump(struct chip *chip, const struct dump_sink *sink)
{
	struct gg25l *state = chip->state;
	struct gg25l_image image;

	TRY(gg25l_bus_read(chip, &state->bus, &image, MAP_END));
	return gg25l_dump_image(&image, sink);
}

const struct driver gg25l_driver = {
	.format = { .width = 1 },
	.charge_step_ppm = PERCENT / SOC_PERCENT + 1,
	.state_size = sizeof(struct gg25l),
	.check = gg25l_check,
	.describe_curve = gg25l_describe_curve,
	.operations = {
		[OPERATION_IDENTIFY] = identify,
		[OPERATION_START] = gg25l_start,
		[OPERATION_READ] = poll,
		[OPERATION_ACKNOWLEDGE] = acknowledge,
		[OPERATION_SAVE] = save,
		[OPERATION_SUSPEND] = suspend,
		[OPERATION_RESUME] = resume,
		[OPERATION_RECALIBRATE] = recalibrate,
		[OPERATION_FORGET] = reseed,
	},
	.dump = dump,
};
