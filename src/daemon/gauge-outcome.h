/* What the end of each operation means for a gauge, and what is run next. */
#pragma once

#include "daemon/gauge.h"

void gauge_handle_outcome(struct gauge *gauge, enum operation operation, int result);
void gauge_handle_missing_bus(struct gauge *gauge, int error);

/* Drops the operations under way; the next try begins with identify. */
void gauge_detach(struct gauge *gauge);
