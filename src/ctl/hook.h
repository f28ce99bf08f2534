/* The user's program for `watch --exec`. No shell is involved: the facts go in its environment. */
#pragma once

#include "ctl/node.h"

/* Says at once, rather than at the first low battery, that the program cannot be run. */
int hook_prepare(const char *program);

/* Waits for the program, so that events keep their order, but only for a few seconds. */
void hook_run(const char *program, const struct node *event);

/* Collects the programs that have ended since hook_run() stopped waiting for them. */
void hook_reap(const char *program);
