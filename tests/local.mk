include tests/unit/local.mk
include tests/fuzz/local.mk
include tests/vm/local.mk
include tests/desktop/local.mk
include tests/bench/local.mk

LDADD = $(GAUGERD_LIBS) $(CMOCKA_LIBS) -lm
TESTS = $(check_PROGRAMS)

EXTRA_DIST += tests/blackbox tests/README tests/demo.py
EXTRA_DIST += tests/cross/make-sysroot

if HAVE_CMOCKA
check-local: check-blackbox
else
check-local:
	@echo 'The tests need cmocka (libcmocka-dev); install it and run configure again.' >&2; false
endif

# For a few tests only: make check-blackbox PYTEST_FLAGS='-k interrupt'
PYTEST_FLAGS = -q -n auto
RUN_PYTEST = GAUGERD_BUILD_DIR='$(abs_builddir)' \
	PYTHONPATH='$(abs_srcdir)/tests:$(abs_srcdir)/tests/blackbox' \
	PYTHONDONTWRITEBYTECODE=1 $(PYTHON) -m pytest -p no:cacheprovider

check-blackbox: all
	$(RUN_PYTEST) $(PYTEST_FLAGS) '$(abs_srcdir)/tests/blackbox'

dist-hook:
	find '$(distdir)' -name __pycache__ -prune -exec rm -rf {} +

.PHONY: check-blackbox
