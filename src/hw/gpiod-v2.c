/* The back end for libgpiod 2.x. */
#include <errno.h>
#include <gpiod.h>

#include "base/cleanup.h"
#include "base/text.h"
#include "hw/gpio-backend.h"

struct gpio_line {
	struct gpiod_line_request *request;
	struct gpiod_edge_event_buffer *edges; /* NULL on a line that gives none */
	unsigned offset;
};

DEFINE_CLEANUP(struct gpiod_chip *, gpiod_chip_close)
DEFINE_CLEANUP(struct gpiod_chip_info *, gpiod_chip_info_free)
DEFINE_CLEANUP(struct gpiod_line_settings *, gpiod_line_settings_free)
DEFINE_CLEANUP(struct gpiod_line_config *, gpiod_line_config_free)
DEFINE_CLEANUP(struct gpiod_request_config *, gpiod_request_config_free)
DEFINE_CLEANUP(struct gpio_line *, gpio_close)

int gpio_backend_has_label(const char *path, const char *label)
{
	AUTO(gpiod_chip_closep) struct gpiod_chip *chip = gpiod_chip_open(path);
	if (!chip)
		return -errno;

	AUTO(gpiod_chip_info_freep) struct gpiod_chip_info *info = gpiod_chip_get_info(chip);
	return info ? text_equal(gpiod_chip_info_get_label(info), label) : -errno;
}

int gpio_backend_find(const char *path, const char *name)
{
	AUTO(gpiod_chip_closep) struct gpiod_chip *chip = gpiod_chip_open(path);
	if (!chip)
		return -errno;

	int offset = gpiod_chip_get_line_offset_from_name(chip, name);
	return offset < 0 ? -errno : offset;
}

static int configure(struct gpiod_line_config *config, unsigned offset,
		     const struct gpio_settings *settings, bool edges)
{
	static const enum gpiod_line_bias biases[] = {
		[GPIO_BIAS_AS_IS] = GPIOD_LINE_BIAS_AS_IS,
		[GPIO_BIAS_PULL_UP] = GPIOD_LINE_BIAS_PULL_UP,
		[GPIO_BIAS_PULL_DOWN] = GPIOD_LINE_BIAS_PULL_DOWN,
	};
	AUTO(gpiod_line_settings_freep)
	struct gpiod_line_settings *line = gpiod_line_settings_new();
	if (!line)
		return -ENOMEM;

	gpiod_line_settings_set_active_low(line, settings->active_low);
	if (gpiod_line_settings_set_direction(line, GPIOD_LINE_DIRECTION_INPUT) < 0 ||
	    gpiod_line_settings_set_bias(line, biases[settings->bias]) < 0 ||
	    gpiod_line_settings_set_edge_detection(line, edges ? GPIOD_LINE_EDGE_BOTH
							       : GPIOD_LINE_EDGE_NONE) < 0 ||
	    gpiod_line_config_add_line_settings(config, &offset, 1, line) < 0)
		return -errno;
	return 0;
}

int gpio_backend_request(const char *path, unsigned offset, const struct gpio_settings *settings,
			 bool edges, struct gpio_line **ret)
{
	AUTO(gpiod_chip_closep) struct gpiod_chip *chip = gpiod_chip_open(path);
	if (!chip)
		return -errno;

	AUTO(gpiod_line_config_freep) struct gpiod_line_config *config = gpiod_line_config_new();
	AUTO(gpiod_request_config_freep)
	struct gpiod_request_config *request = gpiod_request_config_new();
	AUTO(gpio_closep) struct gpio_line *line = calloc(1, sizeof(*line));
	if (!config || !request || !line)
		return -ENOMEM;

	line->edges = edges ? gpiod_edge_event_buffer_new(GPIO_EDGES_PER_READ) : NULL;
	if (edges && !line->edges)
		/* cppcheck-suppress memleak ; it does not understand AUTO() */
		return -ENOMEM;

	TRY(configure(config, offset, settings, edges));
	gpiod_request_config_set_consumer(request, GPIO_CONSUMER);
	line->offset = offset;
	line->request = gpiod_chip_request_lines(chip, request, config);
	if (!line->request)
		return -errno;

	*ret = TAKE_POINTER(line);
	return 0;
}

void gpio_close(struct gpio_line *line)
{
	if (!line)
		return;
	gpiod_edge_event_buffer_free(line->edges);
	gpiod_line_request_release(line->request);
	free(line);
}

int gpio_edge_fd(const struct gpio_line *line)
{
	return line->edges ? gpiod_line_request_get_fd(line->request) : -1;
}

int gpio_discard_edges(struct gpio_line *line)
{
	int count = gpiod_line_request_read_edge_events(line->request, line->edges,
							GPIO_EDGES_PER_READ);

	return count < 0 ? -errno : 0;
}

int gpio_level(struct gpio_line *line)
{
	enum gpiod_line_value value = gpiod_line_request_get_value(line->request, line->offset);

	return value == GPIOD_LINE_VALUE_ERROR ? -errno : value == GPIOD_LINE_VALUE_ACTIVE;
}
