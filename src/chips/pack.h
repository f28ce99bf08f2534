/*
 * An FFG3105 beside any gauge. It wraps the gauge's operations, and its own failures never fail
 * them: they raise an alarm, and set chip->pack_unknown if the pack can no longer be told.
 */
#pragma once

#include "chips/driver.h"

/* NULL if out of memory. Release it with pack_close() and free(). */
struct pack *pack_new(struct chip *chip);
void pack_close(struct pack *pack);

/* As chip_begin() and chip_step(). */
void pack_begin(struct pack *pack, enum operation operation);
int pack_step(struct pack *pack, enum operation operation);

/* Nothing, if the monitor cannot be reached without waiting. */
int pack_dump(struct pack *pack, const struct dump_sink *sink);
