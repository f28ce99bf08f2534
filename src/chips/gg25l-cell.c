#include "chips/gg25l-cell.h"

#include "chips/gg25l-registers.h"

/* The datasheet's equations 1 and 2, for µΩ × µAh. */
#define CC_CNF_DIVISOR INT64_C(49556000)
#define VM_CNF_DIVISOR INT64_C(977780000)

#define VM_CNF_DEFAULT 321 /* the chip's own, which the datasheet says suits most cells */
#define VM_CNF_MAX 4095
#define CURRENT_THRES_MAX 127
#define RELAXED_HOURS 20 /* a cell counts as resting below C/20 */

/* The built-in curves, from table 2 of ST's application note AN4324. */
static const uint8_t curve_percent[OCV_POINTS] = {
	0, 3, 6, 10, 15, 20, 25, 30, 40, 50, 60, 65, 70, 80, 90, 100,
};

static const uint16_t curve_mv[][OCV_POINTS] = {
	[GG25L_VARIANT_4V20] = { 3300, 3541, 3618, 3658, 3695, 3721, 3747, 3761, 3778, 3802, 3863,
				 3899, 3929, 3991, 4076, 4176 },
	[GG25L_VARIANT_4V35] = { 3300, 3571, 3651, 3675, 3710, 3743, 3761, 3770, 3790, 3825, 3914,
				 3953, 3990, 4088, 4197, 4313 },
};

static int64_t resistance_uohm(const struct battery_config *config)
{
	if (config->gg25l.internal_resistance_uohm != UNSET)
		return config->gg25l.internal_resistance_uohm;
	return divide_rounded(VM_CNF_DEFAULT * VM_CNF_DIVISOR, config->design_capacity_uah);
}

int64_t gg25l_cc_cnf(const struct battery_config *config)
{
	return divide_rounded((int64_t)config->gg25l.sense_resistor_uohm *
				      config->design_capacity_uah,
			      CC_CNF_DIVISOR);
}

int64_t gg25l_vm_cnf(const struct battery_config *config)
{
	return divide_rounded(resistance_uohm(config) * config->design_capacity_uah,
			      VM_CNF_DIVISOR);
}

uint16_t gg25l_vm_cnf_at(const struct battery_config *config, int32_t temperature_dc)
{
	/* ST's figures for a cell's resistance, in percent of that at 25 °C. */
	static const struct point scale[] = {
		{ -20 * DEGREE, 840 }, { -10 * DEGREE, 440 }, { 0, 320 },
		{ 10 * DEGREE, 160 },  { 25 * DEGREE, 100 },  { 40 * DEGREE, 90 },
		{ 60 * DEGREE, 85 },
	};
	int32_t percent = interpolate(scale, ARRAY_SIZE(scale), temperature_dc);
	int64_t scaled = divide_rounded(gg25l_vm_cnf(config) * percent, 100);

	return MIN(scaled, VM_CNF_MAX);
}

uint8_t gg25l_current_thres(const struct battery_config *config)
{
	int64_t drop_nv = (int64_t)config->design_capacity_uah / RELAXED_HOURS *
			  config->gg25l.sense_resistor_uohm / MILLI;

	return CLAMP(drop_nv / CURRENT_THRES_STEP_NV, 1, CURRENT_THRES_MAX);
}

/* Both round down, so that the value is past the daemon's threshold when the chip interrupts. */
uint8_t gg25l_alarm_soc(int32_t charge_ppm)
{
	return CLAMP(charge_ppm, 0, FULL_PPM) / ALARM_SOC_STEP_PPM;
}

uint8_t gg25l_alarm_voltage(int32_t voltage_uv)
{
	return CLAMP(voltage_uv / ALARM_VOLTAGE_STEP_UV, 0, UINT8_MAX);
}

static int32_t built_in_uv(const struct battery_config *config, unsigned point)
{
	return curve_mv[config->gg25l.variant][point] * MILLI;
}

int32_t gg25l_ocv_offset(const struct battery_config *config, unsigned point)
{
	if (!config->gg25l.has_ocv_table)
		return 0;
	return divide_rounded(config->gg25l.ocv_table_uv[point] - built_in_uv(config, point),
			      OCV_STEP_UV);
}

static int32_t adjusted_uv(const struct battery_config *config, unsigned point)
{
	return built_in_uv(config, point) + gg25l_ocv_offset(config, point) * OCV_STEP_UV;
}

