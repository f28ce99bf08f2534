#include "hw/i2c-bus.h"

#include <errno.h>
#include <limits.h>
#include <strings.h>

#include "base/cleanup.h"
#include "base/file.h"
#include "base/text.h"

#define ADAPTERS "/sys/class/i2c-dev"

static int number_of_node(const char *node)
{
	return text_to_index(text_after(node, "i2c-") ?: node);
}

static int number_of_adapter(const char *wanted)
{
	AUTO_CLOSEDIR DIR *adapters = opendir(ADAPTERS);
	const struct dirent *entry;
	int found = -ENOENT;

	while (adapters && (entry = readdir(adapters))) {
		int number = number_of_node(entry->d_name);
		char path[PATH_MAX], name[I2C_BUS_SIZE];

		TEXT_SET(path, ADAPTERS "/%s/name", entry->d_name);
		if (number < 0 || file_read_line(path, name, sizeof(name)) < 0 ||
		    strcasecmp(name, wanted) != 0)
			continue;
		if (found >= 0)
			return -ENOTUNIQ;
		found = number;
	}
	return found;
}

int i2c_bus_path(const char *bus, char path[static I2C_BUS_SIZE])
{
	if (bus[0] == '/') {
		text_set(path, I2C_BUS_SIZE, "%s", bus);
		return 0;
	}

	int number = number_of_node(bus);
	if (number < 0)
		number = number_of_adapter(bus);
	if (number < 0)
		return number;

	text_set(path, I2C_BUS_SIZE, "/dev/i2c-%d", number);
	return 0;
}

void i2c_bus_explain(int error, const char *bus, unsigned address, char *text, size_t size)
{
	static const struct {
		int error;
		const char *sentence;
	} sentences[] = {
		{ -ENOENT,
		  "there is no such bus; load the i2c-dev module (modprobe i2c-dev), enable "
		  "the bus, and see i2cdetect -l for the buses' names" },
		{ -ENOTUNIQ, "several adapters have this name; give the bus by its number" },
		{ -ENOTTY, "this is not an I2C bus; see i2cdetect -l for the buses" },
		{ -EACCES, "permission denied; run as root or join the group that owns the device "
			   "(usually i2c)" },
		{ -EPERM,
		  "access is not permitted; check the service's DeviceAllow lines, and load "
		  "the i2c-dev module before it starts" },
		{ -EBUSY, "a kernel driver is bound to the address; unbind it, or remove its "
			  "device tree overlay" },
		{ -EALREADY, "another gaugerd or gaugerctl holds the chip; stop that one first" },
		{ -EOPNOTSUPP, "the adapter cannot make the transfers that the chip needs; use "
			       "another bus, such as an i2c-gpio one" },
	};
	const char *sentence = strerror(-error);

	FOREACH (known, sentences)
		if (known->error == error)
			sentence = known->sentence;
	text_set(text, size, "bus %s, address 0x%02X: %s", bus, address, sentence);
}
