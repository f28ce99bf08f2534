/* Cells and packs as objects of the world: what swapping and setting them does to the chips. */
#pragma once

#include "sim/cell.h"
#include "sim/object.h"

extern struct kind cell_kind, pack_kind;

void batteries_refresh(void);
void batteries_tick(int64_t elapsed_us);
