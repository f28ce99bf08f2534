/* The world's directory, and the parts of /dev, /proc and /sys in it. */
#pragma once

#include "base/macros.h"

/* Takes a directory that is empty or not yet there, or NULL for a temporary one. */
int tree_open(const char *directory);
void tree_close(void);

/* The absolute path of something in the world's directory, until the next call. */
const char *tree_path(const char *tail);

/* These take paths as a client sees them, and return 0 or the result of refuse(). */
int tree_write(const char *text, const char *format, ...) PRINTF_LIKE(2, 3);
int tree_link(const char *target, const char *format, ...) PRINTF_LIKE(2, 3);
/* Also removes the directories that this leaves empty, below /dev and /sys. */
void tree_remove(const char *format, ...) PRINTF_LIKE(1, 2);
