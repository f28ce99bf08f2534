/*
 * The daemon's state in gaugerctl's own terms, as `status --json` prints it. Every other form of
 * `status` and `watch` is made from it. What is not known is null, where UPower has 0.
 */
#pragma once

#include "ctl/node.h"

struct node *report_new(const struct node *objects);

/* Whether a battery's readings are current, and not the last ones of a chip that has stopped. */
bool report_is_running(const struct node *battery);

/* The word for UPower's State. */
const char *report_state_word(double state);
