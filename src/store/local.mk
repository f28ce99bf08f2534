libgaugerd_a_SOURCES += \
	src/store/history-store.h \
	src/store/key.h \
	src/store/slots.h \
	src/store/state.h
