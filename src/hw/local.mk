libgaugerd_a_SOURCES += \
	src/hw/gpio.c src/hw/gpio.h src/hw/gpio-backend.h \
	src/hw/i2c.c src/hw/i2c.h \
	src/hw/i2c-bus.c src/hw/i2c-bus.h \
	src/hw/transport.h

if GPIOD_V2
libgaugerd_a_SOURCES += src/hw/gpiod-v2.c
else
libgaugerd_a_SOURCES += src/hw/gpiod-v1.c
endif
