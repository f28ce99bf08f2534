/*
 * A forgiving reader of INI files: any encoding and line ending, indentation, trailing comments,
 * quotes, and lines of any length.
 *
 *	AUTO(ini_close) struct ini ini = { 0 };
 *	struct ini_entry entry;
 *
 *	TRY(ini_open(&ini, path, diagnostics));
 *	while (ini_next(&ini, &entry))
 *		...
 */
#pragma once

#include <stdbool.h>

#include "config/diagnostics.h"

struct ini {
	struct diagnostics *diagnostics;
	char *text, *rest;
	unsigned line;
};

/* "key = value", or the header "[key value]". The strings last until ini_close(). */
struct ini_entry {
	struct diagnostics *diagnostics;
	unsigned line;
	bool is_section;
	bool broken; /* already reported; the key is a guess, good for avoiding a second error */
	bool quoted;
	const char *key;
	char *value; /* may be empty; not yet known to be UTF-8 */
};

/* Sets diagnostics->file. Fails with -EINVAL once the cause is reported. */
int ini_open(struct ini *ini, const char *path, struct diagnostics *diagnostics);
bool ini_next(struct ini *ini, struct ini_entry *entry);
void ini_close(struct ini *ini);

/*
 * A comment normally needs a space before it. This also drops one that touches the value, for a
 * value that cannot hold these of the marks "#;".
 */
void ini_drop_comment(struct ini_entry *entry, const char *marks);

/* Turns the full-width letters and digits of East Asian keyboards into ASCII. Not for free text. */
void ini_narrow(struct ini_entry *entry);

/* Reports `KEY: "VALUE" ` and then the message, such as "is too low; use 3". Returns -EINVAL. */
int ini_reject(const struct ini_entry *entry, const char *format, ...) PRINTF_LIKE(2, 3);

/* For the header of a section that has no name and comes once. *first_line starts as 0. */
void ini_check_single(const struct ini_entry *header, const char *section, unsigned *first_line);

/* The quote to put around a text so that it is read back the same; often "". */
const char *ini_quote_for(const char *text);
