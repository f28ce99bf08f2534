#include "chips/gg25l-registers.h"

#include "base/text.h"
#include "base/units.h"

#define PAIRS                                                                                   \
	(BIT(REG_SOC) | BIT(REG_COUNTER) | BIT(REG_CURRENT) | BIT(REG_VOLTAGE) | BIT(REG_OCV) | \
	 BIT(REG_CC_CNF) | BIT(REG_VM_CNF) | BIT(ACC_CC_ADJ) | BIT(ACC_VM_ADJ))

/* A register holds a number of `bits` bits, negative for a signed one, in steps of `step` units. */
static const struct layout {
	const char *name;
	int bits;
	double step;
	const char *unit;
} layouts[REG_RAM] = {
	[REG_MODE] = { .name = "REG_MODE" },
	[REG_CTRL] = { .name = "REG_CTRL" },
	[REG_SOC] = { "REG_SOC", 16, 1.0 / SOC_PERCENT, " %" },
	[REG_COUNTER] = { "REG_COUNTER", 16, 1, " conversions" },
	[REG_CURRENT] = { "REG_CURRENT", -14, CURRENT_STEP_NV / 1e6, " mV across the resistor" },
	[REG_VOLTAGE] = { "REG_VOLTAGE", -12, VOLTAGE_STEP_UV / 1e3, " mV" },
	[REG_TEMPERATURE] = { "REG_TEMPERATURE", -8, 1, " degC" },
	[REG_CC_ADJ_HIGH] = { "REG_CC_ADJ_HIGH", -8, 0.5, " %" },
	[REG_VM_ADJ_HIGH] = { "REG_VM_ADJ_HIGH", -8, 0.5, " %" },
	[REG_OCV] = { "REG_OCV", -14, OCV_STEP_UV / 1e3, " mV" },
	[REG_CC_CNF] = { "REG_CC_CNF", 16, 1, "" },
	[REG_VM_CNF] = { "REG_VM_CNF", 12, 1, "" },
	[REG_ALARM_SOC] = { "REG_ALARM_SOC", 8, 0.5, " %" },
	[REG_ALARM_VOLTAGE] = { "REG_ALARM_VOLTAGE", 8, ALARM_VOLTAGE_STEP_UV / 1e3, " mV" },
	[REG_CURRENT_THRES] = { "REG_CURRENT_THRES", 8, CURRENT_THRES_STEP_NV / 1e6,
				" mV across the resistor" },
	[REG_RELAX_COUNT] = { "REG_RELAX_COUNT", 8, 1, "" },
	[REG_RELAX_MAX] = { "REG_RELAX_MAX", 8, 1, "" },
	[REG_ID] = { .name = "REG_ID" },
	[REG_CC_ADJ_LOW] = { "REG_CC_ADJ_LOW", 8, 1.0 / SOC_PERCENT, " % more" },
	[REG_VM_ADJ_LOW] = { "REG_VM_ADJ_LOW", 8, 1.0 / SOC_PERCENT, " % more" },
	[ACC_CC_ADJ] = { "ACC_CC_ADJ", -16, 1.0 / SOC_PERCENT, " %" },
	[ACC_VM_ADJ] = { "ACC_VM_ADJ", -16, 1.0 / SOC_PERCENT, " %" },
};

unsigned gg25l_width(uint8_t reg)
{
	return reg < STATUS_END && BIT(reg) & PAIRS ? 2 : 1;
}

uint16_t gg25l_get(const struct gg25l_image *image, uint8_t reg)
{
	return image->bytes[reg] | (gg25l_width(reg) == 2 ? image->bytes[reg + 1] << 8 : 0);
}

void gg25l_put(struct gg25l_image *image, uint8_t reg, uint16_t value)
{
	for (unsigned i = 0; i < gg25l_width(reg); i++)
		image->bytes[reg + i] = value >> (8 * i);
}

static int32_t number_in(uint8_t reg, uint16_t value)
{
	int bits = layouts[reg].bits;
	int32_t range = 1 << (bits < 0 ? -bits : bits);
	int32_t number = value % range;

	return bits < 0 && number >= range / 2 ? number - range : number;
}

int32_t gg25l_charge_ppm(uint16_t soc)
{
	return MIN(soc, SOC_FULL) * PERCENT / SOC_PERCENT;
}

int32_t gg25l_voltage_uv(uint16_t voltage)
{
	return number_in(REG_VOLTAGE, voltage) * VOLTAGE_STEP_UV;
}

int32_t gg25l_ocv_uv(uint16_t ocv)
{
	return number_in(REG_OCV, ocv) * OCV_STEP_UV;
}

