#pragma once

#include "chips/driver.h"

extern const struct driver lc709203f_driver;
extern const struct driver lc709204f_driver;
extern const struct driver gg25l_driver;
extern const struct driver ffg1040_driver;
