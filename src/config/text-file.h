/* From a file, as any editor saves it, to one string. */
#pragma once

#include "config/diagnostics.h"

#define MAX_FILE_SIZE (1024 * 1024)

/*
 * Returns UTF-8 to be freed, or NULL after an error about the whole file. Lines end in '\n', every
 * kind of space is ' ' and invisible marks are gone. Bytes of a legacy code page stay as they are:
 * only the reader of a value can know what they mean, and in a comment they do not matter.
 */
char *text_file_read(const char *path, struct diagnostics *diagnostics);
