libgaugerd_a_SOURCES += src/battery/supply.h
