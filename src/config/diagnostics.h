/* The errors found in one run over a file, each as "FILE:LINE: what is wrong; what is right". */
#pragma once

#include <stdarg.h>
#include <stddef.h>

#include "base/cleanup.h"
#include "base/macros.h"

#define MAX_DIAGNOSTICS 1000

struct diagnostic {
	unsigned line;
	char *text; /* complete, with the file and the line */
};

/* Starts zeroed. */
struct diagnostics {
	const char *file;	  /* the one being read */
	struct diagnostic *items; /* in line order */
	size_t count;
	size_t total; /* with those that did not fit; the last item then says so */
};

/* Line 0 speaks of the file as a whole. */
void diagnose(struct diagnostics *diagnostics, unsigned line, const char *format, ...)
	PRINTF_LIKE(3, 4);
void diagnosev(struct diagnostics *diagnostics, unsigned line, const char *format,
	       va_list arguments) PRINTF_LIKE(3, 0);

/* Moves in the errors of another file, which the given line of this one names. */
void diagnostics_adopt(struct diagnostics *diagnostics, unsigned line, struct diagnostics *other);

/* One log_error() each. */
void diagnostics_log(const struct diagnostics *diagnostics);

/* Suits AUTO(). */
void diagnostics_clear(struct diagnostics *diagnostics);
