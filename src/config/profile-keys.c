#include "config/profile-keys.h"

#include "base/text.h"

const char *const profile_section_names[PROFILE_SECTION_COUNT] = {
	"start", "power", "config", "inputs", "status", "relay", "autonomous", "words",
};

/* clang-format off */
#define SPAN(first, last) { first, (last) + 1 }
#define ONLY(reg) SPAN(reg, reg)

const struct register_range algorithm_words[] = {
	SPAN(0x75, 0xCC), SPAN(0xCE, 0xCF), SPAN(0xD1, 0xDA), SPAN(0xDC, 0xE2), SPAN(0xE4, 0xF0),
	SPAN(0xF2, 0xF5), { 0 },
};
const struct register_range input_words[] = {
	ONLY(0x2C), SPAN(0x40, 0x56), ONLY(0x72), ONLY(0xCD), ONLY(0xD0), ONLY(0xE3),
	SPAN(0xF6, 0xF8), { 0 },
};

static const struct register_range
	soc_mode[] = { ONLY(0x00), { 0 } },
	soc_status[] = { ONLY(0x01), { 0 } },
	mode_or_status[] = { SPAN(0x00, 0x01), { 0 } },
	part_id[] = { ONLY(0x0F), { 0 } },
	config[] = { ONLY(0x40), { 0 } },
	inputs[] = { ONLY(0x5D), { 0 } },
	status[] = { ONLY(0x5F), { 0 } },
	relay[] = { SPAN(0xF9, 0xFF), { 0 } },
	relay_outcome[] = { ONLY(0x0A), SPAN(0xF9, 0xFF), { 0 } },
	run_time[] = { ONLY(0x00), ONLY(0x5D), SPAN(0xF9, 0xFF), { 0 } },
	settings[] = { SPAN(0x40, 0x56), ONLY(0x5A), SPAN(0x75, 0xFF), { 0 } };

#define NEEDED .required = true
#define READ .is_read = true
#define STATUS_FLAG(name) { IN_STATUS, FORM_FLAG, name, status, READ }

