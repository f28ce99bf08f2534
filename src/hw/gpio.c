#include "hw/gpio.h"

#include <errno.h>

#include "base/cleanup.h"
#include "base/text.h"
#include "hw/gpio-backend.h"

#define PATH_SIZE (GPIO_NAME_SIZE + 8)

static int number_of_chip(const char *node)
{
	return text_to_index(text_after(node, "gpiochip") ?: "");
}

static int offset_on_chip(const char *path, const struct gpio_address *address)
{
	if (address->name[0])
		return gpio_backend_find(path, address->name);

	int matches = gpio_backend_has_label(path, address->chip);
	return matches < 0 ? matches : matches ? (int)address->offset : -ENOENT;
}

/* Returns the offset. Names and labels need not be unique, and a guess could be any pin. */
static int locate(const struct gpio_address *address, char path[static PATH_SIZE])
{
	if (number_of_chip(address->chip) >= 0) {
		text_set(path, PATH_SIZE, "/dev/%s", address->chip);
		return address->offset;
	}

	AUTO_CLOSEDIR DIR *nodes = opendir("/dev");
	const struct dirent *entry;
	int found = -ENOENT;

	while (nodes && (entry = readdir(nodes))) {
		char candidate[PATH_SIZE];

		/* A link is another name for a chip that is also listed. */
		if (number_of_chip(entry->d_name) < 0 || entry->d_type == DT_LNK)
			continue;

		TEXT_SET(candidate, "/dev/%s", entry->d_name);
		int offset = offset_on_chip(candidate, address);

		if (offset >= 0 && found >= 0)
			return -ENOTUNIQ;
		if (offset >= 0)
			text_set(path, PATH_SIZE, "%s", candidate);
		if (offset >= 0 || found == -ENOENT)
			found = offset;
	}
	return found;
}

int gpio_open(const struct gpio_settings *settings, struct gpio_line **ret)
{
	char path[PATH_SIZE];
	int offset = locate(&settings->address, path);
	if (offset < 0)
		return offset;

	/* No interrupt, as each API says it; or one that cannot trigger on both edges. */
	int r = gpio_backend_request(path, offset, settings, true, ret);
	if (r == -ENODEV || r == -ENXIO || r == -EINVAL)
		return gpio_backend_request(path, offset, settings, false, ret);
	return r;
}

const char *gpio_explain(int error)
{
	switch (error) {
	case -ENOENT:
		return "there is no such line or chip; see gpioinfo for their names";
	case -EINVAL:
		return "the chip has no such line, or the kernel is too old for a bias; see "
		       "gpioinfo "
		       "for the chip's offsets";
	case -ENOTUNIQ:
		return "several chips match; give the line as CHIPLABEL:OFFSET or gpiochipN:OFFSET";
	case -EBUSY:
		return "the line is in use; see gpioinfo for its user";
	case -EACCES:
	case -EPERM:
		return "permission denied; run as root or join the group that owns /dev/gpiochip*";
	default:
		return strerror(-error);
	}
}

void gpio_address_format(const struct gpio_address *address,
			 char text[static GPIO_ADDRESS_TEXT_SIZE])
{
	if (address->chip[0])
		text_set(text, GPIO_ADDRESS_TEXT_SIZE, "%s:%u", address->chip, address->offset);
	else
		text_set(text, GPIO_ADDRESS_TEXT_SIZE, "%s", address->name);
}
