/* Control lines that set a world up, and those that wait for their time. */
#pragma once

#include <stdint.h>

/* Each returns 0 or the result of refuse(). Time that a line lets pass has passed on return. */
int scenario_run_line(const char *line);

/* Calls `take` with each line of a file, and says in a refusal which line it was. */
int read_lines(const char *path, int (*take)(const char *line, void *context), void *context);

int scenario_add(int64_t time_us, const char *line);
int64_t scenario_next_us(void);
/* A line that fails stops the simulator. */
void scenario_run_due(void);
void scenario_free(void);