const struct field_rule field_rules[PROFILE_KEY_COUNT] = {
	[PROFILE_PART_ID] = { IN_START, FORM_PATTERN, "part_id", part_id, NEEDED, READ },
	[PROFILE_START] = { IN_START, FORM_PATTERN, "start", soc_mode, NEEDED,
			    .choice = CHOICE_MODE },
	[PROFILE_RUNNING] = { IN_START, FORM_PATTERN, "running", soc_status, NEEDED, READ,
			      .choice = CHOICE_STATE },
	[PROFILE_STOP] = { IN_START, FORM_PATTERN, "stop", soc_mode, .choice = CHOICE_MODE },

	[PROFILE_ACTIVE] = { IN_POWER, FORM_PATTERN, "active", soc_mode, .choice = CHOICE_MODE },
	[PROFILE_HIBERNATING] = { IN_POWER, FORM_PATTERN, "hibernating", mode_or_status, READ,
				  .choice = CHOICE_STATE },
	[PROFILE_RESET] = { IN_POWER, FORM_PATTERN, "reset", NULL, .choice = CHOICE_MODE },
	[PROFILE_SHUTDOWN] = { IN_POWER, FORM_PATTERN, "shutdown", soc_mode,
			       .choice = CHOICE_MODE },

	[PROFILE_TEMPERATURE_DIE] = { IN_CONFIG, FORM_PATTERN, "temperature_die", config,
				      .choice = CHOICE_SOURCE },
	[PROFILE_TEMPERATURE_THERMISTOR] = { IN_CONFIG, FORM_PATTERN, "temperature_thermistor",
					     config,
					     .choice = CHOICE_SOURCE },
	[PROFILE_TEMPERATURE_HOST] = { IN_CONFIG, FORM_PATTERN, "temperature_host", config,
				       .choice = CHOICE_SOURCE },
	[PROFILE_ALARMS_ON_USOC] = { IN_CONFIG, FORM_PATTERN, "alarms_on_usoc", .registers = config },
	[PROFILE_CAPTIVE_RESTORE] = { IN_CONFIG, FORM_FLAG, "captive_restore", .registers = config },
	[PROFILE_INACTIVITY_TIMER] = { IN_CONFIG, FORM_FLAG, "inactivity_timer", .registers = config },

	[PROFILE_INPUT_CHARGER] = { IN_INPUTS, FORM_FLAG, "charger_present", .registers = inputs },
	[PROFILE_INPUT_BATTERY] = { IN_INPUTS, FORM_FLAG, "battery_present", .registers = inputs },

	[PROFILE_STATUS_CHARGER] = STATUS_FLAG("charger_present"),
	[PROFILE_STATUS_BATTERY] = STATUS_FLAG("battery_present"),
	[PROFILE_STATUS_DISCHARGING] = STATUS_FLAG("discharging"),
	[PROFILE_STATUS_LOW_VOLTAGE] = STATUS_FLAG("low_voltage"),
	[PROFILE_STATUS_OVER_TEMPERATURE] = STATUS_FLAG("over_temperature"),
	[PROFILE_STATUS_UNDER_TEMPERATURE] = STATUS_FLAG("under_temperature"),
	[PROFILE_STATUS_ZERO_SOC] = STATUS_FLAG("zero_soc"),
	[PROFILE_STATUS_LOW_SOC] = STATUS_FLAG("low_soc"),
	[PROFILE_STATUS_HIGH_SOC] = STATUS_FLAG("high_soc"),
	[PROFILE_STATUS_ALMOST_FULL] = STATUS_FLAG("almost_full"),
	[PROFILE_STATUS_LIMIT_CHECK] = STATUS_FLAG("limit_check"),
	[PROFILE_STATUS_STATE] = { IN_STATUS, FORM_PLACE, "state", status, READ, .width = 2 },

	[PROFILE_RELAY_ADDRESS] = { IN_RELAY, FORM_PLACE, "address", relay, NEEDED, .width = 7 },
	[PROFILE_RELAY_REGISTER] = { IN_RELAY, FORM_PLACE, "register", relay, NEEDED, .width = 8 },
	[PROFILE_RELAY_READ] = { IN_RELAY, FORM_PATTERN, "read", relay, NEEDED,
				 .choice = CHOICE_DIRECTION },
	[PROFILE_RELAY_WRITE] = { IN_RELAY, FORM_PATTERN, "write", relay, NEEDED,
				  .choice = CHOICE_DIRECTION },
	[PROFILE_RELAY_SETUP] = { IN_RELAY, FORM_PATTERN, "setup", .registers = relay },
	[PROFILE_RELAY_GO] = { IN_RELAY, FORM_PATTERN, "go", .registers = relay },
	[PROFILE_RELAY_WRITE_FIRST] = { IN_RELAY, FORM_PLACE, "write_first", relay, NEEDED,
					.width = 8 },
	[PROFILE_RELAY_WRITE_SECOND] = { IN_RELAY, FORM_PLACE, "write_second", relay, NEEDED,
					 .width = 8 },
	[PROFILE_RELAY_READ_FIRST] = { IN_RELAY, FORM_PLACE, "read_first", relay, NEEDED, READ,
				       .width = 8 },
	[PROFILE_RELAY_READ_SECOND] = { IN_RELAY, FORM_PLACE, "read_second", relay, NEEDED, READ,
					.width = 8 },
	[PROFILE_RELAY_DONE] = { IN_RELAY, FORM_PATTERN, "done", relay_outcome, NEEDED, READ,
				 .choice = CHOICE_OUTCOME },
	[PROFILE_RELAY_OK] = { IN_RELAY, FORM_PATTERN, "ok", relay_outcome, NEEDED, READ,
			       .choice = CHOICE_OUTCOME },

	[PROFILE_POLL_START] = { IN_AUTONOMOUS, FORM_PATTERN, "start", run_time, NEEDED,
				 .choice = CHOICE_POLLING },
	[PROFILE_POLL_STOP] = { IN_AUTONOMOUS, FORM_PATTERN, "stop", run_time, NEEDED,
				.choice = CHOICE_POLLING },
	[PROFILE_POLLING] = { IN_AUTONOMOUS, FORM_PATTERN, "polling", NULL, NEEDED, READ },
	[PROFILE_POLL_SLOW_INTERVAL] = { IN_AUTONOMOUS, FORM_PATTERN, "slow_interval", settings,
					 NEEDED },
	[PROFILE_POLL_FAST_INTERVAL] = { IN_AUTONOMOUS, FORM_PATTERN, "fast_interval", settings,
					 NEEDED },
	[PROFILE_POLL_TEMPERATURE_LIMIT] = { IN_AUTONOMOUS, FORM_PATTERN, "temperature_limit",
					     settings,
					     NEEDED },
	[PROFILE_POLL_VOLTAGE] = { IN_AUTONOMOUS, FORM_PLACE, "voltage", NULL, NEEDED, READ },
	[PROFILE_POLL_TEMPERATURE] = { IN_AUTONOMOUS, FORM_PLACE, "temperature", NULL, NEEDED,
				       READ },
	[PROFILE_COUNTS_PER_VOLT] = { IN_AUTONOMOUS, FORM_NUMBER, "counts_per_volt", NULL, NEEDED },
	[PROFILE_COUNTS_PER_DEGREE] = { IN_AUTONOMOUS, FORM_NUMBER, "counts_per_degree", NULL,
					NEEDED },
};
/* clang-format on */

bool ranges_contain(const struct register_range *ranges, unsigned reg)
{
	for (; ranges->end; ranges++)
		if (reg >= ranges->first && reg < ranges->end)
			return true;
	return false;
}

void range_append(char text[static RANGES_TEXT_SIZE], struct register_range range)
{
	size_t used = strlen(text);
	char last[sizeof("-0xFFFF")] = "";

	if (range.end > range.first + 1)
		TEXT_SET(last, "-0x%02X", range.end - 1);
	text_set(text + used, RANGES_TEXT_SIZE - used, "%s0x%02X%s", used ? ", " : "", range.first,
		 last);
}
