#include "sim/power.h"

#include "sim/battery.h"
#include "sim/boot-id.h"
#include "sim/process.h"
#include "sim/timeline.h"

static void check_brownout(struct cell *cell)
{
	if (cell->browned_out || cell->voltage_v >= cell->brownout_v ||
	    cell_charger_carries_load(cell))
		return;
	cell->browned_out = true;
	cell_refresh(cell);
	processes_kill();
}

/* Returns whether the protection has switched. */
static bool check_protection(struct cell *cell)
{
	struct pack *pack = cell->pack;

	if (!pack || pack_protection_v(pack) == 0)
		return false;
	if (pack->tripped) {
		if (!cell->charger)
			return false;
		/* The pack is let back in only if the charger would then keep it from discharging.
		 */
		pack->tripped = false;
		cell_refresh(cell);
		pack->tripped = !cell_charger_carries_load(cell);
		cell_refresh(cell);
		return !pack->tripped;
	}
	if (cell->voltage_v >= pack_protection_v(pack) || cell_charger_carries_load(cell))
		return false;
	pack->tripped = true;
	cell_refresh(cell);
	return true;
}

bool power_check(void)
{
	bool switched = false;

	OBJECT_FOREACH (struct cell, cell, cell_kind) {
		/* A board browns out sooner than a protection trips, which can spare the pack. */
		check_brownout(cell);
		if (check_protection(cell)) {
			switched = true;
			check_brownout(cell);
		}
	}
	return switched;
}

int power_reboot(void)
{
	processes_kill();
	timeline_reboot();
	OBJECT_FOREACH (struct cell, cell, cell_kind)
		cell->browned_out = false;
	return boot_id_renew();
}
