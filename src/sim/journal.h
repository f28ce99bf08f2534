/* The latest transfers, and every access that a datasheet forbids. */
#pragma once

#include <linux/i2c.h>
#include <stdbool.h>
#include <stdio.h>

/* Whether each transfer also goes to standard error. */
extern bool journal_trace;

/* `chip` must outlive the journal. */
void journal_transfer(const char *chip, const struct i2c_msg *messages, size_t count, int result);
void journal_forbid(const char *chip, const char *what);

/* A NULL chip stands for all. */
void journal_print_transfers(const char *chip, FILE *out);
void journal_print_forbidden(FILE *out);
void journal_clear_transfers(void);
void journal_clear_forbidden(void);
