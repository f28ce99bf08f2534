/* Where a gauge's knowledge goes: to the bus, to the log and to the disk. */
#pragma once

#include "daemon/daemon.h"
#include "daemon/gauge.h"

/* The UPower device, and through it the sum of all batteries. */
void gauge_publish_reading(struct gauge *gauge);
void gauge_publish_state(struct gauge *gauge); /* which has changed with no new reading */
void gauge_publish_failure(struct gauge *gauge, bool lost);

/* gaugerd's own object. */
void gauge_report(struct gauge *gauge);

/* Logs a new status, or a new `cause` of the same one. The detail is the chip's problem. */
void gauge_set_status(struct gauge *gauge, enum gauge_status status, int cause);

/* State and history, now. Returns the first error. */
int gauge_store(struct gauge *gauge);

/* State alone, if the cadence asks for it. */
void gauge_store_if_due(struct gauge *gauge);

/* Turns to the state and history of the battery that the settings and the pack ID name. */
void gauge_select_battery(struct gauge *gauge);
