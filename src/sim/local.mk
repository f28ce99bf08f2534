bin_PROGRAMS += src/sim/gaugerd-sim
src_sim_gaugerd_sim_LDADD = libgaugerd.a -lm
src_sim_gaugerd_sim_SOURCES = \
	src/sim/battery.c src/sim/battery.h \
	src/sim/boot-id.c src/sim/boot-id.h \
	src/sim/bus.c src/sim/bus.h \
	src/sim/cell.c src/sim/cell.h \
	src/sim/claim.c src/sim/claim.h \
	src/sim/client.c src/sim/client.h \
	src/sim/command.c src/sim/command.h \
	src/sim/console.c src/sim/console.h \
	src/sim/control.c src/sim/control.h \
	src/sim/curve.c src/sim/curve.h \
	src/sim/device.c src/sim/device.h \
	src/sim/device-kind.c \
	src/sim/dump.c src/sim/dump.h \
	src/sim/dynamics.c src/sim/dynamics.h \
	src/sim/fault.c src/sim/fault.h \
	src/sim/gpio.c src/sim/gpio.h \
	src/sim/gpio-abi.c \
	src/sim/journal.c src/sim/journal.h \
	src/sim/launch.c src/sim/launch.h \
	src/sim/main.c \
	src/sim/model.h \
	src/sim/node.c src/sim/node.h \
	src/sim/object.c src/sim/object.h \
	src/sim/pack.c src/sim/pack.h \
	src/sim/pec.c src/sim/pec.h \
	src/sim/power.c src/sim/power.h \
	src/sim/process.c src/sim/process.h \
	src/sim/random.c src/sim/random.h \
	src/sim/request.c src/sim/request.h \
	src/sim/scenario.c src/sim/scenario.h \
	src/sim/server.c src/sim/server.h \
	src/sim/setting.c src/sim/setting.h \
	src/sim/smbus.c \
	src/sim/timeline.c src/sim/timeline.h \
	src/sim/transfer.c src/sim/transfer.h \
	src/sim/tree.c src/sim/tree.h \
	src/sim/wire.h \
	src/sim/world.c src/sim/world.h

src_sim_gaugerd_sim_SOURCES += \
	src/sim/models/ffg1040.c src/sim/models/ffg1040.h \
	src/sim/models/ffg1040-bus.c \
	src/sim/models/ffg1040-correction.c \
	src/sim/models/ffg1040-gauge.c \
	src/sim/models/ffg1040-layout.c src/sim/models/ffg1040-layout.h \
	src/sim/models/ffg1040-master.c \
	src/sim/models/ffg1040-power.c \
	src/sim/models/ffg1040-start.c \
	src/sim/models/ffg3105.c src/sim/models/ffg3105.h \
	src/sim/models/ffg3105-fuses.c \
	src/sim/models/foreign.c \
	src/sim/models/gg25l.c src/sim/models/gg25l.h \
	src/sim/models/gg25l-bus.c \
	src/sim/models/gg25l-gauge.c \
	src/sim/models/lc709203f.c \
	src/sim/models/lc709204f.c src/sim/models/lc709204f.h \
	src/sim/models/lc709204f-log.c \
	src/sim/models/lc709204f-nvm.c \
	src/sim/models/list.c \
	src/sim/models/onsemi.c src/sim/models/onsemi.h

# A plain shared object, made without libtool. It goes into programs that have no sanitizers.
preloaddir = $(pkglibdir)
preload_PROGRAMS = src/sim/libgaugerd-sim.so
src_sim_libgaugerd_sim_so_CPPFLAGS = -D_GNU_SOURCE -I$(top_srcdir)/src
src_sim_libgaugerd_sim_so_CFLAGS = -std=gnu11 $(WARNING_CFLAGS) -fPIC -fvisibility=hidden
src_sim_libgaugerd_sim_so_LDFLAGS = $(AM_LDFLAGS) -shared
src_sim_libgaugerd_sim_so_LDADD = -ldl -lpthread
src_sim_libgaugerd_sim_so_SOURCES = \
	src/sim/preload/calls.c \
	src/sim/preload/clocks.c \
	src/sim/preload/devices.c \
	src/sim/preload/i2c.c \
	src/sim/preload/link.c \
	src/sim/preload/paths.c \
	src/sim/preload/preload.h \
	src/sim/preload/sized.c \
	src/sim/preload/time64.c \
	src/sim/preload/timers.c
