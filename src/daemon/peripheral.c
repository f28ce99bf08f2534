#include "daemon/peripheral.h"

#include <limits.h>
#include <systemd/sd-device.h>

#include "base/cleanup.h"
#include "base/text.h"
#include "daemon/sysfs-supply.h"

/*
 * udev marks an input device with all that it can do, and the first match here says what it is.
 * Of a peripheral's several input devices, the highest rank counts, as in upowerd.
 */
static const struct role {
	const char *property;
	enum supply_kind kind;
	int rank;
} roles[] = {
	{ "ID_INPUT_TABLET", KIND_TABLET, 4 }, { "ID_INPUT_TOUCHPAD", KIND_TOUCHPAD, 3 },
	{ "ID_INPUT_MOUSE", KIND_MOUSE, 2 },   { "ID_INPUT_JOYSTICK", KIND_GAMING_INPUT, 1 },
	{ "ID_INPUT", KIND_KEYBOARD, 5 },
};

/* NULL until udev has seen the device. */
static const struct role *role_of(sd_device *input)
{
	const char *value;

	FOREACH (role, roles)
		if (sd_device_get_property_value(input, role->property, &value) >= 0 &&
		    text_equal(value, "1"))
			return role;
	return NULL;
}

static const char *attribute_of(sd_device *input, const char *attribute)
{
	const char *value;

	return sd_device_get_sysattr_value(input, attribute, &value) < 0 ? "" : value;
}

void peripheral_identify(struct peripheral *peripheral, const char *supply_name)
{
	char folder[PATH_MAX], path[PATH_MAX];
	const struct dirent *entry;
	int rank = 0;

	TEXT_SET(folder, SYSFS_SUPPLIES "/%s/device/input", supply_name);
	AUTO_CLOSEDIR DIR *inputs = opendir(folder);

	while (inputs && (entry = readdir(inputs))) {
		AUTO(sd_device_unrefp) sd_device *input = NULL;

		TEXT_SET(path, "%s/%s", folder, entry->d_name);
		if (entry->d_name[0] == '.' || sd_device_new_from_syspath(&input, path) < 0)
			continue;

		const struct role *role = role_of(input);
		if (!role || role->rank <= rank)
			continue;

		rank = role->rank;
		peripheral->kind = role->kind;
		TEXT_SET(peripheral->model, "%s", attribute_of(input, "name"));
		TEXT_SET(peripheral->serial, "%s", attribute_of(input, "uniq"));
	}
}

void peripheral_describe(const struct peripheral *peripheral, struct supply *supply)
{
	if (peripheral->kind == KIND_UNKNOWN)
		return;

	supply->kind = peripheral->kind;
	if (!supply->model[0] && !supply->serial[0]) {
		TEXT_SET(supply->model, "%s", peripheral->model);
		TEXT_SET(supply->serial, "%s", peripheral->serial);
	}
}
