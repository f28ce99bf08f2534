#include "sim/device.h"

#include "base/text.h"
#include "sim/journal.h"
#include "sim/timeline.h"

#define WARM_UP_S 5
/* Keeps a chip's clock above 0, which is "never" to many of its fields. */
#define CHIP_EPOCH_US HOUR_US

static struct device *device_of(struct chip *chip)
{
	return CONTAINER_OF(chip, struct device, chip);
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

void device_warm_up(struct device *device)
{
	struct chip *chip = &device->chip;

	chip->now_us = CHIP_EPOCH_US + timeline.now_us - WARM_UP_S * SECOND_US;
	check_power(device);
	for (int64_t left_us = WARM_UP_S * SECOND_US, step_us; left_us > 0; left_us -= step_us) {
		step_us = longest_tick_us(device, MIN(left_us, SECOND_US));
		chip->now_us += step_us;
		tick(device, step_us);
	}
	device->counts.resets = 0;
}
