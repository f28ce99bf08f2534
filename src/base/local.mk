libgaugerd_a_SOURCES += \
	src/base/cleanup.h \
	src/base/clock.c src/base/clock.h \
	src/base/crc8.c src/base/crc8.h \
	src/base/crc32.c src/base/crc32.h \
	src/base/durable.c src/base/durable.h \
	src/base/file.c src/base/file.h \
	src/base/log.c src/base/log.h \
	src/base/macros.h \
	src/base/text.c src/base/text.h \
	src/base/units.c src/base/units.h
