/* Reading gaugerd.conf. */
#pragma once

#include <stdio.h>

#include "config/diagnostics.h"
#include "config/settings.h"

#define CONFIG_DEFAULT_PATH SYSCONFDIR "/gaugerd.conf"
#define MAX_BATTERIES 64
#define MAX_MAINS 64

/* Checks what only a chip's driver knows. It gets only batteries whose keys are all valid. */
typedef void battery_check(const struct battery_config *battery, struct diagnostics *diagnostics);

/* Fails with -EINVAL once every error, an unreadable file included, is in `diagnostics`. */
int config_load(const char *path, battery_check *check, struct diagnostics *diagnostics,
		struct config **ret);
void config_free(struct config *config);
DEFINE_CLEANUP(struct config *, config_free)

/* The key's line in the file, or the section's if the key is absent. */
unsigned battery_config_line(const struct battery_config *battery, const char *key);

/* For a battery_check: an error at that line. */
void config_reject(struct diagnostics *diagnostics, const struct battery_config *battery,
		   const char *key, const char *format, ...) PRINTF_LIKE(4, 5);

/* The effective settings in a fixed form, which is itself a valid file. */
void config_print(const struct config *config, FILE *out);

/* Same effective settings and vendor profile, wherever in the file they stand. */
bool battery_config_equal(const struct battery_config *a, const struct battery_config *b);

/* Hands the settings over with their vendor profile, freeing the one that `to` had. */
void battery_config_move(struct battery_config *to, struct battery_config *from);
void battery_config_clear(struct battery_config *battery);

/* The settings of a section that gives only these three keys. */
void battery_config_init(struct battery_config *battery, enum chip_type chip, const char *bus,
			 int32_t design_capacity_uah);

/* As the `chip` key spells it. */
const char *chip_type_name(enum chip_type chip);
