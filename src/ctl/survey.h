/* What is at the supported chips' addresses on one bus, by the drivers' own identification. */
#pragma once

#include "chips/onsemi-cell.h"
#include "ctl/direct.h"

struct finding {
	struct place place; /* with its part and its address */
	int result;	    /* 0 if the part is there; else as in direct.h */
	char problem[PROBLEM_SIZE];
	uint16_t onsemi_code; /* register 0x1A of an LC70920xF */
};

/* One finding for each address. */
struct survey {
	struct finding findings[PART_COUNT];
	unsigned count;
};

/* NOLINTBEGIN(bugprone-macro-parentheses): `finding` is declared, not evaluated */
#define FOREACH_FINDING(finding, survey)                         \
	for (const struct finding *finding = (survey)->findings; \
	     finding < (survey)->findings + (survey)->count; finding++)
/* NOLINTEND(bugprone-macro-parentheses) */

/* Fails, with an enum failure, only if the bus as a whole cannot be used. */
int survey_bus(const struct place *place, struct survey *survey);

/* Prints the buses that there are, or how to get one. */
void survey_print_buses(FILE *out);
