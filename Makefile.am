BASE_CPPFLAGS = -include build-config.h $(TIME_FLAGS) -I$(top_srcdir)/src \
	-DSYSCONFDIR='"$(sysconfdir)"' -DLOCALSTATEDIR='"$(localstatedir)"' \
	-DPKGLIBDIR='"$(pkglibdir)"'
AM_CPPFLAGS = $(BASE_CPPFLAGS) $(SYSTEMD_CFLAGS) $(INIH_CFLAGS) $(GPIOD_CFLAGS) $(CMOCKA_CFLAGS)
AM_CFLAGS = -std=gnu11 $(WARNING_CFLAGS) $(SANITIZER_FLAGS)
AM_LDFLAGS = -Wl,--as-needed

# Everything below src/daemon, src/ctl and src/sim, and what it links against.
noinst_LIBRARIES = libgaugerd.a
libgaugerd_a_SOURCES =
GAUGERD_LIBS = libgaugerd.a $(SYSTEMD_LIBS) $(INIH_LIBS) $(GPIOD_LIBS) $(I2C_LIBS)

bin_PROGRAMS =
sbin_PROGRAMS =
check_PROGRAMS =
EXTRA_PROGRAMS =
dist_man_MANS =
EXTRA_DIST = bootstrap src/README .ci/run .ci/lint .clang-format .clang-tidy .flake8
CLEANFILES =

include src/base/local.mk
include src/hw/local.mk
include src/config/local.mk
include src/chips/local.mk
include src/battery/local.mk
include src/store/local.mk
include src/bus/local.mk
include src/daemon/local.mk
include src/ctl/local.mk
include src/sim/local.mk
include conf/local.mk
include dbus/local.mk
include systemd/local.mk
include debian/local.mk
include man/local.mk
include tests/local.mk
