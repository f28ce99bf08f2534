/* The section of gaugerd.conf that suits a part that was found. */
#pragma once

#include "ctl/survey.h"

/* For battery BAT<number>. A capacity of 0 is left for the user to fill in. */
void probe_print_section(const struct finding *gauge, unsigned number, int32_t capacity_uah);

/* A pack monitor's keys: to follow a section, or as comments for a section elsewhere. */
void probe_print_monitor(const struct finding *monitor, bool in_section);
