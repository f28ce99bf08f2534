exampledir = $(docdir)/examples
dist_example_DATA = conf/gaugerd.conf
dist_example_DATA += conf/examples/lc709203f.conf
dist_example_DATA += conf/examples/lc709204f.conf
dist_example_DATA += conf/examples/gg25l.conf
dist_example_DATA += conf/examples/ffg1040.conf
dist_example_DATA += conf/examples/ffg3105.conf
dist_example_DATA += conf/ffg1040.profile

# The installed file is the user's: it is never replaced, and removed only while it is as shipped.
SHIPPED_CONF = $(srcdir)/conf/gaugerd.conf
INSTALLED_CONF = $(DESTDIR)$(sysconfdir)/gaugerd.conf

install-conf:
	$(MKDIR_P) '$(DESTDIR)$(sysconfdir)'
	test -e '$(INSTALLED_CONF)' || test -h '$(INSTALLED_CONF)' || \
		$(INSTALL_DATA) '$(SHIPPED_CONF)' '$(INSTALLED_CONF)'

uninstall-conf:
	if cmp -s '$(SHIPPED_CONF)' '$(INSTALLED_CONF)'; then rm -f '$(INSTALLED_CONF)'; fi

install-data-local: install-conf
uninstall-local: uninstall-conf
.PHONY: install-conf uninstall-conf
