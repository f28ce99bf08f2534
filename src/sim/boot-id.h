/* The host's boot ID, which the programs in the world read in place of the real one. */
#pragma once

#include <stdio.h>

/* Each of these three returns 0 or the result of refuse(). */
int boot_id_open(void);
/* Replaces the ID with a new one, which depends on the old one alone. */
int boot_id_renew(void);
int boot_id_set(void *object, const char *text);

void boot_id_get(const void *object, FILE *out);
