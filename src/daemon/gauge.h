/* One [battery] section: its chip, what the readings say, its files and its two bus objects. */
#pragma once

#include "bus/gauger-battery.h"
#include "bus/upower-device.h"
#include "daemon/interrupt.h"
#include "daemon/keeper.h"
#include "daemon/runner.h"

struct daemon;

enum link {
	LINK_NONE,
	LINK_IDENTIFIED,
	LINK_ATTACHED,
};

struct gauge {
	struct daemon *daemon;
	struct battery_config config;
	struct chip *chip;
	struct battery battery;
	struct keeper keeper;

	struct runner runner;
	struct timer timer; /* for the next poll, or the next try */
	struct interrupt interrupt;

	enum link link;
	bool tried, asleep, must_forget, must_store, thermometer_failing;
	unsigned failures, restarts, doubts, failed_acknowledges; /* each in a row */
	usec_t reread_in;					  /* or 0 */
	usec_t polled_at, surveyed_at;
	uint32_t reset_alarm; /* for the next reading */

	enum operation requested; /* by the last D-Bus call */
	uint64_t pack_to_forget;

	struct gauge_report report;
	int logged_cause;
	uint32_t logged_alarms;
	struct gauger_battery object;
	struct upower_device device;

	struct gauge *next;
};

/* Both take over what the settings own. The chip is first touched from the event loop. */
int gauge_new(struct daemon *daemon, struct battery_config *config, struct gauge **ret);
int gauge_reconfigure(struct gauge *gauge, struct battery_config *config);

void gauge_free(struct gauge *gauge);

/* Its chip is attached, and the host is awake. */
static inline bool gauge_is_at_work(const struct gauge *gauge)
{
	return gauge->link == LINK_ATTACHED && !gauge->asleep;
}

/* Saves, with the chip's slow registers fresh if they can be had without waiting. */
void gauge_save(struct gauge *gauge);
