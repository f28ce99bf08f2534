/* What is wrong with values that are each right alone. The section is the last one in `config`. */
#pragma once

#include "config/section.h"

void check_policy(struct section *section);
void check_mains(struct section *section, const struct config *config);
void check_battery(struct section *section, const struct config *config);
