libgaugerd_a_SOURCES += src/config/settings.h
libgaugerd_a_SOURCES += src/config/config.h
libgaugerd_a_SOURCES += src/config/diagnostics.h
