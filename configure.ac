AC_PREREQ([2.69])
AC_INIT([gaugerd], [0.1.0])
AC_CONFIG_SRCDIR([src/base/log.c])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_HEADERS([build-config.h])
AM_INIT_AUTOMAKE([foreign subdir-objects tar-ustar -Wall -Werror])
AM_SILENT_RULES([yes])

# Given an empty folder name, "make install" leaves the file out and does not say so. An option
# without a value gives "yes" or "no", which would be taken for a folder as well.
AC_DEFUN([GAUGERD_INSTALL_DIR], [AS_CASE([$with_$1], [/* | '$'*], [AC_SUBST([$1], [$with_$1])],
	[AC_MSG_ERROR([--with-$1 needs an absolute folder for $2, not "$with_$1"])])])

# Asking pkg-config for these would install outside the prefix.
AC_ARG_WITH([systemdsystemunitdir],
	[AS_HELP_STRING([--with-systemdsystemunitdir=DIR], [systemd units [PREFIX/lib/systemd/system]])],
	[], [with_systemdsystemunitdir='${prefix}/lib/systemd/system'])
GAUGERD_INSTALL_DIR([systemdsystemunitdir], [the systemd unit])
AC_ARG_WITH([dbuspolicydir],
	[AS_HELP_STRING([--with-dbuspolicydir=DIR], [D-Bus policy [DATADIR/dbus-1/system.d]])],
	[], [with_dbuspolicydir='${datadir}/dbus-1/system.d'
	AS_IF([test "$prefix" != /usr], [AC_MSG_NOTICE([the system bus reads no policy under this prefix;
to run gaugerd as a service, add --prefix=/usr or --with-dbuspolicydir=/etc/dbus-1/system.d])])])
GAUGERD_INSTALL_DIR([dbuspolicydir], [the bus policy])

AC_PROG_CC
AC_USE_SYSTEM_EXTENSIONS
AC_SYS_LARGEFILE
# With a 32-bit time_t, even stat() fails on a file that a wrong clock has dated past 2038.
AS_IF([grep -q '_FILE_OFFSET_BITS 64' confdefs.h], [AC_SUBST([TIME_FLAGS], [-D_TIME_BITS=64])])
AC_PROG_SED
AC_PROG_MKDIR_P
AC_SUBST([ARFLAGS], [cr])
AM_PROG_AR
AC_PROG_RANLIB
m4_ifndef([PKG_PROG_PKG_CONFIG], [m4_fatal([pkg-config's macros are missing; install pkg-config])])
PKG_PROG_PKG_CONFIG

# Libraries. Every missing one is named in a single run.
missing=
AC_DEFUN([GAUGERD_MISSING], [missing="$missing
  $1 (Debian and Ubuntu: $2)"])

PKG_CHECK_MODULES([SYSTEMD], [libsystemd >= 247], [],
	[GAUGERD_MISSING([libsystemd 247 or later], [libsystemd-dev])])
PKG_CHECK_MODULES([INIH], [inih], [], [GAUGERD_MISSING([inih], [libinih-dev])])
PKG_CHECK_MODULES([GPIOD], [libgpiod >= 1.6], [],
	[GAUGERD_MISSING([libgpiod 1.6 or 2.x], [libgpiod-dev])])
AC_CHECK_HEADER([i2c/smbus.h],
	[AC_CHECK_LIB([i2c], [i2c_smbus_access], [AC_SUBST([I2C_LIBS], [-li2c])])])
AS_IF([test -z "$I2C_LIBS"], [GAUGERD_MISSING([libi2c], [libi2c-dev])])
AS_IF([test -n "$missing"], [AC_MSG_ERROR([install these libraries and run configure again:$missing])])

AC_MSG_CHECKING([which libgpiod API to use])
PKG_CHECK_EXISTS([libgpiod >= 2], [gpiod_api=2], [gpiod_api=1])
AC_MSG_RESULT([v$gpiod_api])
AM_CONDITIONAL([GPIOD_V2], [test "$gpiod_api" = 2])

PKG_CHECK_MODULES([CMOCKA], [cmocka], [have_cmocka=yes], [have_cmocka=no
	AC_MSG_WARN([make check needs cmocka (Debian and Ubuntu: libcmocka-dev)])])
AM_CONDITIONAL([HAVE_CMOCKA], [test "$have_cmocka" = yes])

# The distribution's interpreter comes first: it is the one that sees the packaged modules.
AC_ARG_VAR([PYTHON], [Python 3 with pytest, pytest-xdist and jeepney, for the black-box tests])
AC_PATH_PROG([PYTHON], [python3], [python3], [/usr/bin:$PATH])

WARNING_CFLAGS="-Wall -Wextra -Wshadow -Wformat=2 -Wundef -Wvla -Wwrite-strings -Wpointer-arith \
-Wstrict-prototypes -Wmissing-prototypes -Wold-style-definition -Wimplicit-fallthrough \
-Wfloat-conversion -Wredundant-decls"
AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [treat compiler warnings as errors])])
AS_IF([test "$enable_werror" = yes], [WARNING_CFLAGS="$WARNING_CFLAGS -Werror"])
AC_SUBST([WARNING_CFLAGS])

AC_ARG_ENABLE([sanitizers], [AS_HELP_STRING([--enable-sanitizers], [build with ASan and UBSan])])
AS_IF([test "$enable_sanitizers" = yes],
	[SANITIZER_FLAGS="-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer"])
AC_SUBST([SANITIZER_FLAGS])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT
