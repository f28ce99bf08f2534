/* A chip as an object of the control language. */
#include <errno.h>
#include <stdlib.h>

#include "base/text.h"
#include "sim/battery.h"
#include "sim/bus.h"
#include "sim/device.h"
#include "sim/gpio.h"

const struct model *model_find(const char *name)
{
	for (const struct model *const *model = models; *model; model++)
		if (text_equal((*model)->name, name))
			return *model;
	refuse("there is no model called '%s'; there are:", name);
	for (const struct model *const *model = models; *model; model++)
		refuse_offer((*model)->name);
	return NULL;
}

static int set_bus(void *object, const char *name)
{
	return object_refer(&bus_kind, name, &((struct device *)object)->bus);
}

static int set_behind(void *object, const char *name)
{
	return object_refer(&device_kind, name, &((struct device *)object)->behind);
}

static int set_cell(void *object, const char *name)
{
	struct device *device = object;
	const struct cell *cell = object_find(&cell_kind, name);

	if (!cell)
		return -EINVAL;
	device->chip.cell = cell;
	if (!device->chip.model->in_pack)
		device->chip.pack = cell->pack;
	return 0;
}

static int set_pack(void *object, const char *name)
{
	struct device *device = object;
	const struct pack *pack = object_find(&pack_kind, name);

	if (!device->chip.model->in_pack)
		return refuse("a %s is not inside a pack; give it a cell",
			      device->chip.model->name);
	if (!pack)
		return -EINVAL;
	device->chip.pack = pack;
	return 0;
}

static int set_address(void *object, const char *text)
{
	uint64_t address;

	TRY(parse_count(text, 0x7f, &address));
	((struct device *)object)->chip.address = address;
	return 0;
}

static void get_address(const void *object, FILE *out)
{
	fprintf(out, "0x%02x", ((const struct device *)object)->chip.address);
}

static int set_interrupt(void *object, const char *name)
{
	struct device *device = object;
	struct line *line = line_find(name);

	if (!line && !text_equal(name, "none"))
		return -EINVAL;
	if (device->interrupt)
		device->interrupt->pulled_low = false;
	device->interrupt = line;
	return 0;
}

static int set_charge(void *object, const char *text)
{
	struct device *device = object;
	double percent;

	TRY(parse_real(text, "%", &percent));
	if (percent < 0 || percent > 100)
		return refuse("%g is not from 0 to 100", percent);
	if (!device->started || !device->powered)
		return refuse("only a chip that has been added and has power holds a charge");
	device->chip.model->set_charge(&device->chip, percent);
	return 0;
}

static void get_charge(const void *object, FILE *out)
{
	const struct chip *chip = &((const struct device *)object)->chip;

	fprintf(out, "%.9g", chip->model->charge(chip));
}

static void get_model(const void *object, FILE *out)
{
	fputs(((const struct device *)object)->chip.model->name, out);
}

#define COUNTER(name) FIELD(#name, SETTING_COUNT, struct device, counts.name), .read_only = true

static const struct setting settings[] = {
	{ HOOK("model", NULL, get_model) },
	{ HOOK("bus", set_bus, NULL) },
	{ HOOK("behind", set_behind, NULL) },
	{ HOOK("address", set_address, get_address) },
	{ HOOK("cell", set_cell, NULL) },
	{ HOOK("pack", set_pack, NULL) },
	{ HOOK("interrupt", set_interrupt, NULL) },
	{ FIELD("present", SETTING_BOOL, struct device, present) },
	{ COUNTER(transfers) },
	{ COUNTER(reads) },
	{ COUNTER(writes) },
	{ COUNTER(reseeds) },
	{ COUNTER(resets) },
	{ COUNTER(faults) },
	{ 0 },
};

static void list_parts(void *data, struct part parts[PARTS_MAX])
{
	static const struct setting gauge[] = { { HOOK("charge", set_charge, get_charge) }, { 0 } };
	const struct chip *chip = &((struct device *)data)->chip;

	parts[0] = (struct part){ settings, data };
	parts[1] = (struct part){ chip->model->settings, chip->state };
	if (chip->model->charge && chip->model->set_charge)
		parts[2] = (struct part){ gauge, data };
}

static int create(void *data, const char *type)
{
	struct device *device = data;
	const struct model *model = model_find(type);

	if (!model)
		return -EINVAL;
	device->chip = (struct chip){
		.model = model,
		.state = calloc(1, model->state_size),
		.address = model->address,
		.cell = object_data(cell_kind.objects),
	};
	if (!device->chip.state)
		return refuse("out of memory");
	device->bus = object_data(bus_kind.objects);
	device->present = true;
	if (model->init)
		model->init(&device->chip);
	return 0;
}

static int start(void *data)
{
	struct device *device = data;
	struct chip *chip = &device->chip;

	if (!chip->pack)
		chip->pack = chip->cell->pack;
	if (!chip->pack && chip->model->in_pack)
		return refuse("the cell is empty; say which pack the chip is in, with pack=NAME");

	device_warm_up(device);
	device->started = true;
	return 0;
}

static void destroy(void *data)
{
	free(((struct device *)data)->chip.state);
}

struct kind device_kind = {
	.name = "chip",
	.size = sizeof(struct device),
	.parts = list_parts,
	.create = create,
	.start = start,
	.destroy = destroy,
};
