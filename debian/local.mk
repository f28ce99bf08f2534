EXTRA_DIST += \
	debian/changelog \
	debian/check-contents \
	debian/control \
	debian/gaugerd.docs \
	debian/gaugerd.lintian-overrides \
	debian/gaugerd.postrm \
	debian/gaugerd.prerm \
	debian/rules \
	debian/source/format
