libgaugerd_a_SOURCES += \
	src/config/checks.c src/config/checks.h \
	src/config/config.c src/config/config.h \
	src/config/diagnostics.c src/config/diagnostics.h \
	src/config/ini.c src/config/ini.h \
	src/config/keys.c src/config/keys.h \
	src/config/load.c \
	src/config/number.c src/config/number.h \
	src/config/profile.c src/config/profile.h \
	src/config/profile-checks.c \
	src/config/profile-keys.c src/config/profile-keys.h \
	src/config/profile-values.c \
	src/config/quantity.c src/config/quantity.h \
	src/config/section.c src/config/section.h \
	src/config/settings.h \
	src/config/text-file.c src/config/text-file.h \
	src/config/types.c src/config/types.h \
	src/config/types-battery.c \
	src/config/types-wiring.c \
	src/config/values.c src/config/values.h \
	src/config/words.c src/config/words.h
