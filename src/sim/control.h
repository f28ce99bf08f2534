/* The control language, which gaugerd-sim(1) describes. */
#pragma once

#include <stdint.h>
#include <stdio.h>

#define CONTROL_LINE_SIZE 1024
#define NO_WAIT (-1)

/*
 * Runs one line and prints what it reads. A command that lets time pass only starts it, and
 * stores when it will be over, unless ret_end_us is NULL. Returns 0 or the result of refuse().
 */
int control_run(const char *line, FILE *out, int64_t *ret_end_us);
