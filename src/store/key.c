#include "store/key.h"

#include <inttypes.h>

#include "base/crc32.h"
#include "base/text.h"
#include "config/config.h"

#define SAFE_CHARACTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_-."

static struct store_key make_key(const char *prefix, const char *name, const char *identity)
{
	struct store_key key = { 0 };

	snprintf(key.text, sizeof(key.text), "%s%.40s-%08" PRIx32, prefix, name,
		 crc32_of(identity, strlen(identity)));
	for (char *at = key.text; *(at += strspn(at, SAFE_CHARACTERS));)
		*at = '_';
	return key;
}

struct store_key store_key_of_battery(const struct battery_config *config, uint64_t pack_id)
{
	bool onsemi = chip_type_is_onsemi(config->chip);
	bool high_voltage =
		config->chip == CHIP_GG25L && config->gg25l.variant == GG25L_VARIANT_4V35;
	struct store_key key = { 0 };
	char identity[2 * LABEL_SIZE];

	if (pack_id) {
		TEXT_SET(key.text, "pack-%016" PRIx64, pack_id);
		return key;
	}

	TEXT_SET(identity, "%s %" PRId32 " %" PRId32 " %" PRId32 " %d %" PRId32 " %d %d %s",
		 chip_type_name(config->chip), config->design_capacity_uah, config->parallel_cells,
		 config->charge_voltage_uv, onsemi ? (int)config->onsemi.cell : 0,
		 onsemi ? MAX(config->onsemi.profile, -1) : -1, high_voltage,
		 config->technology == TECHNOLOGY_LI_POLY, config->serial);
	key = make_key("", config->name, identity);
	key.anonymous = config->removable;
	return key;
}

struct store_key store_key_of_supply(const struct supply *supply)
{
	char identity[4 * LABEL_SIZE];

	TEXT_SET(identity, "%s/%s/%s/%s", supply->name, supply->vendor, supply->model,
		 supply->serial);
	return make_key("kernel-", supply->name, identity);
}
