#include "daemon/gauge.h"

#include "daemon/daemon.h"
#include "daemon/gauge-cycle.h"
#include "daemon/gauge-output.h"
#include "daemon/gauge-requests.h"

DEFINE_CLEANUP(struct gauge *, gauge_free)

int gauge_new(struct daemon *daemon, struct battery_config *config, struct gauge **ret)
{
	AUTO(gauge_freep) struct gauge *gauge = calloc(1, sizeof(*gauge));
	if (!gauge)
		return -ENOMEM;

	gauge->daemon = daemon;
	gauge->device.hooks = &gauge_device_hooks;
	battery_config_move(&gauge->config, config);
	TRY(chip_new(&gauge->config, &daemon->policy, &gauge->chip));
	battery_init(&gauge->battery, &gauge->config, &daemon->policy, gauge->chip->driver);
	gauge_select_battery(gauge);

	TRY(gauger_battery_export(&gauge->object, daemon->bus, gauge->chip, &gauge_object_hooks));
	TRY(gauge_cycle_init(gauge));
	TRY(gauge_cycle_start(gauge));
	*ret = TAKE_POINTER(gauge);
	return 0;
}

/* The bus objects stay, since some desktops list batteries only once. */
int gauge_reconfigure(struct gauge *gauge, struct battery_config *config)
{
	struct chip *old = gauge->chip, *chip;

	TRY(chip_new(config, &gauge->daemon->policy, &chip));
	gauge_save(gauge);
	gauge_cycle_stop(gauge);
	gauger_battery_reply(&gauge->object, "the battery's settings changed meanwhile; try again");

	battery_config_move(&gauge->config, config);
	memcpy(chip->counters, old->counters, sizeof(chip->counters));
	chip->config = &gauge->config;
	chip->host.charged_since_reset = old->host.charged_since_reset;
	chip->pack_id = gauge->config.pack.link == PACK_NONE ? 0 : old->pack_id;
	chip->details.changed = true;
	gauge->chip = chip;
	chip_free(old);

	battery_set_driver(&gauge->battery, chip->driver);
	gauge_select_battery(gauge);
	gauge_report(gauge);
	return gauge_cycle_start(gauge);
}

void gauge_free(struct gauge *gauge)
{
	gauger_battery_unexport(&gauge->object);
	upower_withdraw(&gauge->daemon->upower, &gauge->device);
	interrupt_stop(&gauge->interrupt);
	timer_close(&gauge->timer);
	runner_close(&gauge->runner);
	chip_free(gauge->chip);
	battery_config_clear(&gauge->config);
	free(gauge);
}

void gauge_save(struct gauge *gauge)
{
	if (gauge_is_at_work(gauge))
		runner_add(&gauge->runner, BIT(OPERATION_SAVE));
	gauge_store(gauge);
}
