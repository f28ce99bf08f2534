/*
 * Transfers that can be trusted, with a chip that has no CRC: bytes count only once they have been
 * read twice alike, each time beside the right ID.
 */
#pragma once

#include "chips/driver.h"
#include "chips/gg25l-registers.h"

/* Starts zeroed. */
struct gg25l_bus {
	unsigned doubt; /* clean reads to go until two copies are enough again */
	bool identified;
	bool owes_channels; /* to what may be a multiplexer */
	uint8_t channels;
};

int gg25l_bus_identify(struct chip *chip, struct gg25l_bus *bus);

/*
 * Reads the registers before `end`, which is STATUS_END or MAP_END. Fails with -EBADMSG if the
 * replies will not agree. A failure leaves the image as it was.
 */
int gg25l_bus_read(struct chip *chip, struct gg25l_bus *bus, struct gg25l_image *image,
		   unsigned end);

/* Writes a part of the image, in as few transfers as the adapter allows. */
int gg25l_bus_send(struct chip *chip, const struct gg25l_image *image, unsigned first,
		   unsigned size);

/* Writes a register or a pair. */
int gg25l_bus_write(struct chip *chip, uint8_t reg, uint16_t value);
