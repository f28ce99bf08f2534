#include "daemon/mains.h"

#include "base/clock.h"
#include "base/text.h"
#include "daemon/daemon.h"

#define DEBOUNCE (50 * MILLISECOND)

static void publish(struct mains_line *mains)
{
	int level = line_level(&mains->watch);
	struct supply supply = {
		.kind = KIND_LINE_POWER,
		.powers_system = true,
		.online = level > 0,
		.updated_s = clock_wall_s(),
		.coarse_level = LEVEL_NONE,
		.cycles = -1,
	};

	TEXT_SET(supply.name, "%s", mains->config.name);
	if (level < 0)
		upower_withdraw(&mains->daemon->upower, &mains->device);
	else
		daemon_publish(mains->daemon, &mains->device, &supply);
	daemon_sum_up(mains->daemon, CAUSE_OTHER);
}

static void on_debounced(struct timer *timer)
{
	publish(CONTAINER_OF(timer, struct mains_line, debounce));
}

static void on_change(struct line_watch *watch, bool pulsed UNUSED)
{
	struct mains_line *mains = CONTAINER_OF(watch, struct mains_line, watch);

	if (upower_device_is_exported(&mains->device))
		timer_hasten(&mains->debounce, DEBOUNCE);
	else
		publish(mains);
}

DEFINE_CLEANUP(struct mains_line *, mains_line_free)

int mains_line_new(struct daemon *daemon, const struct mains_config *config,
		   struct mains_line **ret)
{
	AUTO(mains_line_freep) struct mains_line *mains = malloc(sizeof(*mains));
	if (!mains)
		return -ENOMEM;

	*mains = (struct mains_line){ .daemon = daemon, .config = *config };
	TRY(timer_init(&mains->debounce, daemon->event, on_debounced));
	TRY(line_watch_start(&mains->watch, &daemon->lines, &config->line, on_change));
	*ret = TAKE_POINTER(mains);
	return 0;
}

void mains_line_free(struct mains_line *mains)
{
	upower_withdraw(&mains->daemon->upower, &mains->device);
	line_watch_stop(&mains->watch);
	timer_close(&mains->debounce);
	free(mains);
}

bool mains_line_matches(const struct mains_line *mains, const struct mains_config *config)
{
	const struct gpio_settings *ours = &mains->config.line, *theirs = &config->line;

	return text_equal(mains->config.name, config->name) &&
	       text_equal(ours->address.name, theirs->address.name) &&
	       text_equal(ours->address.chip, theirs->address.chip) &&
	       ours->address.offset == theirs->address.offset &&
	       ours->active_low == theirs->active_low && ours->bias == theirs->bias;
}
