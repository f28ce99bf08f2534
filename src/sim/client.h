/* The programs inside the world, and the lock-step between them and its clock. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "sim/server.h"

extern const struct service client_service;

/* Whether time has to stand still for one of them. */
bool clients_are_busy(void);
/* The first deadline of all that wait, or only of those blocked in a sleep or a slow transfer. */
int64_t clients_next_us(bool only_blocked);
/* Has every client look at its descriptors again before more time passes. */
void clients_rouse(void);
void clients_wake_due(void);
/* Stops waiting for clients that are stuck in something the simulator does not see. */
void clients_drop_stragglers(void);
/* Ignores what a process that is being killed has sent, and holds time until it hangs up. */
void clients_disown(pid_t pid);
void clients_print(FILE *out);
