/* The loss and return of power: a pack's protection, a board's brown-out and the host's reboot. */
#pragma once

#include <stdbool.h>

/*
 * Trips and resets the packs' protection, and browns boards out, as the cells' present voltages
 * demand. Returns whether a pack was cut off or came back.
 */
bool power_check(void);

/* Starts the host anew. Returns 0 or the result of refuse(). */
int power_reboot(void);
