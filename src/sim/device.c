#include "sim/device.h"

#include <errno.h>
#include <stdlib.h>

#include "base/text.h"
#include "sim/battery.h"
#include "sim/bus.h"
#include "sim/gpio.h"
#include "sim/journal.h"
#include "sim/timeline.h"

#define WARM_UP_S 5
/* Keeps a chip's clock above 0, which is "never" to many of its fields. */
#define CHIP_EPOCH_US HOUR_US

static struct device *device_of(struct chip *chip)
{
	return CONTAINER_OF(chip, struct device, chip);
}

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

uint16_t chip_report(struct chip *chip, uint8_t reg, uint16_t value)
{
	struct device *device = device_of(chip);

	device->counts.reads++;
	device->counts.reads_of[reg]++;
	return device->pinned[reg] ? device->pins[reg] : value;
}

void chip_count_write(struct chip *chip, uint8_t reg)
{
	device_of(chip)->counts.writes++;
	device_of(chip)->counts.writes_of[reg]++;
}

void chip_count_reseed(struct chip *chip)
{
	device_of(chip)->counts.reseeds++;
}

void chip_forbid(struct chip *chip, const char *format, ...)
{
	char text[200];
	va_list arguments;

	if (device_of(chip)->garbled)
		return;
	va_start(arguments, format);
	text_setv(text, sizeof(text), format, arguments);
	va_end(arguments);
	journal_forbid(object_name(device_of(chip)), text);
}

void chip_tick_at(struct chip *chip, int64_t when_us)
{
	struct device *device = device_of(chip);

	if (when_us > chip->now_us && (!device->tick_at_us || when_us < device->tick_at_us))
		device->tick_at_us = when_us;
}

bool device_is_reachable(const struct device *device)
{
	const struct chip *chip = &device->chip;

	return device->present && device->powered &&
	       (!chip->model->in_pack || chip->pack->cell == chip->cell);
}

void device_reset(struct device *device)
{
	if (!device->powered)
		return;
	device->counts.resets++;
	if (device->chip.model->power_on)
		device->chip.model->power_on(&device->chip);
}

bool device_peek(const struct device *device, uint8_t reg, uint16_t *ret)
{
	const struct model *model = device->chip.model;

	*ret = device->pins[reg];
	return device->pinned[reg] || (model->peek && model->peek(&device->chip, reg, ret));
}

bool device_poke(struct device *device, uint8_t reg, uint16_t value)
{
	return device->chip.model->poke && device->chip.model->poke(&device->chip, reg, value);
}

static void check_power(struct device *device)
{
	struct chip *chip = &device->chip;
	const struct model *model = chip->model;
	bool live = cell_is_live(chip->cell), was_powered = device->powered;

	if (!model->in_pack)
		chip->pack = chip->cell->pack;
	device->powered = model->in_pack ? !chip->pack->tripped : live || model->battery_changed;
	if (!was_powered)
		device_reset(device);
	else if (model->battery_changed && live != device->cell_was_live)
		model->battery_changed(chip);
	device->cell_was_live = live;
}

void devices_check_power(void)
{
	OBJECT_FOREACH (struct device, device, device_kind)
		check_power(device);
}

static void tick(struct device *device, int64_t elapsed_us)
{
	struct chip *chip = &device->chip;

	if (device->tick_at_us <= chip->now_us)
		device->tick_at_us = 0;
	if (device->powered && chip->model->tick)
		chip->model->tick(chip, elapsed_us);
}

void devices_tick(int64_t elapsed_us)
{
	/* All clocks first, since one chip's tick may relay to another. */
	OBJECT_FOREACH (struct device, device, device_kind)
		device->chip.now_us += elapsed_us;
	OBJECT_FOREACH (struct device, device, device_kind)
		tick(device, elapsed_us);
}

static int64_t longest_tick_us(const struct device *device, int64_t limit_us)
{
	if (!device->tick_at_us)
		return limit_us;
	return MIN(limit_us, device->tick_at_us - device->chip.now_us);
}

int64_t devices_longest_tick_us(int64_t limit_us)
{
	OBJECT_FOREACH (struct device, device, device_kind)
		limit_us = longest_tick_us(device, limit_us);
	return limit_us;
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
		.now_us = CHIP_EPOCH_US + timeline.now_us - WARM_UP_S * SECOND_US,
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

	check_power(device);
	for (int64_t left_us = WARM_UP_S * SECOND_US, step_us; left_us > 0; left_us -= step_us) {
		step_us = longest_tick_us(device, MIN(left_us, SECOND_US));
		chip->now_us += step_us;
		tick(device, step_us);
	}
	device->counts.resets = 0;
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
