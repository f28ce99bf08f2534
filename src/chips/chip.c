#include "chips/chip.h"

#include "base/clock.h"
#include "base/text.h"
#include "chips/drivers.h"
#include "chips/pack.h"

static const struct driver *const drivers[CHIP_TYPE_COUNT] = {
	[CHIP_LC709203F] = &lc709203f_driver,
	[CHIP_LC709204F] = &lc709204f_driver,
	[CHIP_GG25L] = &gg25l_driver,
	[CHIP_FFG1040] = &ffg1040_driver,
};

const struct driver *chip_driver(enum chip_type type)
{
	return drivers[type];
}

void chip_check_config(const struct battery_config *battery, struct diagnostics *diagnostics)
{
	const struct driver *driver = drivers[battery->chip];

	if (driver && driver->check)
		driver->check(battery, diagnostics);
}

int chip_new(const struct battery_config *config, const struct policy_config *policy,
	     struct chip **ret)
{
	const struct driver *driver = drivers[config->chip];
	AUTO(chip_freep) struct chip *chip = malloc(sizeof(*chip));
	if (!chip)
		return -ENOMEM;

	*chip = (struct chip){
		.driver = driver,
		.config = config,
		.registers = { &chip->device.transport, driver->format, chip->counters },
		.host = { .temperature_dc = UNSET, .policy = policy },
		.state = calloc(1, driver->state_size),
	};
	if (config->pack.link != PACK_NONE)
		chip->pack = pack_new(chip);
	if (!chip->state || (config->pack.link != PACK_NONE && !chip->pack))
		return -ENOMEM;

	*ret = TAKE_POINTER(chip);
	return 0;
}

void chip_free(struct chip *chip)
{
	if (!chip)
		return;
	chip_close(chip);
	free(chip->pack);
	free(chip->state);
	free(chip);
}

int chip_open(struct chip *chip)
{
	const struct battery_config *config = chip->config;

	if (i2c_is_open(&chip->device))
		return 0;

	int r = i2c_open(&chip->device, config->bus, config->address, chip->driver->format.crc);
	if (r < 0)
		i2c_bus_explain(r, config->bus, config->address, chip->problem,
				sizeof(chip->problem));
	return r;
}

void chip_close(struct chip *chip)
{
	i2c_close(&chip->device);
	if (chip->pack)
		pack_close(chip->pack);
}

bool chip_supports(const struct chip *chip, enum operation operation)
{
	return chip->driver->operations[operation] != NULL;
}

void chip_begin(struct chip *chip, enum operation operation)
{
	chip->stage = 0;
	if (operation == OPERATION_READ)
		chip->reading = (struct reading){ 0 };
	if (chip->pack)
		pack_begin(chip->pack, operation);
}

static int explained(struct chip *chip, int result)
{
	if (result >= 0 || result == CHIP_START_AGAIN || result == CHIP_FAULT ||
	    result == CHIP_NEEDS_PROFILE)
		return result;

	i2c_explain_transfer(&chip->device, result, chip->problem, sizeof(chip->problem));
	return result;
}

/* A gauge that is fed its temperature, or has none, still reads a plausible one. */
static void choose_temperature(struct chip *chip)
{
	enum temperature_source source = chip->config->temperature;

	if (source == TEMPERATURE_CHIP || source == TEMPERATURE_THERMISTOR)
		return;
	if (source == TEMPERATURE_NONE || chip->host.temperature_dc == UNSET)
		reading_drop(&chip->reading, FIELD_TEMPERATURE);
	else
		reading_set(&chip->reading, FIELD_TEMPERATURE, chip->host.temperature_dc);
}

int chip_step(struct chip *chip, enum operation operation)
{
	int r = 0;

	chip->host.now = clock_now();
	if (chip->pack)
		r = pack_step(chip->pack, operation);
	else if (chip_supports(chip, operation))
		r = chip->driver->operations[operation](chip);

	if (r == 0 && operation == OPERATION_READ)
		choose_temperature(chip);
	return explained(chip, r);
}

int chip_retry_delay(unsigned failures)
{
	/* All within the half second for which a sleeping LC709203F listens after a refusal. */
	static const int delays_ms[] = { 2, 20, 200 };

	return failures <= ARRAY_SIZE(delays_ms) ? delays_ms[failures - 1] : 0;
}

static int dump_gauge(struct chip *chip, const struct dump_sink *sink)
{
	if (chip->driver->dump)
		return chip->driver->dump(chip, sink);

	return dump_table(&chip->registers, chip_type_name(chip->config->chip),
			  chip->driver->registers, sink);
}

int chip_dump(struct chip *chip, const struct dump_sink *sink)
{
	TRY(explained(chip, dump_gauge(chip, sink)));
	return chip->pack ? explained(chip, pack_dump(chip->pack, sink)) : 0;
}
