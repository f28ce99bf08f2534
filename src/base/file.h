#pragma once

#include <stddef.h>

/* Reads the first line of a small file, such as a sysfs attribute, less its trailing space. */
int file_read_line(const char *path, char *line, size_t size);
