/* The ioctls of the GPIO character device. Those of v1 are put into the terms of v2. */
#include <errno.h>
#include <inttypes.h>

#include "base/text.h"
#include "sim/claim.h"

static const struct {
	uint32_t request, info;
	uint64_t v2;
} v1_flags[] = {
	{ 0, GPIOLINE_FLAG_KERNEL, GPIO_V2_LINE_FLAG_USED },
	{ GPIOHANDLE_REQUEST_INPUT, 0, GPIO_V2_LINE_FLAG_INPUT },
	{ GPIOHANDLE_REQUEST_OUTPUT, GPIOLINE_FLAG_IS_OUT, GPIO_V2_LINE_FLAG_OUTPUT },
	{ GPIOHANDLE_REQUEST_ACTIVE_LOW, GPIOLINE_FLAG_ACTIVE_LOW, GPIO_V2_LINE_FLAG_ACTIVE_LOW },
	{ GPIOHANDLE_REQUEST_BIAS_PULL_UP, GPIOLINE_FLAG_BIAS_PULL_UP,
	  GPIO_V2_LINE_FLAG_BIAS_PULL_UP },
	{ GPIOHANDLE_REQUEST_BIAS_PULL_DOWN, GPIOLINE_FLAG_BIAS_PULL_DOWN,
	  GPIO_V2_LINE_FLAG_BIAS_PULL_DOWN },
	{ GPIOHANDLE_REQUEST_BIAS_DISABLE, GPIOLINE_FLAG_BIAS_DISABLE,
	  GPIO_V2_LINE_FLAG_BIAS_DISABLED },
};

static void copy_name(char to[GPIO_MAX_NAME_SIZE], const char *from)
{
	text_set(to, GPIO_MAX_NAME_SIZE, "%s", from);
}

static int chip_info(const struct gpiochip *chip, struct gpiochip_info *info)
{
	*info = (struct gpiochip_info){ .lines = chip->line_count };
	TEXT_SET(info->name, "gpiochip%" PRIu64, chip->node.shown_number);
	copy_name(info->label, chip->label);
	return 0;
}

static int line_info(const struct gpiochip *chip, struct gpio_v2_line_info *info)
{
	const struct line *line;

	if (info->offset >= chip->line_count)
		return -EINVAL;
	line = &chip->lines[info->offset];
	*info = (struct gpio_v2_line_info){ .offset = info->offset, .flags = line->flags };
	if (!(info->flags & GPIO_V2_LINE_FLAG_OUTPUT))
		info->flags |= GPIO_V2_LINE_FLAG_INPUT;
	if (line->claim || line->busy) {
		info->flags |= GPIO_V2_LINE_FLAG_USED;
		copy_name(info->consumer, line->claim ? line->claim->consumer : "other");
	}
	copy_name(info->name, line->name);
	return 0;
}

static int line_info_v1(const struct gpiochip *chip, struct gpioline_info *info)
{
	struct gpio_v2_line_info v2 = { .offset = info->line_offset };

	TRY(line_info(chip, &v2));
	info->flags = 0;
	FOREACH (flag, v1_flags)
		info->flags |= v2.flags & flag->v2 ? flag->info : 0;
	copy_name(info->name, v2.name);
	copy_name(info->consumer, v2.consumer);
	return 0;
}

static uint64_t bits_of(const uint8_t values[GPIOHANDLES_MAX])
{
	uint64_t bits = 0;

	for (size_t i = 0; i < GPIOHANDLES_MAX; i++)
		bits |= (uint64_t)(values[i] != 0) << i;
	return bits;
}

static struct gpio_v2_line_config config_of(uint32_t flags, uint64_t values)
{
	struct gpio_v2_line_config config = {
		.num_attrs = 1,
		.attrs = { { { .id = GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES, .values = values },
			     UINT64_MAX } },
	};

	FOREACH (flag, v1_flags)
		config.flags |= flags & flag->request ? flag->v2 : 0;
	return config;
}

