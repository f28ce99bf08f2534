#include "chips/gg25l-cell.h"
#include "chips/gg25l.h"

#define MODE_SETTINGS (MODE_MIXED | MODE_VOLTAGE)
#define CURRENT_REFRESH (4500 * MILLISECOND) /* every 4 s, after a conversion of 0.5 s */

/* What may change only while GG_RUN is 0, in the order that ST writes it. */
static const struct parameter {
	uint8_t first, size;
} parameters[] = {
	{ REG_OCVTAB, OCV_POINTS }, { REG_ALARM_SOC, 1 }, { REG_ALARM_VOLTAGE, 1 },
	{ REG_CURRENT_THRES, 1 },   { REG_CC_CNF, 2 },	  { REG_VM_CNF, 2 },
};

void gg25l_choose_setup(struct chip *chip)
{
	const struct battery_config *config = chip->config;
	struct gg25l *state = chip->state;
	struct gg25l_image *wanted = &state->wanted;

	/* Acknowledge moves these, so until it has, those of an earlier run may well be right. */
	if (!state->has_alarms) {
		gg25l_put(wanted, REG_ALARM_SOC, gg25l_held(chip, REG_ALARM_SOC));
		gg25l_put(wanted, REG_ALARM_VOLTAGE, gg25l_held(chip, REG_ALARM_VOLTAGE));
	}
	if (!state->has_parameters) {
		bool scaled =
			state->origin == ORIGIN_RUNNING &&
			gg25l_ram_parse(state->held.bytes + REG_RAM).vm_cnf == gg25l_vm_cnf(config);

		gg25l_put(wanted, REG_VM_CNF,
			  scaled ? gg25l_held(chip, REG_VM_CNF) : gg25l_vm_cnf(config));
		state->has_parameters = true;
	}

	bool has_resistor = config->gg25l.sense_resistor_uohm != UNSET;

	gg25l_put(wanted, REG_MODE,
		  config->gg25l.mode == GG25L_MODE_VOLTAGE ? MODE_VOLTAGE : MODE_MIXED);
	gg25l_put(wanted, REG_CC_CNF,
		  has_resistor ? gg25l_cc_cnf(config) : gg25l_held(chip, REG_CC_CNF));
	gg25l_put(wanted, REG_CURRENT_THRES,
		  has_resistor ? gg25l_current_thres(config) : gg25l_held(chip, REG_CURRENT_THRES));
	for (unsigned point = 0; point < OCV_POINTS; point++)
		gg25l_put(wanted, REG_OCVTAB + point, gg25l_ocv_offset(config, point));
}

/* The first of the parameter's registers that is not as wanted, or -ENOENT. */
static int difference_in(const struct gg25l *state, const struct parameter *parameter)
{
	for (unsigned reg = parameter->first; reg < parameter->first + parameter->size;
	     reg += gg25l_width(reg))
		if (gg25l_get(&state->held, reg) != gg25l_get(&state->wanted, reg))
			return reg;
	return -ENOENT;
}

static int wrong_parameter(const struct gg25l *state)
{
	FOREACH (parameter, parameters) {
		int reg = difference_in(state, parameter);

		if (reg >= 0)
			return reg;
	}
	return -ENOENT;
}

static int wrong_register(const struct gg25l *state)
{
	int reg = wrong_parameter(state);
	bool right_mode =
		(state->held.bytes[REG_MODE] & MODE_SETTINGS) == state->wanted.bytes[REG_MODE];

	return reg >= 0 || right_mode ? reg : REG_MODE;
}

int gg25l_write_was_lost(struct chip *chip, uint8_t reg, uint16_t written)
{
	char name[REGISTER_NAME_SIZE];

	gg25l_name(reg, name);
	return chip_lost_write(chip, reg, name, gg25l_width(reg), gg25l_held(chip, reg), written);
}

static int stop(struct chip *chip)
{
	const struct gg25l *state = chip->state;
	uint16_t stopped = state->wanted.bytes[REG_MODE] & ~MODE_GG_RUN, mode;

	TRY(chip_write(chip, REG_MODE, stopped));
	TRY(chip_read(chip, REG_MODE, &mode));
	if (mode & MODE_GG_RUN)
		return chip_lost_write(chip, REG_MODE, "REG_MODE", 1, mode, stopped);
	return 0;
}

int gg25l_write_parameters(struct chip *chip)
{
	struct gg25l *state = chip->state;
	bool new_curve = difference_in(state, &parameters[0]) >= 0;

	TRY(stop(chip));
	FOREACH (parameter, parameters)
		if (difference_in(state, parameter) >= 0)
			TRY(gg25l_bus_send(chip, &state->wanted, parameter->first,
					   parameter->size));
	if (!new_curve)
		return 0;

	/* The gauge must not be started on a damaged curve, even for a moment. */
	TRY(gg25l_fetch(chip, MAP_END));

	int reg = difference_in(state, &parameters[0]);
	return reg < 0 ? 0 : gg25l_write_was_lost(chip, reg, gg25l_get(&state->wanted, reg));
}

int gg25l_verify(struct chip *chip)
{
	struct gg25l *state = chip->state;

	TRY(gg25l_fetch(chip, MAP_END));
	if (gg25l_is_flagged(chip))
		return CHIP_START_AGAIN;

	int reg = wrong_register(state);
	return reg < 0 ? 0 : gg25l_write_was_lost(chip, reg, gg25l_get(&state->wanted, reg));
}

int gg25l_apply(struct chip *chip)
{
	struct gg25l *state = chip->state;
	uint8_t mode = state->wanted.bytes[REG_MODE];
	bool was_mixed = !(gg25l_held(chip, REG_MODE) & MODE_VMODE);

	if (wrong_register(state) < 0)
		return 0;

	if (wrong_parameter(state) >= 0) {
		/* As ST does after a stop: go back to the method that was in use. */
		if (was_mixed && !(mode & MODE_VMODE))
			mode |= gg25l_held(chip, REG_CTRL) & CTRL_GG_VM ? MODE_FORCE_VM
									: MODE_FORCE_CC;
		TRY(gg25l_write_parameters(chip));
	}
	if (!was_mixed)
		state->current_valid_at = chip->host.now + CURRENT_REFRESH;

	TRY(chip_write(chip, REG_MODE, mode));
	return gg25l_verify(chip);
}

int gg25l_refresh(struct chip *chip)
{
	TRY(gg25l_fetch(chip, STATUS_END));
	return gg25l_is_flagged(chip) || wrong_register(chip->state) >= 0 ? CHIP_START_AGAIN : 0;
}

bool gg25l_has_current(const struct chip *chip)
{
	const struct gg25l *state = chip->state;

	return chip->config->gg25l.sense_resistor_uohm != UNSET &&
	       !(gg25l_held(chip, REG_MODE) & MODE_VMODE) &&
	       chip->host.now >= state->current_valid_at;
}
