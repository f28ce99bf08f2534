#include "sim/gpio.h"

#include <inttypes.h>
#include <linux/gpio.h>

#include "base/text.h"
#include "sim/battery.h"
#include "sim/claim.h"
#include "sim/device.h"
#include "sim/timeline.h"
#include "sim/tree.h"
#include "sim/wire.h"

/* libgpiod 1 looks a chip up by the second of these, and libgpiod 2 by the third. */
#define NODE_PATH "/dev/gpiochip%" PRIu64
#define NUMBERS_PATH "/sys/bus/gpio/devices/gpiochip%" PRIu64 "/dev"
#define SUBSYSTEM_PATH "/sys/dev/char/%d:%" PRIu64 "/subsystem"

enum {
	LOW,
	HIGH,
	NEITHER
};

static const char *const level_names[] = { "low", "high", NULL };
static const char *const force_names[] = { "low", "high", "none", NULL };
static const char *const pull_names[] = { "down", "up", "none", NULL };

bool line_is_high(const struct line *line)
{
	if (line->force != NEITHER)
		return line->force == HIGH;
	if (line->chatter_us)
		return timeline.now_us / line->chatter_us % 2;
	if (line->pulled_low)
		return false;
	/* An active-low mains signal is an open drain, like a charger's "power good". */
	if (line->mains && (line->mains_active == HIGH || line->mains->charger))
		return line->mains->charger && line->mains_active == HIGH;
	if (line->flags & GPIO_V2_LINE_FLAG_OUTPUT)
		return line->output_high;
	if (line->pull != NEITHER)
		return line->pull == HIGH;
	return line->flags & GPIO_V2_LINE_FLAG_BIAS_PULL_UP;
}

void lines_read_pins(void)
{
	OBJECT_FOREACH (struct device, device, device_kind)
		if (device->interrupt)
			device->interrupt->pulled_low = false;
	OBJECT_FOREACH (struct device, device, device_kind) {
		const struct chip *chip = &device->chip;

		if (device->interrupt && device_is_reachable(device) && chip->model->interrupt)
			device->interrupt->pulled_low |= chip->model->interrupt(chip);
	}
}

struct line *line_find(const char *name)
{
	const char *colon = strrchr(name, ':');
	char chip_name[NAME_SIZE];
	struct gpiochip *chip;
	uint64_t offset;

	if (!colon) {
		refuse("'%s' is not a line, such as gpiochip0:17", name);
		return NULL;
	}
	TEXT_SET(chip_name, "%.*s", (int)(colon - name), name);
	chip = object_find(&gpiochip_kind, chip_name);
	if (!chip || parse_count(colon + 1, chip->line_count - 1, &offset) < 0)
		return NULL;
	return &chip->lines[offset];
}

static int set_mains(void *object, const char *name)
{
	return object_refer(&cell_kind, name, &((struct line *)object)->mains);
}

static void get_level(const void *object, FILE *out)
{
	fputs(level_names[line_is_high(object)], out);
}

static void get_requested(const void *object, FILE *out)
{
	fputs(((const struct line *)object)->claim ? "yes" : "no", out);
}

static const struct setting line_settings[] = {
	{ FIELD("name", SETTING_TEXT, struct line, name) },
	{ FIELD("busy", SETTING_BOOL, struct line, busy) },
	{ FIELD("irq", SETTING_BOOL, struct line, irq) },
	{ FIELD("one-edge", SETTING_BOOL, struct line, one_edge) },
	{ FIELD("pull", SETTING_WORD, struct line, pull), .words = pull_names },
	{ FIELD("force", SETTING_WORD, struct line, force), .words = force_names },
	{ FIELD("chatter", SETTING_TIME, struct line, chatter_us) },
	{ HOOK("mains", set_mains, NULL) },
	{ FIELD("active", SETTING_WORD, struct line, mains_active), .words = level_names },
	{ HOOK("level", NULL, get_level) },
	{ HOOK("requested", NULL, get_requested) },
	{ 0 },
};

struct kind line_kind = { .name = "line", .settings = line_settings };

static const struct setting chip_settings[] = {
	NODE_SETTINGS,
	{ FIELD("label", SETTING_TEXT, struct gpiochip, label) },
	{ FIELD("lines", SETTING_COUNT, struct gpiochip, line_count), .min = 1, .max = LINES_MAX },
	{ 0 },
};

static int show(struct node *node)
{
	char numbers[32];

	TEXT_SET(numbers, "%d:%" PRIu64, WIRE_GPIO_MAJOR, node->shown_number);
	TRY(tree_write(numbers, NUMBERS_PATH, node->shown_number));
	TRY(tree_link("../../../bus/gpio", SUBSYSTEM_PATH, WIRE_GPIO_MAJOR, node->shown_number));
	return tree_write(NULL, NODE_PATH, node->shown_number);
}

static void hide(struct node *node)
{
	tree_remove(NODE_PATH, node->shown_number);
	tree_remove(SUBSYSTEM_PATH, WIRE_GPIO_MAJOR, node->shown_number);
	tree_remove(NUMBERS_PATH, node->shown_number);
	claims_revoke((struct gpiochip *)node);
}

static int update(void *data)
{
	return node_update(&gpiochip_kind, data, show, hide);
}

static int create(void *data, UNUSED const char *type)
{
	struct gpiochip *chip = data;

	TEXT_SET(chip->label, "sim-%s", object_name(chip));
	chip->line_count = 54;
	FOREACH (line, chip->lines)
		*line = (struct line){
			.irq = true, .force = NEITHER, .pull = HIGH, .mains_active = HIGH
		};
	return node_create(&chip->node);
}

struct kind gpiochip_kind = {
	.name = "gpiochip",
	.size = sizeof(struct gpiochip),
	.settings = chip_settings,
	.create = create,
	.start = update,
	.changed = update,
};
