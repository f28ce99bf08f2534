#include "daemon/setup.h"

#include <systemd/sd-daemon.h>

#include "base/log.h"
#include "base/text.h"
#include "daemon/gauge-cycle.h"
#include "daemon/gauge-notices.h"
#include "daemon/hotplug.h"
#include "daemon/mains.h"

static bool is_wanted_line(const struct mains_line *mains, const struct config *config)
{
	for (unsigned i = 0; i < config->mains_count; i++)
		if (mains_line_matches(mains, &config->mains[i]))
			return true;
	return false;
}

static bool is_wanted_gauge(const struct gauge *gauge, const struct config *config)
{
	for (unsigned i = 0; i < config->battery_count; i++)
		if (text_equal(gauge->config.name, config->batteries[i].name))
			return true;
	return false;
}

static void drop_unwanted(struct daemon *daemon, const struct config *config)
{
	for (struct mains_line *mains = daemon->mains_lines, *next; mains; mains = next) {
		next = mains->next;
		if (!is_wanted_line(mains, config)) {
			LIST_REMOVE(daemon->mains_lines, mains);
			mains_line_free(mains);
		}
	}
	for (struct gauge *gauge = daemon->gauges, *next; gauge; gauge = next) {
		next = gauge->next;
		if (!is_wanted_gauge(gauge, config)) {
			cutoff_stop_watching(&gauge->battery.usable.lessons.cutoff);
			gauge_save(gauge);
			LIST_REMOVE(daemon->gauges, gauge);
			gauge_free(gauge);
		}
	}
}

static int apply_mains(struct daemon *daemon, const struct mains_config *config)
{
	struct mains_line *added;

	LIST_FOREACH (mains, daemon->mains_lines)
		if (mains_line_matches(mains, config))
			return 0;

	TRY(mains_line_new(daemon, config, &added));
	LIST_APPEND(daemon->mains_lines, added);
	return 0;
}

static int apply_battery(struct daemon *daemon, struct battery_config *config, bool levels_changed)
{
	struct gauge *added;

	LIST_FOREACH (gauge, daemon->gauges) {
		if (!text_equal(gauge->config.name, config->name))
			continue;
		if (!battery_config_equal(&gauge->config, config))
			return gauge_reconfigure(gauge, config);
		if (levels_changed)
			gauge_reattach(gauge);
		return 0;
	}

	TRY(gauge_new(daemon, config, &added));
	LIST_APPEND(daemon->gauges, added);
	return 0;
}

int setup_apply(struct daemon *daemon, struct config *config)
{
	const struct policy_config *old = &daemon->policy, *new = &config->policy;
	bool levels_changed = old->low_ppm != new->low_ppm ||
			      old->critical_ppm != new->critical_ppm ||
			      old->action_ppm != new->action_ppm;
	bool action_changed = levels_changed || old->critical_action != new->critical_action;

	daemon->policy = *new;
	daemon->own_upower_name = config->own_upower_name;
	daemon->upower.critical_action =
		logind_choose_action(&daemon->logind, new->critical_action);
	if (action_changed)
		action_rearm(&daemon->action, 0);

	drop_unwanted(daemon, config);
	for (unsigned i = 0; i < config->mains_count; i++)
		TRY(apply_mains(daemon, &config->mains[i]));
	for (unsigned i = 0; i < config->battery_count; i++)
		TRY(apply_battery(daemon, &config->batteries[i], levels_changed));
	LIST_FOREACH (gauge, daemon->gauges)
		gauge_notice_settings(gauge);

	if (daemon->phase != PHASE_STARTING)
		gauger_want_upower_name(&daemon->gauger, daemon->own_upower_name);
	daemon_sum_up(daemon, CAUSE_OTHER);
	daemon_notify_status(daemon);
	return 0;
}

static int load_and_apply(struct daemon *daemon, struct diagnostics *diagnostics)
{
	AUTO(config_freep) struct config *config = NULL;
	int r = config_load(daemon->config_path, chip_check_config, diagnostics, &config);

	if (r < 0) {
		diagnostics_log(diagnostics);
		log_error("not reloaded: the running configuration stays in force");
		return r;
	}

	r = setup_apply(daemon, config);
	if (r < 0)
		return log_errno(r, "%s is only partly in force", daemon->config_path);
	hotplug_scan(daemon);
	log_info("reloaded %s", daemon->config_path);
	return 0;
}

int setup_reload(struct daemon *daemon, struct diagnostics *diagnostics)
{
	bool ready = daemon->phase != PHASE_STARTING;

	if (ready)
		sd_notify(false, "RELOADING=1");

	int r = load_and_apply(daemon, diagnostics);

	if (ready)
		sd_notify(false, "READY=1");
	return r;
}

void setup_clear(struct daemon *daemon)
{
	drop_unwanted(daemon, &(struct config){ 0 });
}
