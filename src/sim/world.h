/* Runs everything together: the batteries, the chips, the lines, the scenario and the clients. */
#pragma once

#include <stdbool.h>

#include "sim/object.h"

/* Makes the bus, the GPIO chip and the cell that every world has. */
int world_open(void);
void world_close(void);

/* Any object by its name. Returns NULL after refuse(). */
void *world_find(const char *name, const struct kind **ret_kind);
/* `type` is a kind of object or a chip model. */
int world_add(const char *type, const char *name, char **assignments);

/* Lets a change have its effects, with no time passing. */
void world_settle(void);
/* The same, for a change that can only have moved an interrupt pin. */
void world_settle_lines(void);

/* Runs towards the timeline's goal, until a client is busy. Returns true if it has more to do. */
bool world_run(void);
