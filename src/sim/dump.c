#include "sim/dump.h"

#include <errno.h>

#include "base/text.h"
#include "sim/battery.h"
#include "sim/device.h"
#include "sim/scenario.h"
#include "sim/world.h"

struct loader {
	const char *name;
	bool frozen;
	struct device *gauge, *device;
};

static int start_chip(struct loader *loader, const char *model_name)
{
	const struct model *model = model_find(model_name);
	char name[NAME_SIZE];

	if (!model)
		return -EINVAL;
	if (loader->device != loader->gauge)
		return refuse("a dump holds one gauge and one pack monitor at most");
	TEXT_SET(name, "%s%s", loader->name, loader->gauge ? "-monitor" : "");
	if (!object_find(&device_kind, name))
		TRY(world_add(model_name, name, NULL));
	loader->device = object_find(&device_kind, name);
	if (loader->device->chip.model != model)
		return refuse("%s is a %s, not a %s", name, loader->device->chip.model->name,
			      model_name);
	if (!loader->gauge)
		loader->gauge = loader->device;
	return 0;
}

static int load_register(const struct loader *loader, uint8_t reg, uint16_t value)
{
	struct device *device = loader->device;

	if (!device_poke(device, reg, value))
		return refuse("a %s has no register 0x%02x", device->chip.model->name, reg);
	device->pinned[reg] = loader->frozen;
	device->pins[reg] = value;
	return 0;
}

static int take_line(const char *line, void *context)
{
	struct loader *loader = context;
	char first[32], second[32] = "";
	uint64_t reg, value;

	if (sscanf(line, "%31s %31s", first, second) < 1 || first[0] == '#')
		return 0;
	if (text_equal(first, "chip"))
		return start_chip(loader, second);
	if (!loader->device)
		return refuse("a dump starts with a line such as 'chip lc709204f'");
	if (text_equal(first, "address")) {
		TRY(parse_count(second, 0x7f, &value));
		loader->device->chip.address = value;
		return 0;
	}

	TRY(parse_count(first, REGISTER_COUNT - 1, &reg));
	TRY(parse_count(second, UINT16_MAX, &value));
	if (loader->device->chip.model->register_bits == 16)
		return load_register(loader, reg, value);
	TRY(load_register(loader, reg, value & 0xff));
	return strlen(second) > strlen("0xff") ? load_register(loader, reg + 1, value >> 8) : 0;
}

int dump_load(const char *name, const char *path, bool frozen)
{
	struct loader loader = { .name = name, .frozen = frozen };
	const struct chip *chip;

	TRY(read_lines(path, take_line, &loader));
	if (!loader.gauge)
		return refuse("%s names no chip", path);

	/* Otherwise the gauge would drift to the charge that the pack happened to have. */
	chip = &loader.gauge->chip;
	if (chip->model->charge && chip->cell->pack)
		chip->cell->pack->charge_percent = CLAMP(chip->model->charge(chip), 0, 100);
	return 0;
}
