/* The kinds of value that the keys take. */
#pragma once

#include "config/keys.h"

extern const struct key_type type_flag, type_choice, type_count, type_quantity, type_text;

/* Where things are wired. */
extern const struct key_type type_bus, type_address, type_line;

/* Those of a single key. */
extern const struct key_type type_termination_current, type_temperature_source, type_apa,
	type_variant, type_ocv_table, type_profile_path, type_pack_ids;

/* The entry holds the key's word for no value. */
bool is_unset_word(const struct key *key, const struct ini_entry *entry);

void format_text(const struct key *key, const void *settings, char text[static VALUE_TEXT_SIZE]);
