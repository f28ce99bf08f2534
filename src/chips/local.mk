libgaugerd_a_SOURCES += src/chips/chip.c src/chips/chip.h
libgaugerd_a_SOURCES += src/chips/counters.h
libgaugerd_a_SOURCES += src/chips/details.c src/chips/details.h
libgaugerd_a_SOURCES += src/chips/driver.c src/chips/driver.h src/chips/drivers.h
libgaugerd_a_SOURCES += src/chips/dump.c src/chips/dump.h
libgaugerd_a_SOURCES += src/chips/learned.h
libgaugerd_a_SOURCES += src/chips/reading.c src/chips/reading.h
libgaugerd_a_SOURCES += src/chips/registers.c src/chips/registers.h
