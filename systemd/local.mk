systemdsystemunit_DATA = systemd/gaugerd.service
EXTRA_DIST += systemd/gaugerd.service.in
CLEANFILES += systemd/gaugerd.service

systemd/gaugerd.service: systemd/gaugerd.service.in Makefile
	$(AM_V_GEN)$(MKDIR_P) systemd && \
		$(SED) -e 's|@sbindir[@]|$(sbindir)|' -e 's|@bindir[@]|$(bindir)|' \
			'$(srcdir)/systemd/gaugerd.service.in' >$@.new && mv $@.new $@
