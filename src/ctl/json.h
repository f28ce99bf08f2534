#pragma once

#include "ctl/node.h"

/* Prints the node and a newline, on one line unless `indented`; in ASCII, to suit any locale. */
void json_print(const struct node *node, bool indented);
