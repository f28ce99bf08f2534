# For a folder that was configured as ./bootstrap fuzz does it.
fuzzers = tests/fuzz/fuzz-config tests/fuzz/fuzz-profile tests/fuzz/fuzz-state tests/fuzz/fuzz-history
EXTRA_PROGRAMS += $(fuzzers)
CLEANFILES += $(fuzzers)
EXTRA_DIST += tests/fuzz/fuzz.h tests/fuzz/mutate-setting.h tests/fuzz/run

FUZZER_FLAGS = $(AM_LDFLAGS) -fsanitize=fuzzer
tests_fuzz_fuzz_config_LDFLAGS = $(FUZZER_FLAGS)
tests_fuzz_fuzz_profile_LDFLAGS = $(FUZZER_FLAGS)
tests_fuzz_fuzz_state_LDFLAGS = $(FUZZER_FLAGS)
tests_fuzz_fuzz_history_LDFLAGS = $(FUZZER_FLAGS)

FUZZ_SECONDS = 60
FUZZ_TARGETS = config profile state history

fuzz: $(fuzzers) src/daemon/gaugerd
	'$(srcdir)/tests/fuzz/run' $(FUZZ_SECONDS) $(FUZZ_TARGETS)

.PHONY: fuzz
