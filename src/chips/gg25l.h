/*
 * What the GG25L driver's files share:
 *
 *   gg25l.c        polls, and what follows them
 *   gg25l-start.c  attaches, or starts the gauge
 *   gg25l-seed.c   chooses the charge to start from, and keeps what a later start will need
 *   gg25l-setup.c  keeps the chip's parameters as they should be
 */
#pragma once

#include "chips/gg25l-bus.h"
#include "chips/gg25l-taper.h"
#include "chips/gg25l-ram.h"

/* How start found the chip. Each overrules those before it. */
enum gg25l_origin {
	ORIGIN_RUNNING,
	ORIGIN_STANDBY,
	ORIGIN_RESET,
	ORIGIN_SWAP,
};

/* A charge with the voltage and the current that went with it. None while the voltage is 0. */
struct gg25l_moment {
	uint16_t soc;
	int32_t voltage_uv, current_ua;
};

struct gg25l {
	struct gg25l_bus bus;
	struct gg25l_image held; /* as last read */
	struct gg25l_image wanted;
	bool has_parameters, has_alarms; /* in `wanted` */

	/* These stay until a start is complete, however often it begins again. */
	enum gg25l_origin origin;
	struct gg25l_moment standby;
	int32_t power_up_uv;

	uint16_t counter;
	usec_t counter_moved_at, stuck_since; /* 0 for never */
	bool soft_reset_tried;

	usec_t current_valid_at;
	bool swap_unreported;
	enum gg25l_taper taper;
};

static inline uint16_t gg25l_held(const struct chip *chip, uint8_t reg)
{
	return gg25l_get(&((const struct gg25l *)chip->state)->held, reg);
}

/* With a reset or a battery swap. */
static inline bool gg25l_is_flagged(const struct chip *chip)
{
	return gg25l_held(chip, REG_CTRL) & (CTRL_BATFAIL | CTRL_PORDET);
}

static inline int gg25l_fetch(struct chip *chip, unsigned end)
{
	struct gg25l *state = chip->state;

	return gg25l_bus_read(chip, &state->bus, &state->held, end);
}

/* gg25l-setup.c */

/* Fills `wanted` from the settings, once the whole map is fetched. */
void gg25l_choose_setup(struct chip *chip);

/* Stops the gauge, and writes the parameters that differ. */
int gg25l_write_parameters(struct chip *chip);

/* Makes the chip hold `wanted`, stopping it only if it must. No transfer if it does already. */
int gg25l_apply(struct chip *chip);

/* After writes: a register that is not as wanted is a fault, and a reset CHIP_START_AGAIN. */
int gg25l_verify(struct chip *chip);

/* Fetches the status; CHIP_START_AGAIN unless the gauge runs as it was set up. */
int gg25l_refresh(struct chip *chip);

/* The fault of a register that holds something else than `written`. */
int gg25l_write_was_lost(struct chip *chip, uint8_t reg, uint16_t written);

/* Whether the current that was last fetched is a measured one. */
bool gg25l_has_current(const struct chip *chip);

/* gg25l-seed.c */

/* The registers that were last fetched; the current is 0 if it was not measured. */
struct gg25l_moment gg25l_present(const struct chip *chip);

/* The charge in the RAM that was last fetched, with the resting voltage that it stands for. */
struct gg25l_moment gg25l_ram_moment(const struct chip *chip);

/* Whether the chip might lock up if it were given this OCV. */
bool gg25l_ocv_is_too_low(const struct chip *chip, int32_t ocv_uv);

/* These write, and check that the write was taken. */
int gg25l_set_soc(struct chip *chip, uint16_t soc);
int gg25l_set_ocv(struct chip *chip, int32_t ocv_uv);
int gg25l_store_ram(struct chip *chip, uint16_t soc, enum ram_state ram_state);

/* Give a gauge with valid readings the best charge on offer, or the one that its voltage means. */
int gg25l_seed(struct chip *chip);
int gg25l_seed_from_voltage(struct chip *chip);

/* After an accepted reading: brings chip->learned up to date, but not for mere noise. */
void gg25l_remember(struct chip *chip);

/* gg25l-start.c */

int gg25l_start(struct chip *chip);

/* After a fetch: a conversion counter that stands still is a fault. */
int gg25l_watch_counter(struct chip *chip);
