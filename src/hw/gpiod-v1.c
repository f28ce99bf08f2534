/* The back end for libgpiod 1.6. */
#include <errno.h>
#include <gpiod.h>

#include "base/cleanup.h"
#include "base/text.h"
#include "hw/gpio-backend.h"

struct gpio_line {
	struct gpiod_chip *chip;
	struct gpiod_line *line; /* owned by the chip */
	int edge_fd;
};

DEFINE_CLEANUP(struct gpiod_chip *, gpiod_chip_close)

int gpio_backend_has_label(const char *path, const char *label)
{
	AUTO(gpiod_chip_closep) struct gpiod_chip *chip = gpiod_chip_open(path);

	return chip ? text_equal(gpiod_chip_label(chip), label) : -errno;
}

int gpio_backend_find(const char *path, const char *name)
{
	AUTO(gpiod_chip_closep) struct gpiod_chip *chip = gpiod_chip_open(path);
	if (!chip)
		return -errno;

	struct gpiod_line *line = gpiod_chip_find_line(chip, name);
	return line ? (int)gpiod_line_offset(line) : -ENOENT;
}

int gpio_backend_request(const char *path, unsigned offset, const struct gpio_settings *settings,
			 bool edges, struct gpio_line **ret)
{
	static const int bias_flags[] = {
		[GPIO_BIAS_AS_IS] = 0,
		[GPIO_BIAS_PULL_UP] = GPIOD_LINE_REQUEST_FLAG_BIAS_PULL_UP,
		[GPIO_BIAS_PULL_DOWN] = GPIOD_LINE_REQUEST_FLAG_BIAS_PULL_DOWN,
	};
	const struct gpiod_line_request_config request = {
		.consumer = GPIO_CONSUMER,
		.request_type = edges ? GPIOD_LINE_REQUEST_EVENT_BOTH_EDGES
				      : GPIOD_LINE_REQUEST_DIRECTION_INPUT,
		.flags = bias_flags[settings->bias] |
			 (settings->active_low ? GPIOD_LINE_REQUEST_FLAG_ACTIVE_LOW : 0),
	};

	AUTO(gpiod_chip_closep) struct gpiod_chip *chip = gpiod_chip_open(path);
	if (!chip)
		return -errno;

	struct gpiod_line *line = gpiod_chip_get_line(chip, offset);
	if (!line || gpiod_line_request(line, &request, 0) < 0)
		return -errno;

	*ret = malloc(sizeof(**ret));
	if (!*ret)
		return -ENOMEM;

	**ret = (struct gpio_line){ .chip = TAKE_POINTER(chip),
				    .line = line,
				    .edge_fd = edges ? gpiod_line_event_get_fd(line) : -1 };
	return 0;
}

void gpio_close(struct gpio_line *line)
{
	if (line)
		gpiod_chip_close(line->chip);
	free(line);
}

int gpio_edge_fd(const struct gpio_line *line)
{
	return line->edge_fd;
}

int gpio_discard_edges(struct gpio_line *line)
{
	/* Never look inside: the library may have a smaller time_t, and so another layout. */
	struct gpiod_line_event edges[GPIO_EDGES_PER_READ];

	return gpiod_line_event_read_multiple(line->line, edges, ARRAY_SIZE(edges)) < 0 ? -errno
											: 0;
}

int gpio_level(struct gpio_line *line)
{
	int level = gpiod_line_get_value(line->line);

	return level < 0 ? -errno : level;
}
