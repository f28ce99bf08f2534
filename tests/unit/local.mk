check_PROGRAMS += \
	tests/unit/test-base \
	tests/unit/test-battery \
	tests/unit/test-config \
	tests/unit/test-config-errors \
	tests/unit/test-config-values \
	tests/unit/test-critical \
	tests/unit/test-estimate \
	tests/unit/test-ffg3105 \
	tests/unit/test-gg25l \
	tests/unit/test-history \
	tests/unit/test-onsemi-cell \
	tests/unit/test-profile \
	tests/unit/test-state \
	tests/unit/test-usable

EXTRA_DIST += \
	tests/fixtures/version-1.history \
	tests/fixtures/version-1.state \
	tests/fixtures/version-1-gg25l.state \
	tests/fixtures/version-2.state \
	tests/unit/config-file.h \
	tests/unit/folder.h \
	tests/unit/random.h \
	tests/unit/unit.h
