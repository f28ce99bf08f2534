#include "chips/driver.h"

#include "base/text.h"

int chip_fault(struct chip *chip, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	text_setv(chip->problem, sizeof(chip->problem), format, arguments);
	va_end(arguments);
	return CHIP_FAULT;
}

int chip_needs_profile(struct chip *chip, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	text_setv(chip->problem, sizeof(chip->problem), format, arguments);
	va_end(arguments);
	return CHIP_NEEDS_PROFILE;
}

int chip_lost_write(struct chip *chip, uint8_t reg, const char *name, unsigned width, uint16_t held,
		    uint16_t written)
{
	int digits = 2 * width;

	return chip_fault(chip,
			  "register 0x%02X (%s) reads 0x%0*X after 0x%0*X was written; check the "
			  "chip's supply and wiring, and that nothing else drives it",
			  reg, name, digits, held, digits, written);
}

int chip_verify(struct chip *chip, uint8_t reg, uint16_t value)
{
	uint16_t held;

	TRY(chip_read(chip, reg, &held));
	if (held == value)
		return 0;

	return chip_lost_write(chip, reg, register_name(chip->driver->registers, reg),
			       chip->registers.format.width, held, value);
}

int chip_ensure(struct chip *chip, uint8_t reg, uint16_t value)
{
	uint16_t held;

	TRY(chip_read(chip, reg, &held));
	if (held == value)
		return 0;

	TRY(chip_write(chip, reg, value));
	return chip_verify(chip, reg, value);
}
