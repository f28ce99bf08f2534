EXTRA_DIST += tests/unit/unit.h

check_PROGRAMS += tests/unit/test-base
check_PROGRAMS += tests/unit/test-gg25l
