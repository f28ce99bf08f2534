/* A state folder that each test gets afresh, and what was logged while the test ran. */
#pragma once

#include <fcntl.h>
#include <ftw.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/stat.h>

#include "unit.h"

#include "base/cleanup.h"
#include "base/text.h"
#include "store/slots.h"

#define folder_test(test) cmocka_unit_test_setup_teardown(test, make_folder, remove_folder)

static const struct store_key key = { "BAT0", false };
static struct store_folder folder;
static char top[256], logged[8192];
static FILE *real_stderr;
static int first_folder;

/* The tests run inside it, so that a file's name is its path. */
static inline int make_folder(void **state UNUSED)
{
	const char *temporary = getenv("TMPDIR");

	TEXT_SET(top, "%s/gaugerd-XXXXXX", temporary ? temporary : "/tmp");
	first_folder = open(".", O_RDONLY | O_CLOEXEC);
	folder = (struct store_folder){ .path = "." };

	memset(logged, 0, sizeof(logged));
	real_stderr = stderr;
	stderr = fmemopen(logged, sizeof(logged), "w");
	setvbuf(stderr, NULL, _IONBF, 0);
	return mkdtemp(top) ? chdir(top) : -1;
}

/* As a full disk does, this lets a write through in part. */
static inline void limit_file_size(rlim_t size)
{
	struct rlimit limit;

	signal(SIGXFSZ, SIG_IGN);
	getrlimit(RLIMIT_FSIZE, &limit);
	limit.rlim_cur = MIN(size, limit.rlim_max);
	setrlimit(RLIMIT_FSIZE, &limit);
}

static inline int remove_entry(const char *path, const struct stat *status UNUSED, int type UNUSED,
			       struct FTW *walk UNUSED)
{
	return remove(path);
}

static inline int remove_folder(void **state UNUSED)
{
	AUTO_CLOSE int back = first_folder;

	limit_file_size(RLIM_INFINITY);
	fclose(stderr);
	stderr = real_stderr;
	return fchdir(back) < 0 ? -1 : nftw(top, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

static inline int lines_logged(void)
{
	int count = 0;

	for (const char *at = logged; *at; at++)
		count += *at == '\n';
	return count;
}

static inline int count_files(void)
{
	AUTO_CLOSEDIR DIR *listing = opendir(".");
	int count = -2;

	while (listing && readdir(listing))
		count++;
	return count;
}

/* -1 if there is no such file. */
static inline off_t size_of(const char *name)
{
	struct stat status;

	return stat(name, &status) < 0 ? -1 : status.st_size;
}

static inline void put_file(const char *name, const void *data, size_t size)
{
	AUTO_CLOSE int fd = open(name, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0644);

	assert_int_equal(write(fd, data, size), size);
}

static inline size_t get_file_at(int where, const char *name, void *data, size_t size)
{
	AUTO_CLOSE int fd = openat(where, name, O_RDONLY | O_CLOEXEC);
	ssize_t length = read(fd, data, size);

	assert_in_range(length, 0, size - 1);
	return length;
}

static inline size_t get_file(const char *name, void *data, size_t size)
{
	return get_file_at(AT_FDCWD, name, data, size);
}

static inline void assert_file_holds(const char *name, const void *data, size_t size)
{
	char found[4096];

	assert_int_equal(get_file(name, found, sizeof(found)), size);
	assert_memory_equal(found, data, size);
}

/* make check sets srcdir; by hand, run the test from the top of the source tree. */
static inline void copy_fixture(const char *fixture, const char *name)
{
	const char *source = getenv("srcdir");
	char path[1024], data[4096];

	TEXT_SET(path, "%s/tests/fixtures/%s", source ? source : ".", fixture);
	put_file(name, data, get_file_at(first_folder, path, data, sizeof(data)));
}
