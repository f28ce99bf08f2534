#include "sim/model.h"

/* clang-format off */
const struct model *const models[] = {
	&lc709203f_model,
	&lc709204f_model,
	&gg25l_model,
	&ffg1040_model,
	&ffg3105_model,
	&smart_battery_model,
	&multiplexer_model,
	&registers_model,
	NULL,
};
/* clang-format on */
