/* A charger or battery that the kernel drives, published as upowerd would publish it. */
#pragma once

#include "battery/estimate.h"
#include "bus/upower-device.h"
#include "daemon/keeper.h"
#include "daemon/peripheral.h"
#include "daemon/timer.h"

struct daemon;

struct kernel_supply {
	struct daemon *daemon;
	struct supply identity; /* what each reading starts from */
	struct peripheral peripheral;
	struct upower_device device;

	struct timer timer;
	usec_t polled_at, settled_at;
	unsigned failures;

	struct estimator estimator;
	struct keeper keeper; /* for the history alone */
	struct kernel_supply *next;
};

/* Returns -ENODEV if sysfs has no supply of that name that UPower would show. */
int kernel_supply_new(struct daemon *daemon, const char *name, struct kernel_supply **ret);
void kernel_supply_free(struct kernel_supply *supply);

void kernel_supply_poll(struct kernel_supply *supply);

/* Polls it soon, but never more than about once a second, however often this is called. */
void kernel_supply_refresh(struct kernel_supply *supply);

/* Mains has come or gone. Many batteries take some seconds to notice, and send no event then. */
void kernel_supply_follow_mains(struct kernel_supply *supply);

/* An input device has come or gone. A peripheral's often come after its battery. */
void kernel_supply_follow_inputs(struct kernel_supply *supply);

/* Saves the history. No rate or statistic will span the time until the next poll. */
void kernel_supply_suspend(struct kernel_supply *supply);
