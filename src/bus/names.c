#include "bus/names.h"

#include <ctype.h>

#include "base/text.h"

void object_path(char path[static OBJECT_PATH_SIZE], const char *prefix, const char *name)
{
	text_set(path, OBJECT_PATH_SIZE, "%s%s", prefix, name);

	for (char *at = path + strlen(prefix); *at; at++)
		if (!isalnum((unsigned char)*at))
			*at = *at == '.' ? 'x' : *at == ':' ? 'o' : '_';
}

const char *action_bus_name(enum critical_action action)
{
	static const char *const names[] = {
		[ACTION_POWEROFF] = "PowerOff",
		[ACTION_HIBERNATE] = "Hibernate",
		[ACTION_HYBRID_SLEEP] = "HybridSleep",
		[ACTION_SUSPEND] = "Suspend",
		[ACTION_NONE] = "Ignore",
	};

	return names[action];
}
