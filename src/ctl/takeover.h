/*
 * Who serves UPower's name, and how to hand it to gaugerd. Advice is a map of a "problem", in a
 * sentence, and its "remedy", a list of commands.
 */
#pragma once

#include "ctl/client.h"

/* Why gaugerd is not on the bus. */
struct node *takeover_advise_absent(struct client *client);

/* For a running gaugerd with this UPowerName. NULL if all is well. */
struct node *takeover_advise_running(struct client *client, const char *upower_name);

void takeover_print_remedy(FILE *out, const struct node *advice);
