/* One line per call on standard error, with its priority when that is the journal. */
#pragma once

#include <stdbool.h>
#include <syslog.h>

#include "base/macros.h"

void log_init(bool verbose);
void log_at(int priority, const char *format, ...) PRINTF_LIKE(2, 3);

/* Logs an error followed by the text of a negative errno, and returns that errno. */
int log_errno(int error, const char *format, ...) PRINTF_LIKE(2, 3);

#define log_error(...) log_at(LOG_ERR, __VA_ARGS__)
#define log_warning(...) log_at(LOG_WARNING, __VA_ARGS__)
#define log_info(...) log_at(LOG_INFO, __VA_ARGS__)
#define log_debug(...) log_at(LOG_DEBUG, __VA_ARGS__)
