libgaugerd_a_SOURCES += src/battery/supply.h
libgaugerd_a_SOURCES += \
	src/battery/history.c src/battery/history.h \
	src/battery/history-query.c src/battery/history-query.h \
	src/battery/statistics.c src/battery/statistics.h
