EXTRA_DIST += tests/unit/unit.h tests/unit/random.h

check_PROGRAMS += tests/unit/test-base
check_PROGRAMS += tests/unit/test-gg25l
check_PROGRAMS += tests/unit/test-config tests/unit/test-config-errors tests/unit/test-config-values
EXTRA_DIST += tests/unit/config-file.h

EXTRA_DIST += tests/unit/folder.h tests/fixtures/version-1.history tests/fixtures/version-1.state
check_PROGRAMS += tests/unit/test-history tests/unit/test-state
check_PROGRAMS += tests/unit/test-ffg3105
check_PROGRAMS += tests/unit/test-profile
check_PROGRAMS += tests/unit/test-battery
check_PROGRAMS += tests/unit/test-critical
check_PROGRAMS += tests/unit/test-onsemi-cell
check_PROGRAMS += tests/unit/test-estimate
