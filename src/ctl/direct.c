#include "ctl/direct.h"

#include <time.h>

#include "base/text.h"
#include "ctl/command.h"

/* Nothing that gaugerctl does to a chip depends on these. */
#define ANY_CAPACITY_UAH (1000 * MILLI)
static const struct policy_config no_policy;

void sleep_ms(int milliseconds)
{
	struct timespec left = { milliseconds / 1000, milliseconds % 1000 * 1000000L };

	while (nanosleep(&left, &left) < 0 && errno == EINTR)
		continue;
}

/* Sleeps if another try is due. */
static bool retry(unsigned *failures)
{
	int delay = chip_retry_delay(++*failures);

	sleep_ms(delay);
	return delay > 0;
}

static int identify(struct chip *chip)
{
	chip_begin(chip, OPERATION_IDENTIFY);
	for (unsigned failures = 0;;) {
		int r = chip_step(chip, OPERATION_IDENTIFY);

		if (r > 0)
			sleep_ms(r);
		else if (r == 0 || !retry(&failures))
			return r;
	}
}

const char *part_name(int part)
{
	return part == PART_FFG3105 ? FFG3105_NAME : chip_type_name(part);
}

unsigned place_address(const struct place *place)
{
	struct battery_config config;

	if (place->address || place->part == PART_FFG3105)
		return place->address ?: FFG3105_ADDRESS;
	battery_config_init(&config, place->part, place->bus, ANY_CAPACITY_UAH);
	return config.address;
}

int gauge_open(struct gauge *gauge, const struct battery_config *config)
{
	gauge->config = *config;
	if (chip_new(&gauge->config, &no_policy, &gauge->chip) < 0)
		allocated(NULL);
	TRY(chip_open(gauge->chip));
	return identify(gauge->chip);
}

int gauge_open_at(struct gauge *gauge, const struct place *place)
{
	struct battery_config config;

	battery_config_init(&config, place->part, place->bus, ANY_CAPACITY_UAH);
	config.address = place_address(place);
	return gauge_open(gauge, &config);
}

void gauge_close(struct gauge *gauge)
{
	chip_free(TAKE_POINTER(gauge->chip));
}

static int identify_monitor(struct monitor *monitor)
{
	unsigned failures = 0;
	int r;

	while ((r = ffg3105_identify(&monitor->ffg3105)) < 0 && retry(&failures))
		continue;

	if (r == FFG3105_FOREIGN || r == FFG3105_SWAPPED) {
		TEXT_SET(monitor->problem, "the device at 0x%02X %s (its PART_ID reads 0x%04X)",
			 monitor->device.address,
			 r == FFG3105_FOREIGN ? "is not an " FFG3105_NAME
					      : "sends an " FFG3105_NAME
						"'s bytes in the wrong order",
			 monitor->ffg3105.part_id.value);
		return CHIP_FAULT;
	}
	if (r < 0)
		i2c_explain_transfer(&monitor->device, r, monitor->problem,
				     sizeof(monitor->problem));
	return r;
}

int monitor_open(struct monitor *monitor, const struct place *place)
{
	unsigned address = place_address(place);

	monitor->ffg3105 = (struct ffg3105){
		.registers = { &monitor->device.transport, FFG3105_FORMAT, monitor->counters },
		.address = address,
	};

	int r = i2c_open(&monitor->device, place->bus, address, false);
	if (r >= 0)
		return identify_monitor(monitor);

	i2c_bus_explain(r, place->bus, address, monitor->problem, sizeof(monitor->problem));
	return r;
}

void monitor_close(struct monitor *monitor)
{
	i2c_close(&monitor->device);
}

int monitor_explain(struct monitor *monitor, int result)
{
	if (result >= 0)
		return result;
	if (result == FFG3105_NOT_READY)
		return fail(FAILED,
			    "the chip gives no valid measurement; check its supply and CE pin");
	i2c_explain_transfer(&monitor->device, result, monitor->problem, sizeof(monitor->problem));
	return fail(FAILED, "%s", monitor->problem);
}

int direct_fail(int error, const char *problem)
{
	if (error == -EALREADY)
		return fail(CHIP_IN_USE, "%s (sudo systemctl stop gaugerd)", problem);
	return fail(error == -EACCES || error == -EPERM ? NOT_PERMITTED : FAILED, "%s", problem);
}
