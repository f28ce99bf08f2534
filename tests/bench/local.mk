EXTRA_DIST += \
	tests/bench/bench.py \
	tests/bench/contenders.py \
	tests/bench/discharge.py \
	tests/bench/discharge_log.py \
	tests/bench/discharge_replay.py \
	tests/bench/discharge_score.py \
	tests/bench/discharges.py \
	tests/bench/disk.py \
	tests/bench/estimates.py \
	tests/bench/fidelity.py \
	tests/bench/footprint.py \
	tests/bench/growth.py \
	tests/bench/polling.py \
	tests/bench/process.py \
	tests/bench/speed.py \
	tests/bench/table.py

EXTRA_PROGRAMS += tests/bench/glib-clock.so
tests_bench_glib_clock_so_SOURCES = tests/bench/glib-clock.c
tests_bench_glib_clock_so_CFLAGS = -std=gnu11 $(WARNING_CFLAGS) -fPIC
tests_bench_glib_clock_so_LDFLAGS = $(AM_LDFLAGS) -shared
tests_bench_glib_clock_so_LDADD =
CLEANFILES += tests/bench/glib-clock.so

# For some parts only: make bench PARTS='polling disk'
bench: all tests/bench/glib-clock.so
	@GAUGERD_BUILD_DIR='$(abs_builddir)' PYTHONPATH='$(abs_srcdir)/tests/blackbox' \
		$(PYTHON) -B '$(abs_srcdir)/tests/bench/bench.py' $(PARTS)

.PHONY: bench
