/* Loads the output of "gaugerctl dump". */
#pragma once

#include <stdbool.h>

/*
 * The first chip goes into the one called `name` and the second into NAME-monitor, each of which
 * is added if need be. Returns 0 or the result of refuse().
 */
int dump_load(const char *name, const char *path, bool frozen);
