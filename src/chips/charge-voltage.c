#include "chips/charge-voltage.h"

#include "base/text.h"
#include "chips/chip.h"

/* Chargers are accurate to about 1 %, and the chips' curves are at least this far apart. */
#define TOLERANCE_UV (50 * MILLI)

/* No common cell is charged to a voltage between these two, but most labels show one. */
#define HIGHEST_LIFEPO4_UV (3650 * MILLI)
#define LOWEST_LI_ION_UV (3900 * MILLI)

static double volts(int32_t voltage_uv)
{
	return (double)voltage_uv / UNIT;
}

/* The pairs of nominal and charge voltage are those of table 3 in onsemi's AND9985. */
static const char *usual_charge_voltage(int32_t nominal_uv)
{
	if (nominal_uv >= 3825 * MILLI)
		return "4.4 V";
	if (nominal_uv >= 3775 * MILLI)
		return "4.35 V";
	return "4.2 V";
}

static void warn_of_nominal(const struct battery_config *config, const struct cell_curve *curve,
			    char warning[static PROBLEM_SIZE])
{
	char lack[80] = "";

	if (curve->name)
		TEXT_SET(lack, ", and the %s has no %s for it", chip_type_name(config->chip),
			 curve->name);
	text_set(warning, PROBLEM_SIZE,
		 "The charge_voltage of %g V looks like the nominal voltage on the cell's label%s. "
		 "Set charge_voltage to the voltage that the charger holds, which is usually %s "
		 "for such a cell.",
		 volts(config->charge_voltage_uv), lack,
		 usual_charge_voltage(config->charge_voltage_uv));
}

static void warn_of_lifepo4(const struct battery_config *config, const struct cell_curve *curve,
			    char warning[static PROBLEM_SIZE])
{
	text_set(warning, PROBLEM_SIZE,
		 "The %s has no %s for a charge_voltage of %g V. If that is the nominal voltage on "
		 "the cell's label, set charge_voltage to the voltage that the charger holds, "
		 "usually 4.2 V. If the cell is LiFePO4, this chip's percentage is wrong; use a "
		 "gauge that is made for LiFePO4.",
		 chip_type_name(config->chip), curve->name, volts(config->charge_voltage_uv));
}

static void warn_of_mismatch(const struct battery_config *config, const struct cell_curve *curve,
			     const char *effect, const char *remedy,
			     char warning[static PROBLEM_SIZE])
{
	text_set(warning, PROBLEM_SIZE,
		 "As configured, the %s has no %s for a charge_voltage of %g V, so %s. Check that "
		 "charge_voltage is the voltage that the charger holds. If it is, %s.",
		 chip_type_name(config->chip), curve->name, volts(config->charge_voltage_uv),
		 effect, remedy);
}

bool charge_voltage_warning(const struct battery_config *config, char warning[static PROBLEM_SIZE])
{
	const struct driver *driver = chip_driver(config->chip);
	int32_t charge_uv = config->charge_voltage_uv;
	struct cell_curve curve = { 0 };

	if (driver->describe_curve)
		curve = driver->describe_curve(config);

	warning[0] = '\0';
	if (charge_uv > HIGHEST_LIFEPO4_UV && charge_uv < LOWEST_LI_ION_UV)
		warn_of_nominal(config, &curve, warning);
	else if (!curve.name)
		return false;
	else if (charge_uv <= HIGHEST_LIFEPO4_UV)
		warn_of_lifepo4(config, &curve, warning);
	else if (charge_uv >= curve.charge_voltage_uv + TOLERANCE_UV)
		warn_of_mismatch(config, &curve, "it may read 100 % before the battery is full",
				 curve.remedy_above, warning);
	else if (charge_uv <= curve.charge_voltage_uv - TOLERANCE_UV && !curve.is_chosen)
		warn_of_mismatch(config, &curve, "a full battery may read under 100 %",
				 curve.remedy_below, warning);
	return warning[0] != '\0';
}
