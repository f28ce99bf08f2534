/* cmocka, with the headers that it needs before it and the assertions that it lacks. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#include "base/macros.h"

/* cmocka's own range check is unsigned. */
#define assert_near(value, expected, tolerance)                                          \
	do {                                                                             \
		long long actual_ = (value), wanted_ = (expected);                       \
		if (actual_ < wanted_ - (tolerance) || actual_ > wanted_ + (tolerance))  \
			fail_msg("%s is %lld, not near %lld", #value, actual_, wanted_); \
	} while (0)

#define assert_contains(text, part)                                      \
	do {                                                             \
		if (!strstr((text), (part)))                             \
			fail_msg("\"%s\" lacks \"%s\"", (text), (part)); \
	} while (0)
