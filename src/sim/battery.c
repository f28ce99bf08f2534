#include "sim/battery.h"

#include <errno.h>

#include "base/text.h"
#include "sim/device.h"

void batteries_refresh(void)
{
	OBJECT_FOREACH (struct pack, pack, pack_kind)
		pack_refresh(pack);
	OBJECT_FOREACH (struct cell, cell, cell_kind)
		cell_refresh(cell);
}

void batteries_tick(int64_t elapsed_us)
{
	OBJECT_FOREACH (struct cell, cell, cell_kind)
		cell_tick(cell, elapsed_us);
	/* A pack on the shelf relaxes, and keeps its temperature. */
	OBJECT_FOREACH (struct pack, pack, pack_kind)
		if (!pack->cell && pack_is_real(pack))
			pack_tick(pack, 0, pack->temperature_c, elapsed_us);
}

static int set_charge(void *object, const char *text)
{
	struct pack *pack = object;

	TRY(setting_set(setting_find(pack_settings, "charge"), pack, text));
	pack->dynamics = (struct dynamics){ 0 };
	batteries_refresh();
	OBJECT_FOREACH (struct device, device, device_kind)
		if (device->chip.pack == pack && device->powered && device->chip.model->set_charge)
			device->chip.model->set_charge(&device->chip, pack->charge_percent);
	return 0;
}

static void get_charge(const void *object, FILE *out)
{
	setting_print(setting_find(pack_settings, "charge"), object, out);
}

static void pack_parts(void *data, struct part *parts)
{
	static const struct setting hooks[] = { { HOOK("charge", set_charge, get_charge) }, { 0 } };

	parts[0] = (struct part){ hooks, data };
	parts[1] = (struct part){ pack_settings, data };
}

static int pack_create(void *data, UNUSED const char *type)
{
	pack_init(data);
	return 0;
}

struct kind pack_kind = {
	.name = "pack",
	.size = sizeof(struct pack),
	.parts = pack_parts,
	.create = pack_create,
};

static void take_pack_out(void *data)
{
	struct cell *cell = data;

	if (cell->pack)
		cell->pack->cell = NULL;
	cell->pack = NULL;
}

static int set_pack(void *object, const char *name)
{
	struct cell *cell = object;
	struct pack *pack;

	TRY(object_refer(&pack_kind, name, &pack));
	if (pack && pack->cell && pack->cell != cell)
		return refuse("%s is in %s; take it out first", name, object_name(pack->cell));

	take_pack_out(cell);
	batteries_refresh();
	devices_check_power();
	cell->pack = pack;
	if (pack)
		pack->cell = cell;
	return 0;
}

static void get_pack(const void *object, FILE *out)
{
	fputs(object_name(((const struct cell *)object)->pack), out);
}

static void cell_parts(void *data, struct part parts[PARTS_MAX])
{
	static const struct setting hooks[] = { { HOOK("pack", set_pack, get_pack) }, { 0 } };
	struct cell *cell = data;

	parts[0] = (struct part){ hooks, cell };
	parts[1] = (struct part){ cell_settings, cell };
	if (cell->pack)
		pack_parts(cell->pack, parts + 2);
}

static int cell_create(void *data, UNUSED const char *type)
{
	char name[NAME_SIZE];

	cell_init(data);
	TEXT_SET(name, "%s-pack", object_name(data));
	if (!object_find(&pack_kind, name) && !object_add(&pack_kind, NULL, name, NULL))
		return -EINVAL;
	return set_pack(data, name);
}

struct kind cell_kind = {
	.name = "cell",
	.size = sizeof(struct cell),
	.parts = cell_parts,
	.create = cell_create,
	.destroy = take_pack_out,
};
