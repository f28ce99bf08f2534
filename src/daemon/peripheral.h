/* What a peripheral's battery is in, as the input devices beside it tell. */
#pragma once

#include "battery/supply.h"

/* Starts zeroed, which is a battery in nothing that is known. */
struct peripheral {
	enum supply_kind kind;
	char model[LABEL_SIZE], serial[LABEL_SIZE];
};

void peripheral_identify(struct peripheral *peripheral, const char *supply_name);

/* Gives the supply the peripheral's kind and, if it has none of its own, its name. */
void peripheral_describe(const struct peripheral *peripheral, struct supply *supply);
