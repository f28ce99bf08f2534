/* The files of one of the kernel's power supplies, read as upowerd reads them. */
#pragma once

#include "battery/supply.h"

#define SYSFS_SUPPLIES "/sys/class/power_supply"

/* From here on, upowerd calls a battery full if it rests on mains. */
#define NEARLY_FULL_PPM (90 * PERCENT)

/*
 * Fills in the name, the kind and what it powers. Returns false if there is no such supply, or
 * it is one that UPower leaves out, such as a peripheral's own charger.
 */
bool sysfs_supply_identify(const char *name, struct supply *ret);

/*
 * Reads an identified supply. The times are left to the caller. Returns -ENODATA, and leaves
 * a half-filled supply, if a battery does not tell its charge or a charger whether it is online.
 */
int sysfs_supply_read(struct supply *supply);
