libgaugerd_a_SOURCES += \
	src/store/history-file.c src/store/history-file.h \
	src/store/history-store.c src/store/history-store.h \
	src/store/key.c src/store/key.h \
	src/store/slots.c src/store/slots.h \
	src/store/state.c src/store/state.h \
	src/store/state-format.c src/store/state-format.h
