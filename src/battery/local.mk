	src/battery/history-query.c src/battery/history-query.h \
	src/battery/history.c src/battery/history.h \
	src/battery/statistics.c src/battery/statistics.h
libgaugerd_a_SOURCES += \
libgaugerd_a_SOURCES += src/battery/alarms.c src/battery/alarms.h
libgaugerd_a_SOURCES += src/battery/battery.c src/battery/battery.h
libgaugerd_a_SOURCES += src/battery/charge-state.c src/battery/charge-state.h
libgaugerd_a_SOURCES += src/battery/composite.c src/battery/composite.h
libgaugerd_a_SOURCES += src/battery/critical.c src/battery/critical.h
libgaugerd_a_SOURCES += src/battery/describe.c src/battery/describe.h
libgaugerd_a_SOURCES += src/battery/estimate.c src/battery/estimate.h
libgaugerd_a_SOURCES += src/battery/plausibility.c src/battery/plausibility.h
libgaugerd_a_SOURCES += src/battery/schedule.c src/battery/schedule.h
libgaugerd_a_SOURCES += src/battery/supply.c src/battery/supply.h
libgaugerd_a_SOURCES += src/battery/trend.c src/battery/trend.h
