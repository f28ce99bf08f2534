#include "daemon/hotplug.h"

#include <errno.h>

#include "base/cleanup.h"
#include "base/log.h"
#include "base/text.h"
#include "daemon/daemon.h"
#include "daemon/kernel-supply.h"
#include "daemon/sysfs-supply.h"

static struct kernel_supply *find(const struct daemon *daemon, const char *name)
{
	LIST_FOREACH (supply, daemon->kernel_supplies)
		if (text_equal(supply->identity.name, name))
			return supply;
	return NULL;
}

static void add(struct daemon *daemon, const char *name)
{
	struct kernel_supply *added;
	int r = kernel_supply_new(daemon, name, &added);

	if (r < 0) {
		if (r != -ENODEV)
			log_errno(r, "cannot serve " SYSFS_SUPPLIES "/%s", name);
		return;
	}
	LIST_APPEND(daemon->kernel_supplies, added);
	kernel_supply_poll(added);
}

static void drop(struct daemon *daemon, struct kernel_supply *supply)
{
	LIST_REMOVE(daemon->kernel_supplies, supply);
	kernel_supply_free(supply);
}

void hotplug_scan(struct daemon *daemon)
{
	AUTO_CLOSEDIR DIR *folder = opendir(SYSFS_SUPPLIES);
	const struct dirent *entry;
	struct supply identity;

	for (struct kernel_supply *supply = daemon->kernel_supplies, *next; supply; supply = next) {
		next = supply->next;
		if (sysfs_supply_identify(supply->identity.name, &identity))
			kernel_supply_poll(supply);
		else
			drop(daemon, supply);
	}
	while (folder && (entry = readdir(folder)))
		if (entry->d_name[0] != '.' && !find(daemon, entry->d_name))
			add(daemon, entry->d_name);
	daemon_sum_up(daemon, CAUSE_OTHER);
}

static void on_supply_event(struct daemon *daemon, const char *name, bool removed)
{
	struct kernel_supply *supply = find(daemon, name);

	if (supply && removed) {
		drop(daemon, supply);
		daemon_sum_up(daemon, CAUSE_OTHER);
	} else if (supply) {
		kernel_supply_refresh(supply);
	} else if (!removed) {
		add(daemon, name);
	}
}

static void on_input_event(struct daemon *daemon)
{
	LIST_FOREACH (supply, daemon->kernel_supplies)
		kernel_supply_follow_inputs(supply);
}

static int on_event(sd_device_monitor *monitor UNUSED, sd_device *device, void *userdata)
{
	struct daemon *daemon = userdata;
	const char *subsystem = "", *action = "", *path = "/";

	sd_device_get_subsystem(device, &subsystem);
	sd_device_get_property_value(device, "ACTION", &action);
	sd_device_get_syspath(device, &path); /* the sysname would have '!' turned into '/' */

	/* Linux 6.1 does not wake those who wait on the lines of a GPIO chip that goes. */
	if (text_equal(subsystem, "gpio"))
		lines_look_again(&daemon->lines);
	else if (text_equal(subsystem, "input"))
		on_input_event(daemon);
	else
		on_supply_event(daemon, strrchr(path, '/') + 1, text_equal(action, "remove"));
	return 0;
}

static int listen_to_udev(struct daemon *daemon)
{
	static const char *const subsystems[] = { "power_supply", "input", "gpio" };

	TRY(sd_device_monitor_new(&daemon->udev));
	FOREACH (subsystem, subsystems)
		TRY(sd_device_monitor_filter_add_match_subsystem_devtype(daemon->udev, *subsystem,
									 NULL));
	TRY(sd_device_monitor_attach_event(daemon->udev, daemon->event));
	return sd_device_monitor_start(daemon->udev, on_event, daemon);
}

void hotplug_start(struct daemon *daemon)
{
	int r = listen_to_udev(daemon);

	if (r < 0)
		log_errno(r,
			  "cannot listen to udev, so changes of the kernel's chargers go unseen");
	hotplug_scan(daemon);
}

void hotplug_stop(struct daemon *daemon)
{
	while (daemon->kernel_supplies)
		drop(daemon, daemon->kernel_supplies);
	daemon->udev = sd_device_monitor_unref(daemon->udev);
}
