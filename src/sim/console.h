/*
 * The control socket. A command is a line. Its answer is any number of lines that start with
 * "= ", then "ok" or "error: " and the reason.
 */
#pragma once

#include "sim/server.h"

#define CONSOLE_SOCKET "/control"

extern const struct service console_service;

/* The other end: prints the answer without its marks. Returns 0 or the result of refuse(). */
int console_send(const char *directory, const char *line);
