/* Configuration files that exist only in memory. */
#pragma once

#include <sys/mman.h>

#include "base/text.h"
#include "config/config.h"

struct memory_file {
	int fd;
	char path[32];
};

static inline struct memory_file memory_file_create(const void *bytes, size_t size)
{
	struct memory_file file = { .fd = memfd_create("gaugerd.conf", MFD_CLOEXEC) };

	if (file.fd < 0 || write(file.fd, bytes, size) != (ssize_t)size)
		abort();
	TEXT_SET(file.path, "/proc/self/fd/%d", file.fd);
	return file;
}

static inline void memory_file_close(struct memory_file *file)
{
	closep(&file->fd);
}

/* Returns NULL if the bytes have errors. */
static inline struct config *config_from_bytes(const void *bytes, size_t size, battery_check *check,
					       struct diagnostics *diagnostics)
{
	AUTO(memory_file_close) struct memory_file file = memory_file_create(bytes, size);
	struct config *config = NULL;

	config_load(file.path, check, diagnostics, &config);
	diagnostics->file = NULL;
	return config;
}

/* The result is to be freed. */
static inline char *config_to_text(const struct config *config)
{
	char *text = NULL;
	size_t size;
	FILE *out = open_memstream(&text, &size);

	if (!out)
		abort();
	config_print(config, out);
	fclose(out);
	return text;
}

/* Sections with only the required keys, in four lines. */
#define BATTERY(name, chip, bus) \
	"[battery " name "]\nchip = " chip "\nbus = " bus "\ndesign_capacity = 2000 mAh\n"
#define LC709203F BATTERY("BAT0", "lc709203f", "1")
#define LC709204F BATTERY("BAT0", "lc709204f", "1")
#define GG25L BATTERY("BAT0", "gg25l", "1")
#define FFG1040 BATTERY("BAT0", "ffg1040", "1")
