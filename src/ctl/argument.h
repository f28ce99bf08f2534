/* Values on the command line, read as gaugerd.conf reads them. Each returns 0 or BAD_USAGE. */
#pragma once

#include "config/ini.h"
#include "ctl/direct.h"

/* `chip` and `address` may be NULL, but an address means nothing without its chip. */
int argument_place(const char *bus, const char *chip, const char *address, struct place *ret);

int argument_capacity(const char *option, const char *text, int32_t *ret_uah);
int argument_duration(const char *option, const char *text, usec_t *ret);

/* A bare number is in °C. */
int argument_temperature(const char *option, const char *text, int32_t *ret_dc);

int argument_hexadecimal(const char *option, const char *text, unsigned bits, uint64_t *ret);

/* Prints every error, and returns whether there was one. */
bool print_diagnostics(const struct diagnostics *diagnostics);

/* As argument_temperature(), but with the error in the entry's diagnostics. */
int entry_temperature(const struct ini_entry *entry, int32_t *ret_dc);