int32_t gg25l_current_ua(uint16_t current, int32_t sense_resistor_uohm)
{
	return divide_rounded((int64_t)number_in(REG_CURRENT, current) * CURRENT_STEP_NV * MILLI,
			      sense_resistor_uohm);
}

int32_t gg25l_temperature_dc(uint16_t temperature)
{
	return number_in(REG_TEMPERATURE, temperature) * DEGREE;
}

void gg25l_name(uint8_t reg, char name[static REGISTER_NAME_SIZE])
{
	if (reg >= REG_OCVTAB)
		text_set(name, REGISTER_NAME_SIZE, "REG_OCVTAB%d", reg - REG_OCVTAB);
	else if (reg >= REG_RAM)
		text_set(name, REGISTER_NAME_SIZE, "REG_RAM%d", reg - REG_RAM);
	else if (layouts[reg].name)
		text_set(name, REGISTER_NAME_SIZE, "%s", layouts[reg].name);
	else
		text_set(name, REGISTER_NAME_SIZE, "%s_HIGH", layouts[reg - 1].name);
}

static void describe(uint8_t reg, uint16_t value, char meaning[static MEANING_SIZE])
{
	static const char *const bit_names[][16] = {
		[REG_MODE] = { "VMODE", "CLR_VM_ADJ", "CLR_CC_ADJ", "ALM_ENA", "GG_RUN", "FORCE_CC",
			       "FORCE_VM" },
		[REG_CTRL] = { "IO0DATA", "GG_RST", "GG_VM", "BATFAIL", "PORDET", "ALM_SOC",
			       "ALM_VOLT" },
	};

	if (reg < ARRAY_SIZE(bit_names))
		describe_bits(value, bit_names[reg], meaning);
	else if (reg >= REG_OCVTAB)
		text_set(meaning, MEANING_SIZE, "%+g mV", (int8_t)value * OCV_STEP_UV / 1e3);
	else if (reg < REG_RAM && layouts[reg].unit)
		text_set(meaning, MEANING_SIZE, "%g%s", number_in(reg, value) * layouts[reg].step,
			 layouts[reg].unit);
}

int gg25l_dump_image(const struct gg25l_image *image, const struct dump_sink *sink)
{
	for (unsigned reg = 0; reg < MAP_END; reg++) {
		char name[REGISTER_NAME_SIZE], meaning[MEANING_SIZE] = "";
		struct dumped_register dumped = { "gg25l", reg, image->bytes[reg], name, meaning };

		if (reg == STATUS_END)
			continue;
		gg25l_name(reg, name);
		describe(reg, gg25l_get(image, reg), meaning);
		TRY(sink->take(&dumped, sink->context));
	}
	return 0;
}

void gg25l_set_details(const struct gg25l_image *image, struct details *details)
{
	static const struct {
		const char *name;
		uint8_t high, low;
	} adjustments[] = {
		{ "CcAdjustment", REG_CC_ADJ_HIGH, REG_CC_ADJ_LOW },
		{ "VmAdjustment", REG_VM_ADJ_HIGH, REG_VM_ADJ_LOW },
		{ "CcAdjustmentTotal", ACC_CC_ADJ + 1, ACC_CC_ADJ },
		{ "VmAdjustmentTotal", ACC_VM_ADJ + 1, ACC_VM_ADJ },
	};
	const uint8_t *bytes = image->bytes;
	bool voltage_mode = bytes[REG_MODE] & MODE_VMODE;

	details_set_text(details, "Mode", "%s", voltage_mode ? "voltage" : "mixed");
	details_set(details, "CountingCoulombs", DETAIL_FLAG,
		    !voltage_mode && !(bytes[REG_CTRL] & CTRL_GG_VM));
	details_set(details, "RawCharge", DETAIL_MICRO,
		    divide_rounded((int64_t)gg25l_get(image, REG_SOC) * UNIT, SOC_PERCENT));
	details_set(details, "OpenCircuitVoltage", DETAIL_MICRO,
		    gg25l_ocv_uv(gg25l_get(image, REG_OCV)));
	details_set(details, "DieTemperature", DETAIL_MICRO,
		    gg25l_temperature_dc(bytes[REG_TEMPERATURE]) * (UNIT / DEGREE));
	details_set(details, "CcCnf", DETAIL_INTEGER, gg25l_get(image, REG_CC_CNF));
	details_set(details, "VmCnf", DETAIL_INTEGER, gg25l_get(image, REG_VM_CNF));
	details_set(details, "RelaxationCount", DETAIL_INTEGER, bytes[REG_RELAX_COUNT]);

	FOREACH (adjustment, adjustments) {
		int16_t value = bytes[adjustment->high] << 8 | bytes[adjustment->low];

		details_set(details, adjustment->name, DETAIL_MICRO,
			    divide_rounded((int64_t)value * UNIT, SOC_PERCENT));
	}
}
