#include "sim/world.h"

#include <errno.h>

#include "base/text.h"
#include "sim/battery.h"
#include "sim/boot-id.h"
#include "sim/bus.h"
#include "sim/claim.h"
#include "sim/client.h"
#include "sim/control.h"
#include "sim/device.h"
#include "sim/power.h"
#include "sim/process.h"
#include "sim/scenario.h"
#include "sim/timeline.h"

/* So many steps, and the sockets get a turn. */
#define STEPS_AT_ONCE 4096

/* Each refers only to those after it. */
static struct kind *const kinds[] = {
	&device_kind, &gpiochip_kind, &bus_kind, &cell_kind, &pack_kind,
};

int world_open(void)
{
	static const char *const lines[] = {
		"add bus i2c-1",
		"add cell cell0",
		"add gpiochip gpiochip0",
		"set gpiochip0:17 name=GAUGE_ALERT",
		"set gpiochip0:27 name=MAINS mains=cell0",
	};

	FOREACH (line, lines)
		TRY(control_run(*line, stdout, NULL));
	TRY(processes_open());
	return boot_id_open();
}

void world_close(void)
{
	scenario_free();
	FOREACH (kind, kinds)
		objects_free(*kind);
}

void *world_find(const char *name, const struct kind **ret_kind)
{
	if (text_equal(name, "world")) {
		*ret_kind = &timeline_kind;
		return &timeline;
	}
	if (strchr(name, ':')) {
		*ret_kind = &line_kind;
		return line_find(name);
	}
	FOREACH (kind, kinds) {
		void *data = object_find(*kind, name);

		*ret_kind = *kind;
		if (data)
			return data;
	}
	refuse("nothing is called '%s'; there are: world", name);
	FOREACH (kind, kinds)
		LIST_FOREACH (object, (*kind)->objects)
			refuse_offer(object->name);
	return NULL;
}

int world_add(const char *type, const char *name, char **assignments)
{
	struct kind *chosen = &device_kind;
	const struct kind *other;

	if (!*name || strlen(name) >= NAME_SIZE - sizeof("-monitor") || strpbrk(name, ":= ") ||
	    text_equal(name, "none"))
		return refuse("'%s' is no good as a name; use one short word", name);
	if (world_find(name, &other))
		return refuse("there is already a %s called '%s'", other->name, name);
	FOREACH (kind, kinds)
		if (text_equal((*kind)->name, type))
			chosen = *kind;
	return object_add(chosen, type, name, assignments) ? 0 : -EINVAL;
}

void world_settle_lines(void)
{
	lines_read_pins();
	if (claims_send_edges())
		clients_rouse();
}

void world_settle(void)
{
	batteries_refresh();
	power_check();
	devices_check_power();
	world_settle_lines();
}

static int64_t next_step_us(void)
{
	/* Ticks end on whole seconds, so that how a wait is split up hardly matters. */
	int64_t end_us = (timeline.now_us / SECOND_US + 1) * SECOND_US;
	int64_t limits_us[] = {
		timeline.goal_us,
		scenario_next_us(),
		host_is_asleep() ? timeline.resume_us : clients_next_us(false),
	};

	FOREACH (limit_us, limits_us)
		end_us = MIN(end_us, *limit_us);
	return claims_longest_tick_us(devices_longest_tick_us(end_us - timeline.now_us));
}

static void step(int64_t elapsed_us)
{
	timeline_step(elapsed_us);
	batteries_tick(elapsed_us);
	if (power_check())
		devices_check_power();
	devices_tick(elapsed_us);
	world_settle_lines();
}

bool world_run(void)
{
	bool slept = false; /* a sleep is not left half done: a client could run in the middle */

	for (unsigned steps = 0; slept || steps < STEPS_AT_ONCE; steps++) {
		scenario_run_due();
		slept &= host_is_asleep();
		if (!slept) {
			clients_wake_due();
			if (clients_are_busy() || timeline.now_us >= timeline.goal_us)
				return false;
		}
		slept = host_is_asleep();
		step(next_step_us());
	}
	return true;
}
