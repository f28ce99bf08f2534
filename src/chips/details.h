/* All else that a chip reports, by name. Names are CamelCase literals and part of the interface. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/macros.h"

#define MAX_DETAILS 48
#define DETAIL_TEXT_SIZE 24

enum detail_type {
	DETAIL_INTEGER,
	DETAIL_MICRO, /* millionths of a volt, ampere, ampere-hour, degree or percent */
	DETAIL_FLAG,
	DETAIL_TEXT,
};

struct detail {
	const char *name;
	enum detail_type type;
	union {
		int64_t number;
		char text[DETAIL_TEXT_SIZE];
	};
};

struct details {
	struct detail items[MAX_DETAILS];
	unsigned count;
	bool changed; /* cleared by whoever publishes them */
};

void details_set(struct details *details, const char *name, enum detail_type type, int64_t number);
void details_set_text(struct details *details, const char *name, const char *format, ...)
	PRINTF_LIKE(3, 4);
void details_remove(struct details *details, const char *name);
