/* The forms of a report, apart from JSON. */
#pragma once

#include "ctl/node.h"

void status_print_text(const struct node *report);

/* These two take NULL for a daemon that is not running. */
void status_print_prometheus(const struct node *report);
struct node *status_for_waybar(const struct node *report);
