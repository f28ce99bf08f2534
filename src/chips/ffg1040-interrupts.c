#include "base/log.h"
#include "chips/ffg1040.h"

#define CLEARING_ROUNDS 4

static const uint32_t alarms[INT_COUNT] = {
	[INT_OVER_TEMPERATURE] = BIT(ALARM_TEMPERATURE_HIGH),
	[INT_PACK_ERROR] = BIT(ALARM_PACK_MONITOR),
	[INT_UNDER_VOLTAGE] = BIT(ALARM_VOLTAGE_LOW),
	[INT_HIGH_SOC] = BIT(ALARM_CHARGE_HIGH),
	[INT_UNDER_TEMPERATURE] = BIT(ALARM_TEMPERATURE_LOW),
	[INT_ZERO_SOC] = BIT(ALARM_CHARGE_LOW),
	[INT_LOW_SOC] = BIT(ALARM_CHARGE_LOW),
	[INT_PACK_VOLTAGE] = BIT(ALARM_PACK_VOLTAGE_HIGH),
};

uint32_t ffg1040_alarms(uint16_t pending)
{
	uint32_t raised = 0;

	/* With both, the daemon's own look at the charge tells which came last. */
	if (pending & BIT(INT_LOW_SOC_OVER))
		pending &= ~(BIT(INT_LOW_SOC) | BIT(INT_ZERO_SOC));

	for (int bit = 0; bit < INT_COUNT; bit++)
		if (pending & BIT(bit))
			raised |= alarms[bit];
	return raised;
}

static void note(struct chip *chip, uint16_t pending)
{
	for (int bit = 0; bit < INT_COUNT; bit++) {
		if (!(pending & BIT(bit)))
			continue;
		log_debug("%s: interrupt %s", chip->config->name, ffg1040_interrupt_names[bit]);
		details_set_text(&chip->details, "LastInterrupt", "%s",
				 ffg1040_interrupt_names[bit]);
	}
}

/*
 * Masked interrupts hold no line, so they wait for the next that does. An alarm that arrives
 * meanwhile is left pending: the line stays low, and the poll that this brings will report it.
 */
int ffg1040_acknowledge(struct chip *chip)
{
	struct ffg1040 *state = chip->state;
	uint16_t pending = state->interrupts.value;
	uint32_t reported = chip->reading.alarms;

	for (int round = 0; round < CLEARING_ROUNDS && (pending & ~state->masks); round++) {
		if (pending & INT_STALE)
			return CHIP_START_AGAIN;
		if (round > 0 && (ffg1040_alarms(pending & ~state->masks) & ~reported))
			break;

		note(chip, pending & ~state->masks);
		TRY(chip_write(chip, SOC_INTERRUPT_CLRS, pending));
		state->interrupts.known = false;
		TRY(ffg1040_read_interrupts(chip, &pending));
	}
	return 0;
}

/*
 * The stale bits are masked and not cleared. They are the only sign that the outputs are old, and
 * must still be there for the next gaugerd that attaches.
 */
int ffg1040_report_stale(struct chip *chip, uint16_t pending, const char *remedy)
{
	uint16_t code;

	TRY(chip_write(chip, SOC_INTERRUPT_CLRS, pending & ~INT_STALE));
	TRY(ffg1040_write(chip, SOC_INTERRUPT_MASKS, ffg1040_masks(chip) | (pending & INT_STALE)));
	TRY(ffg1040_read(chip, FG_SW_ERR_CODE, &code));
	details_set(&chip->details, "ErrorCode", DETAIL_INTEGER, code);
	note(chip, pending & INT_STALE);

	return chip_fault(chip, "the FFG1040 %s (error code 0x%04X), so its readings are stale; %s",
			  pending & BIT(INT_LIMIT_CHECK) ? "failed a limit check and has stopped"
			  : pending & BIT(INT_WATCHDOG)	 ? "let its watchdog expire"
							 : "is waiting to be configured",
			  code, remedy);
}
