EXTRA_PROGRAMS += tests/vm/bridge
tests_vm_bridge_SOURCES = tests/vm/bridge.c tests/vm/module/bridge-protocol.h
tests_vm_bridge_LDADD = $(GAUGERD_LIBS)
CLEANFILES += tests/vm/bridge

EXTRA_DIST += \
	tests/vm/board.py \
	tests/vm/conftest.py \
	tests/vm/gauge-bridge.service \
	tests/vm/guest.py \
	tests/vm/make-image \
	tests/vm/module/Kbuild \
	tests/vm/module/gauge-bridge.c \
	tests/vm/module/test-supplies.c \
	tests/vm/test-shell.service \
	tests/vm/test_devices.py \
	tests/vm/test_package.py \
	tests/vm/test_service.py

# "./bootstrap check-vm" makes the package and the guest, and names them in VM_ variables.
# The bridge comes after "all", whose own make would build the library at the same time.
check-vm: all
	$(MAKE) $(AM_MAKEFLAGS) tests/vm/bridge$(EXEEXT)
	PATH="$$PATH:/usr/sbin:/sbin" $(RUN_PYTEST) -v $(VM_FLAGS) '$(abs_srcdir)/tests/vm'

.PHONY: check-vm
