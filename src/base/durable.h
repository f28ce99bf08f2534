/* Writes that a power cut leaves either whole or undone. */
#pragma once

#include <stddef.h>
#include <sys/types.h>

/* Opens a folder, first making it and its parents if they are missing. */
int durable_open_folder(const char *path);

/* Writes the contents of a new file. */
typedef int durable_filler(int fd, const void *context);

/* Fills NAME.tmp, syncs it, renames it to NAME and syncs the folder. */
int durable_replace(int folder, const char *name, durable_filler *fill, const void *context);

/* Writes all of the data, or fails with the reason why it could not. */
int write_all(int fd, const void *data, size_t size);
