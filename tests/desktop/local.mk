EXTRA_DIST += \
	tests/desktop/conftest.py \
	tests/desktop/screen-reader \
	tests/desktop/session.py \
	tests/desktop/test_applets.py
CLEANFILES += screenshots/*.png

check-desktop: all
	$(RUN_PYTEST) -v $(DESKTOP_FLAGS) '$(abs_srcdir)/tests/desktop'
	@echo 'The screenshots are in $(abs_builddir)/screenshots.'

.PHONY: check-desktop
