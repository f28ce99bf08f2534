#include "ctl/survey.h"

#include <limits.h>

#include "base/file.h"
#include "base/text.h"
#include "chips/onsemi-registers.h"
#include "ctl/command.h"
#include "ctl/terminal.h"

static void look_for_gauge(struct finding *finding)
{
	AUTO(gauge_close) struct gauge gauge = { 0 };

	finding->result = gauge_open_at(&gauge, &finding->place);
	if (finding->result == 0 && chip_type_is_onsemi(finding->place.part))
		chip_read(gauge.chip, REG_PROFILE_CODE, &finding->onsemi_code);
	TEXT_SET(finding->problem, "%s", gauge.chip->problem);
}

static void look_for_monitor(struct finding *finding)
{
	AUTO(monitor_close) struct monitor monitor = { 0 };

	finding->result = monitor_open(&monitor, &finding->place);
	TEXT_SET(finding->problem, "%s", monitor.problem);
}

static bool is_about_the_bus(int error)
{
	return error == -ENOENT || error == -ENOTUNIQ || error == -ENOTTY || error == -EISDIR ||
	       error == -EACCES || error == -EPERM;
}

static int bus_failed(const struct finding *finding)
{
	int failure = finding->result == -ENOENT
			      ? fail(FAILED, "there is no bus %s", finding->place.bus)
			      : direct_fail(finding->result, finding->problem);

	if (failure == FAILED)
		survey_print_buses(stderr);
	return failure;
}

int survey_bus(const struct place *place, struct survey *survey)
{
	survey->count = 0;
	for (int part = 0; part < PART_COUNT; part++) {
		struct finding finding = { .place = *place };
		unsigned slot = 0;

		if (place->part != PART_ANY && place->part != part)
			continue;
		finding.place.part = part;
		finding.place.address = place_address(&finding.place);

		/* A part is tried at a shared address only if the device was not the other. */
		while (slot < survey->count &&
		       survey->findings[slot].place.address != finding.place.address)
			slot++;
		if (slot < survey->count && survey->findings[slot].result != CHIP_FAULT)
			continue;

		(part == PART_FFG3105 ? look_for_monitor : look_for_gauge)(&finding);
		if (is_about_the_bus(finding.result))
			return bus_failed(&finding);
		survey->findings[slot] = finding;
		survey->count = MAX(survey->count, slot + 1);
	}
	return 0;
}

void survey_print_buses(FILE *out)
{
	AUTO_CLOSEDIR DIR *adapters = opendir("/sys/class/i2c-dev");
	const struct dirent *entry;
	unsigned count = 0;

	while (adapters && (entry = readdir(adapters))) {
		const char *number = text_after(entry->d_name, "i2c-");
		char path[PATH_MAX], lead[16], name[I2C_BUS_SIZE] = "";

		if (!number)
			continue;
		if (count++ == 0)
			fputs("The buses of this machine:\n", out);
		TEXT_SET(path, "/sys/class/i2c-dev/%s/name", entry->d_name);
		TEXT_SET(lead, "  %-4s", number);
		file_read_line(path, name, sizeof(name));
		print_paragraph(out, lead, "%s", name);
	}

	if (!adapters) {
		print_paragraph(out, "",
				"The i2c-dev module is not loaded. To load it now and at boot:");
		fputs("  sudo modprobe i2c-dev\n"
		      "  echo i2c-dev | sudo tee /etc/modules-load.d/i2c-dev.conf\n",
		      out);
	}
	if (count == 0)
		print_paragraph(out, "",
				"No I²C bus is to be seen. Most boards need theirs enabled: on a "
				"Raspberry Pi, put dtparam=i2c_arm=on in config.txt and reboot.");
}
