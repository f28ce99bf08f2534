/* Buses, addresses and GPIO lines. Each has one stored form, so that equal ones compare equal. */
#include "config/types.h"

#include "base/text.h"
#include "config/section.h"
#include "config/words.h"

#define FIRST_ADDRESS 0x08
#define LAST_ADDRESS 0x77
#define LAST_OFFSET 65535

/* The N of "N", "i2c-N" or "/dev/i2c-N" for the kind "i2c", or a negative errno. */
static int device_number(const char *text, const char *kind)
{
	const char *rest = after_word(after_word(text, "/dev/") ?: text, kind);

	if (!rest)
		return text_to_index(text);
	return text_to_index(after_dash(rest) ?: rest + strspn(rest, " _"));
}

static int parse_bus(const struct key *key, const struct ini_entry *entry, struct section *section)
{
	char *bus = key_field(key, section->settings);
	int number = device_number(entry->value, "i2c");

	if (number >= 0) {
		text_set(bus, key->size, "%d", number);
		return 0;
	}
	if (!strpbrk(entry->value, LETTERS) || text_after(entry->value, "0x"))
		return ini_reject(entry, "is not a bus; use its number, its device path or its "
					 "adapter's name, as i2cdetect -l lists them");
	return value_text(entry, bus, key->size);
}

static bool is_address(uint64_t value)
{
	return value >= FIRST_ADDRESS && value <= LAST_ADDRESS;
}

static int reject_8_bit(const struct ini_entry *entry, uint64_t value)
{
	return ini_reject(
		entry, "is an 8-bit address, with the read/write bit; use the 7-bit form, 0x%02X",
		(unsigned)value >> 1);
}

/* i2cdetect shows hex with no prefix, so digits alone have two readings. */
static int read_address(const struct ini_entry *entry, uint64_t usual, uint64_t *ret)
{
	uint64_t hex = 0, decimal = 0;
	bool is_hex = integer_parse(entry->value, 16, &hex) > 0;
	int base = integer_parse(entry->value, 10, &decimal);

	if (!is_hex && base < 0)
		return ini_reject(entry, "is not an address; write it in hex, such as 0x0B");
	if (base < 0)
		decimal = hex;
	if (!is_hex || base == 2)
		hex = decimal;

	if (hex == usual || decimal == usual) {
		*ret = usual;
		return 0;
	}
	if (hex >> 1 == usual || decimal >> 1 == usual)
		return reject_8_bit(entry, usual << 1);
	if (is_address(hex) && is_address(decimal) && hex != decimal)
		return ini_reject(entry, "may be hex or decimal; write 0x%02X or 0x%02X",
				  (unsigned)hex, (unsigned)decimal);

	*ret = is_address(decimal) ? decimal : hex;
	if (is_address(*ret))
		return 0;
	if (is_address(hex >> 1))
		return reject_8_bit(entry, hex);
	return ini_reject(entry, "is out of range; use 0x%02X to 0x%02X", FIRST_ADDRESS,
			  LAST_ADDRESS);
}

static int parse_address(const struct key *key, const struct ini_entry *entry,
			 struct section *section)
{
	uint64_t usual = 0, address = 0;

	/* With the chip unknown, any reading that is an address will do. */
	if (key->fallback || section_valid(section, "chip"))
		integer_parse(key->fallback ?: key->derive(section->settings), 16, &usual);
	else if (integer_parse(entry->value, 16, &usual) < 0 || !is_address(usual))
		usual = FIRST_ADDRESS;

	TRY(read_address(entry, usual, &address));
	*(int32_t *)key_field(key, section->settings) = address;
	return 0;
}

static void format_address(const struct key *key, const void *settings,
			   char text[static VALUE_TEXT_SIZE])
{
	text_set(text, VALUE_TEXT_SIZE, "0x%02X", *(int32_t *)key_field(key, settings));
}

static int read_line_address(const struct ini_entry *entry, char *text,
			     struct gpio_address *address)
{
	bool numbered = after_word(after_word(text, "/dev/") ?: text, "gpiochip") != NULL;
	char *separator = strrchr(text, ':') ?: numbered ? strrchr(text, ' ') : NULL;

	if (!separator && !numbered) {
		if (!strpbrk(text, LETTERS))
			return ini_reject(entry,
					  "does not say which GPIO chip; write gpiochipN:OFFSET, "
					  "or the line's name, as gpioinfo lists them");
		return value_text(entry, address->name, sizeof(address->name));
	}

	char *digits = separator ? separator + 1 + strspn(separator + 1, " ") : text;

	digits[strcspn(digits, "#")] = '\0';

	int offset = text_to_index(digits);

	while (separator && separator > text && separator[-1] == ' ')
		separator--;
	if (separator)
		*separator = '\0';

	int chip = device_number(text, "gpiochip");

	if (offset < 0 || offset > LAST_OFFSET || !text[0] || (numbered && chip < 0) ||
	    strlen(text) >= sizeof(address->chip))
		return ini_reject(entry, "is not a GPIO line; write NAME, gpiochipN:OFFSET or "
					 "CHIPLABEL:OFFSET, as gpioinfo lists them");
	if (chip >= 0)
		TEXT_SET(address->chip, "gpiochip%d", chip);
	else
		TEXT_SET(address->chip, "%s", text);
	address->offset = offset;
	return 0;
}

static int parse_line(const struct key *key, const struct ini_entry *entry, struct section *section)
{
	char text[LABEL_SIZE];

	if (is_unset_word(key, entry))
		return 0;
	TRY(value_text(entry, text, sizeof(text)));
	return read_line_address(entry, text, key_field(key, section->settings));
}

static void format_line(const struct key *key, const void *settings,
			char text[static VALUE_TEXT_SIZE])
{
	const struct gpio_address *address = key_field(key, settings);

	if (gpio_address_is_set(address))
		gpio_address_format(address, text);
	else
		text_set(text, VALUE_TEXT_SIZE, "%s", key->unset);
}

const struct key_type type_bus = { parse_bus, format_text, "#;" };
const struct key_type type_address = { parse_address, format_address, "#;" };
const struct key_type type_line = { parse_line, format_line, ";" }; /* ALERT# is a likely name */
