/* One org.gaugerd.Gauger1.Battery object. */
#pragma once

#include <systemd/sd-bus.h>

#include "bus/names.h"
#include "chips/chip.h"

enum gauge_status {
	STATUS_STARTING,
	STATUS_RUNNING,
	STATUS_SILENT,
	STATUS_ABSENT,
	STATUS_NEEDS_PROFILE,
	STATUS_FAULT,
};

const char *gauge_status_name(enum gauge_status status);

/* What the user should know or mend, in the order in which it is shown. */
enum notice {
	NOTICE_CHARGE_VOLTAGE, /* the chip has no profile or curve for it */
	NOTICE_GAUGE_LOW,      /* the gauge reads far less than the voltage shows */
	NOTICE_SETTLING,
	NOTICE_CUTOFF, /* it is being measured, or suspected from a loss of power */
	NOTICE_COUNT,
};

#define NOTICE_SIZE PROBLEM_SIZE

/* What the object shows beside the chip's settings, details and counters. */
struct gauge_report {
	enum gauge_status status;
	char detail[PROBLEM_SIZE];
	const char *device_path; /* NULL before the first reading */
	int32_t current_ua;
	bool current_is_measured;
	uint32_t alarms;
	char notices[NOTICE_COUNT][NOTICE_SIZE]; /* each is empty unless it applies */
};

struct gauger_battery;

enum lesson_request {
	LESSONS_FORGET,
	LESSONS_CALIBRATE,
	LESSONS_CANCEL_CALIBRATION,
};

struct gauger_battery_hooks {
	/*
	 * For OPERATION_RECALIBRATE, _SAVE and _FORGET. Returns an error at once, or else calls
	 * gauger_battery_reply() when the work is done.
	 */
	int (*request)(struct gauger_battery *object, enum operation operation,
		       sd_bus_error *error);

	/* Whether the chip is identified, so that it can be dumped. */
	int (*check_readable)(struct gauger_battery *object, sd_bus_error *error);

	/* For what gaugerd itself learns of the battery, which needs no chip. */
	int (*change_lessons)(struct gauger_battery *object, enum lesson_request request,
			      sd_bus_error *error);
};

struct gauger_battery_properties {
	const char *Name, *Chip, *Bus, *Status, *StatusDetail, *Device;
	double Current;
	int CurrentIsMeasured;
	uint16_t Address;
};

/* Lives inside its owner, and starts zeroed. */
struct gauger_battery {
	struct gauger_battery_properties properties;
	struct gauge_report report; /* as published */
	char bus_name[I2C_BUS_SIZE];
	struct chip *chip;
	const struct gauger_battery_hooks *hooks;
	char path[OBJECT_PATH_SIZE];
	sd_bus_slot *slot;
	sd_bus_message *call; /* the request under way */
};

int gauger_battery_export(struct gauger_battery *object, sd_bus *bus, struct chip *chip,
			  const struct gauger_battery_hooks *hooks);
void gauger_battery_unexport(struct gauger_battery *object);

/* Signals what differs, and each alarm that came or went. */
void gauger_battery_update(struct gauger_battery *object, struct chip *chip,
			   const struct gauge_report *report);

/* Answers the request under way, if there is one. `problem` is NULL on success. */
void gauger_battery_reply(struct gauger_battery *object, const char *problem);
