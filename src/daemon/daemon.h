/* The whole daemon's state, and what its parts tell it. */
#pragma once

#include <systemd/sd-device.h>

#include "bus/gauger.h"
#include "bus/logind.h"
#include "bus/upower.h"
#include "chips/driver.h"
#include "daemon/action.h"
#include "daemon/line.h"
#include "store/slots.h"

/* For gauges and the kernel's supplies alike. */
#define FAILURES_TO_LOSE 3   /* polls in a row, before the state is unknown */
#define REFRESH_LIMIT SECOND /* between the polls that clients ask for */

/* In each phase but PHASE_SERVING, the daemon waits for its gauges, though not for long. */
enum phase {
	PHASE_STARTING,
	PHASE_SERVING,
	PHASE_FALLING_ASLEEP,
	PHASE_STOPPING,
};

struct daemon {
	const char *config_path;
	bool own_upower_name;
	struct policy_config policy;
	struct store_folder store;

	sd_event *event;
	sd_bus *bus;
	struct upower upower;
	struct gauger gauger;
	struct logind logind;

	struct lines lines;
	struct mains_line *mains_lines;
	struct gauge *gauges;
	struct kernel_supply *kernel_supplies;
	sd_device_monitor *udev;
	enum mains mains;
	struct {
		enum mains last;
		usec_t changed_at;
		unsigned changes; /* in quick succession */
	} mains_seen;
	usec_t slept;	    /* clock_slept() at the last look */
	struct timer round; /* runs while there are readings to sum up */
	struct action action;

	enum phase phase;
	struct timer deadline;
};

enum cause {
	CAUSE_READING,
	CAUSE_FAILED_POLL,
	CAUSE_OTHER,
};

/* Serves until a signal or the loss of the bus. Takes over `config`, and logs any error. */
int daemon_run(const char *config_path, struct config *config, const char *state_folder);

/* A gauge has nothing more to do for now. */
void daemon_check_progress(struct daemon *daemon);

/*
 * Acts on a sleep that has ended since the last call, with no word from logind: timers that it made
 * overdue fire before logind says that the host is back, and logind does not know of every sleep.
 * Returns whether there was one.
 */
bool daemon_notice_sleep(struct daemon *daemon);

/* Tells systemd how the gauges are. */
void daemon_notify_status(struct daemon *daemon);

/* Judges a supply and puts it on the bus. Call daemon_sum_up() afterwards. */
void daemon_publish(struct daemon *daemon, struct upower_device *device, struct supply *supply);

/* Works out mains, DisplayDevice, OnBattery and the critical action from the published devices. */
void daemon_sum_up(struct daemon *daemon, enum cause cause);
void daemon_end_round(struct timer *round);