static int request_handle(struct gpiochip *chip, const struct gpiohandle_request *v1, int fd)
{
	struct gpio_v2_line_request request = {
		.config = config_of(v1->flags, bits_of(v1->default_values)),
		.num_lines = v1->lines,
	};

	memcpy(request.offsets, v1->lineoffsets, sizeof(request.offsets));
	memcpy(request.consumer, v1->consumer_label, sizeof(request.consumer));
	return claim_lines(chip, &request, fd, true);
}

static int request_events(struct gpiochip *chip, const struct gpioevent_request *v1, int fd)
{
	struct gpio_v2_line_request request = {
		.offsets = { v1->lineoffset },
		.config = config_of(v1->handleflags | GPIOHANDLE_REQUEST_INPUT, 0),
		.num_lines = 1,
	};

	if (v1->eventflags & GPIOEVENT_REQUEST_RISING_EDGE)
		request.config.flags |= GPIO_V2_LINE_FLAG_EDGE_RISING;
	if (v1->eventflags & GPIOEVENT_REQUEST_FALLING_EDGE)
		request.config.flags |= GPIO_V2_LINE_FLAG_EDGE_FALLING;
	memcpy(request.consumer, v1->consumer_label, sizeof(request.consumer));
	return claim_lines(chip, &request, fd, true);
}

static int chip_ioctl(struct gpiochip *chip, uint32_t command, void *argument, int fd)
{
	switch (command) {
	case GPIO_GET_CHIPINFO_IOCTL:
		return chip_info(chip, argument);
	case GPIO_GET_LINEINFO_IOCTL:
		return line_info_v1(chip, argument);
	case GPIO_GET_LINEHANDLE_IOCTL:
		return request_handle(chip, argument, fd);
	case GPIO_GET_LINEEVENT_IOCTL:
		return request_events(chip, argument, fd);
	case GPIO_V2_GET_LINEINFO_IOCTL:
		return line_info(chip, argument);
	case GPIO_V2_GET_LINE_IOCTL:
		return claim_lines(chip, argument, fd, false);
	default:
		return -EINVAL;
	}
}

static int claim_ioctl(struct claim *claim, uint32_t command, void *argument)
{
	struct gpio_v2_line_values *values = argument;
	struct gpiohandle_data *v1_values = argument;
	const struct gpiohandle_config *v1_config = argument;
	struct gpio_v2_line_config config;

	switch (command) {
	case GPIOHANDLE_GET_LINE_VALUES_IOCTL:
		for (size_t i = 0; i < GPIOHANDLES_MAX; i++)
			v1_values->values[i] = claim_values(claim) >> i & 1;
		return 0;
	case GPIOHANDLE_SET_LINE_VALUES_IOCTL:
		return claim_set_values(claim, bits_of(v1_values->values), UINT64_MAX);
	case GPIOHANDLE_SET_CONFIG_IOCTL:
		config = config_of(v1_config->flags, bits_of(v1_config->default_values));
		return claim_configure(claim, &config);
	case GPIO_V2_LINE_GET_VALUES_IOCTL:
		values->bits = claim_values(claim) & values->mask;
		return values->mask ? 0 : -EINVAL;
	case GPIO_V2_LINE_SET_VALUES_IOCTL:
		return claim_set_values(claim, values->bits, values->mask);
	case GPIO_V2_LINE_SET_CONFIG_IOCTL:
		return claim_configure(claim, argument);
	default:
		return -EINVAL;
	}
}

int gpio_ioctl(uint32_t handle, uint32_t command, void *argument, int fd)
{
	struct gpiochip *chip = node_with_handle(&gpiochip_kind, handle);
	struct claim *claim = claim_with_handle(handle);

	if (chip)
		return chip_ioctl(chip, command, argument, fd);
	return claim ? claim_ioctl(claim, command, argument) : -ENODEV;
}
