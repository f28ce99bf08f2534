/* A power supply as clients see it: a gauge's battery, a mains line, a kernel supply or the sum. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "battery/trend.h"
#include "config/settings.h"

/* A longer action_delay is cut to this when the voltage comes to its floor. */
#define SHORTEST_COUNTDOWN (20 * SECOND)

/* The enumerations have UPower's values. */
enum supply_kind {
	KIND_UNKNOWN,
	KIND_LINE_POWER,
	KIND_BATTERY,
	KIND_MOUSE = 5,
	KIND_KEYBOARD,
	KIND_TABLET = 10,
	KIND_GAMING_INPUT = 12,
	KIND_TOUCHPAD = 14,
};

enum charge_state {
	STATE_UNKNOWN,
	STATE_CHARGING,
	STATE_DISCHARGING,
	STATE_EMPTY,
	STATE_FULL,
	STATE_PENDING_CHARGE,
	STATE_PENDING_DISCHARGE,
};

enum warning_level {
	WARNING_UNKNOWN,
	WARNING_NONE,
	WARNING_UPS_DISCHARGING,
	WARNING_LOW,
	WARNING_CRITICAL,
	WARNING_ACTION,
};

enum coarse_level {
	LEVEL_UNKNOWN,
	LEVEL_NONE, /* the percentage is a true one */
	LEVEL_LOW = 3,
	LEVEL_CRITICAL,
	LEVEL_NORMAL = 6,
	LEVEL_HIGH,
	LEVEL_FULL,
};

enum chemistry {
	CHEMISTRY_UNKNOWN,
	CHEMISTRY_LI_ION,
	CHEMISTRY_LI_POLYMER,
	CHEMISTRY_LI_IRON_PHOSPHATE,
	CHEMISTRY_LEAD_ACID,
	CHEMISTRY_NICKEL_CADMIUM,
	CHEMISTRY_NICKEL_METAL_HYDRIDE,
};

/* As in UPower, 0 or "" means unknown. */
struct supply {
	char name[LABEL_SIZE], vendor[LABEL_SIZE], model[LABEL_SIZE], serial[LABEL_SIZE];
	enum supply_kind kind;
	enum chemistry chemistry;
	bool powers_system, rechargeable, present, online, has_history;
	bool at_empty_voltage;
	bool at_floor;	  /* its voltage leaves no time for a long countdown */
	bool recovering;  /* it is empty, but a charger seems to have come */
	bool calibrating; /* it is to run until the board loses power */
	bool removable;	  /* so that silence may mean that it is gone */

	int64_t updated_s; /* Unix time */
	enum charge_state state;
	enum coarse_level coarse_level;
	int32_t charge_ppm, health_ppm;
	int32_t withheld_ppm; /* the correction that `correction = no` keeps out of the charge */
	int32_t cycles;	      /* -1 is unknown */
	int32_t voltage_uv, voltage_min_design_uv, voltage_max_design_uv;
	int32_t temperature_dc;
	int64_t energy_uwh, energy_empty_uwh, energy_full_uwh, energy_design_uwh;
	int64_t rate_uw; /* a magnitude */
	int64_t time_to_empty_s, time_to_full_s;

	/* Set by supply_judge(). */
	enum warning_level warning;
	const char *icon;
};

/* Returns the charge that warnings and the critical action follow. */
static inline int32_t supply_usable_ppm(const struct supply *supply)
{
	return supply->charge_ppm + supply->withheld_ppm;
}

/* Sets the warning level and the icon. `before` keeps jitter at a threshold from warning twice. */
void supply_judge(struct supply *supply, const struct policy_config *policy,
		  enum warning_level before);
