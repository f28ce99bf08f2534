#include "chips/registers.h"

#include <errno.h>

#include "base/clock.h"
#include "base/macros.h"

/* A chip that answers with damaged bytes is there, and worth more patience than a silent one. */
#define CRC_ATTEMPTS 6
#define OTHER_ATTEMPTS 2
#define PATIENCE (50 * MILLISECOND)

static bool worth_repeating(const struct registers *registers, int error, unsigned attempts,
			    usec_t since)
{
	registers->counters[COUNTER_TRANSFERS]++;
	registers->counters[COUNTER_CRC_ERRORS] += error == -EBADMSG;

	if (error >= 0 || attempts >= (error == -EBADMSG ? CRC_ATTEMPTS : OTHER_ATTEMPTS) ||
	    clock_now() - since > PATIENCE)
		return false;

	registers->counters[COUNTER_RETRIES]++;
	return true;
}

int registers_read_burst(const struct registers *registers, uint8_t first, uint8_t *data,
			 size_t size)
{
	usec_t since = clock_now();

	for (unsigned attempts = 1;; attempts++) {
		int r = registers->transport->read(registers->transport, first, data, size);

		if (!worth_repeating(registers, r, attempts, since))
			return r;
	}
}

int registers_write_burst(const struct registers *registers, uint8_t first, const uint8_t *data,
			  size_t size)
{
	usec_t since = clock_now();

	for (unsigned attempts = 1;; attempts++) {
		int r = registers->transport->write(registers->transport, first, data, size);

		if (!worth_repeating(registers, r, attempts, since))
			return r;
	}
}

static unsigned low_byte_index(const struct register_format *format)
{
	return format->width == 2 && format->big_endian;
}

int registers_read(const struct registers *registers, uint8_t reg, uint16_t *value)
{
	unsigned low = low_byte_index(&registers->format);
	uint8_t bytes[2] = { 0 };

	TRY(registers_read_burst(registers, reg, bytes, registers->format.width));
	*value = bytes[low] | bytes[!low] << 8;
	return 0;
}

static void encode(const struct register_format *format, uint16_t value, uint8_t bytes[static 2])
{
	unsigned low = low_byte_index(format);

	bytes[low] = value;
	bytes[!low] = value >> 8;
}

int registers_write(const struct registers *registers, uint8_t reg, uint16_t value)
{
	uint8_t bytes[2] = { 0 };

	encode(&registers->format, value, bytes);
	return registers_write_burst(registers, reg, bytes, registers->format.width);
}

int registers_write_once(const struct registers *registers, uint8_t reg, uint16_t value)
{
	uint8_t bytes[2] = { 0 };

	encode(&registers->format, value, bytes);
	registers->counters[COUNTER_TRANSFERS]++;
	return registers->transport->write(registers->transport, reg, bytes,
					   registers->format.width);
}
