/* The name under which a battery's files are kept. How it is made is part of the disk format. */
#pragma once

#include "battery/supply.h"
#include "config/settings.h"

#define STORE_KEY_SIZE 64

struct store_key {
	char text[STORE_KEY_SIZE]; /* safe in a file name */
	bool anonymous;		   /* a removable battery with no ID: it may be another next time */
};

/* The pack ID alone, or with an ID of 0 the battery's name and a hash of its cell settings. */
struct store_key store_key_of_battery(const struct battery_config *config, uint64_t pack_id);

/* For one of the kernel's supplies: its name and a hash of its vendor, model and serial. */
struct store_key store_key_of_supply(const struct supply *supply);