int32_t gg25l_resting_uv(const struct battery_config *config, int32_t charge_ppm)
{
	struct point curve[OCV_POINTS];

	for (unsigned i = 0; i < OCV_POINTS; i++)
		curve[i] = (struct point){ curve_percent[i] * PERCENT, adjusted_uv(config, i) };
	return interpolate(curve, OCV_POINTS, charge_ppm);
}

int32_t gg25l_polarisation_uv(const struct battery_config *config, int32_t current_ua)
{
	int64_t polarisation_uv = divide_rounded(resistance_uohm(config) * current_ua, UNIT);

	return CLAMP(polarisation_uv, -config->charge_voltage_uv, config->charge_voltage_uv);
}

/* A resistance that, with the capacity, gives a register's `value`, from 1 to `most`. */
static void check_resistance(const struct battery_config *config, struct diagnostics *diagnostics,
			     const char *key, const char *reg, int64_t value, int64_t divisor,
			     int most)
{
	double step_mohm = (double)divisor / config->design_capacity_uah / MILLI;

	if (value < 1 || value > most)
		config_reject(diagnostics, config, key,
			      "%s and design_capacity make the chip's %s %lld, outside 1 to %d; "
			      "for this capacity give %.4g to %.4g mOhm",
			      key, reg, (long long)value, most, step_mohm, most * step_mohm);
}

static bool rises_at(const struct battery_config *config, unsigned point)
{
	return point == 0 || adjusted_uv(config, point) > adjusted_uv(config, point - 1);
}

static void check_point(const struct battery_config *config, struct diagnostics *diagnostics,
			unsigned point)
{
	const int32_t *table_uv = config->gg25l.ocv_table_uv;
	int32_t offset = gg25l_ocv_offset(config, point);
	int32_t middle_uv = built_in_uv(config, point);

	if (offset < INT8_MIN || offset > INT8_MAX)
		config_reject(diagnostics, config, "ocv_table",
			      "point %u (%u %%) of ocv_table, %g mV, is too far from the curve "
			      "built into the %s V variant; give %d to %d mV, or check variant",
			      point + 1, curve_percent[point], table_uv[point] / 1e3,
			      config->gg25l.variant == GG25L_VARIANT_4V20 ? "4.2" : "4.35",
			      middle_uv / MILLI + INT8_MIN * OCV_STEP_UV / MILLI,
			      middle_uv / MILLI + (INT8_MAX + 1) * OCV_STEP_UV / MILLI);
	else if (!rises_at(config, point))
		config_reject(diagnostics, config, "ocv_table",
			      "point %u (%u %%) of ocv_table, %g mV, is not above the %g mV before "
			      "it; give voltages that rise by 1 mV or more, from empty to full",
			      point + 1, curve_percent[point], table_uv[point] / 1e3,
			      table_uv[point - 1] / 1e3);
}

static void check_alarm(const struct battery_config *config, struct diagnostics *diagnostics,
			const char *key, int32_t voltage_uv)
{
	if (voltage_uv / ALARM_VOLTAGE_STEP_UV > UINT8_MAX)
		config_reject(diagnostics, config, key,
			      "%s is beyond the chip's alarm; give at most %d mV", key,
			      UINT8_MAX * ALARM_VOLTAGE_STEP_UV / MILLI);
}

void gg25l_check(const struct battery_config *config, struct diagnostics *diagnostics)
{
	if (config->gg25l.sense_resistor_uohm != UNSET)
		check_resistance(config, diagnostics, "sense_resistor", "CC_CNF",
				 gg25l_cc_cnf(config), CC_CNF_DIVISOR, UINT16_MAX);
	check_resistance(config, diagnostics, "internal_resistance", "VM_CNF", gg25l_vm_cnf(config),
			 VM_CNF_DIVISOR, VM_CNF_MAX);
	check_alarm(config, diagnostics, "alarm_voltage_low", config->alarms.voltage_low_uv);

	for (unsigned point = 0; config->gg25l.has_ocv_table && point < OCV_POINTS; point++)
		check_point(config, diagnostics, point);
}

/* An ocv_table moves the curve's charge voltage as far as it moves the curve's last point. */
struct cell_curve gg25l_describe_curve(const struct battery_config *config)
{
	static const char remedy[] = "check variant, and give the cell's own curve in ocv_table";
	int32_t variant_mv = config->gg25l.variant == GG25L_VARIANT_4V20 ? 4200 : 4350;

	return (struct cell_curve){
		.name = "curve",
		.charge_voltage_uv =
			variant_mv * MILLI + gg25l_ocv_offset(config, OCV_POINTS - 1) * OCV_STEP_UV,
		.is_chosen = config->gg25l.has_ocv_table,
		.remedy_below = remedy,
		.remedy_above = remedy,
	};
}
