/* The errors found in one run over a file, each as "FILE:LINE: what is wrong; what is right". */
#pragma once

#include <stddef.h>

#include "base/cleanup.h"
#include "base/macros.h"

struct diagnostic {
	unsigned line;
	char *text; /* complete, with the file and the line */
};

/* Starts zeroed. */
struct diagnostics {
	const char *file; /* the one being read */
	struct diagnostic *items;
	size_t count;
};

/* Line 0 speaks of the file as a whole. */
void diagnose(struct diagnostics *diagnostics, unsigned line, const char *format, ...)
	PRINTF_LIKE(3, 4);

/* One log_error() each. */
void diagnostics_log(const struct diagnostics *diagnostics);

/* Suits AUTO(). */
void diagnostics_clear(struct diagnostics *diagnostics);
