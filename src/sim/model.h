/*
 * What a chip model provides, and what the simulator does for it. Faults, logs, counts,
 * pinned registers and dumps are the simulator's work: a model only behaves as its chip does.
 *
 * To add one: write it in models/, declare it at the end of this header and put it in list.c.
 */
#pragma once

#include <linux/i2c.h>

#include "sim/cell.h"
#include "sim/setting.h"

struct model;

/* The part of a simulated chip that its model may read. */
struct chip {
	const struct model *model;
	void *state;	/* model->state_size bytes, zeroed once; they outlive power loss */
	int64_t now_us; /* runs on while the host sleeps; the origin means nothing */
	uint8_t address;
	const struct cell *cell;
	/* A pack monitor's own pack. For any other chip the one in the cell, or NULL. */
	const struct pack *pack;
};

/* What write() and read() return when the chip does not acknowledge. */
enum {
	NACK_ADDRESS = 1,
	NACK_DATA
};

struct model {
	const char *name;
	uint8_t address;
	unsigned register_bits; /* 8 or 16: what one register number holds */
	size_t state_size;
	/*
	 * The chip is inside a pack: it has power wherever the pack is, unless that is tripped,
	 * and it answers only while the pack is in chip->cell.
	 */
	bool in_pack;
	/* Options and the back door, for "add", "set" and "get". Their object is chip->state. */
	const struct setting *settings;

	/* Optional. Once, before any setting: the defaults, and memory that needs no power. */
	void (*init)(struct chip *chip);
	/*
	 * Optional. Power-on reset: when the chip is added (after its settings, and then ticked for
	 * 5 s so that it has finished starting), when power returns, and on "reset". Without power,
	 * a chip acknowledges nothing, releases its pin and is not ticked.
	 */
	void (*power_on)(struct chip *chip);
	/*
	 * Optional. A chip that has this never loses power with its battery: it is told instead
	 * that the cell has gone dead or live (see cell_is_live()). A swap is one call of each.
	 */
	void (*battery_changed)(struct chip *chip);
	/* Optional. Time has passed, at most a second; now_us and the cell are already new. */
	void (*tick)(struct chip *chip, int64_t elapsed_us);

	/*
	 * One message, without its address byte; length may be 0. A read is "repeated" when it
	 * follows a message to this chip with no STOP between; its buffer comes filled with 0xFF.
	 * Each returns 0 or a NACK. stop() is optional, and ends every transfer, refused or not.
	 */
	int (*write)(struct chip *chip, const uint8_t *bytes, size_t length);
	int (*read)(struct chip *chip, uint8_t *bytes, size_t length, bool repeated);
	void (*stop)(struct chip *chip);

	/* Optional: whether it pulls its interrupt pin low; whether it holds SDA and SCL low. */
	bool (*interrupt)(const struct chip *chip);
	bool (*holds_bus)(const struct chip *chip);

	/*
	 * Optional: the back door, with no side effects and no rules. Each returns false if there
	 * is no such register. Poking the charge register should move the gauge's own charge, so
	 * that a loaded dump lasts.
	 */
	bool (*peek)(const struct chip *chip, uint8_t reg, uint16_t *ret);
	bool (*poke)(struct chip *chip, uint8_t reg, uint16_t value);
	/*
	 * Optional: the charge that a gauge believes in, in percent. set_charge() is also called
	 * when the user sets the pack's true charge, so that the gauge goes along with it.
	 */
	double (*charge)(const struct chip *chip);
	void (*set_charge)(struct chip *chip, double percent);
};

/* Pass each register that the host reads through this: it counts it, and applies a pin. */
uint16_t chip_report(struct chip *chip, uint8_t reg, uint16_t value);
/* Count a write that reached a register. */
void chip_count_write(struct chip *chip, uint8_t reg);
/* Count that the host made the gauge throw its tracked charge away. */
void chip_count_reseed(struct chip *chip);
/* Log an access that the datasheet forbids. Tests fail on it. */
void chip_forbid(struct chip *chip, const char *format, ...) PRINTF_LIKE(2, 3);

/* Have a tick end exactly at this value of now_us. Only the earliest request is kept. */
void chip_tick_at(struct chip *chip, int64_t when_us);

/*
 * Be the master of a transfer to the chips that were added with behind=THIS-CHIP. It takes no
 * time, and meets their faults. Returns 0, or a negative errno: -ENXIO for a NACK.
 */
int chip_relay(struct chip *chip, struct i2c_msg *messages, size_t count);

/* Ends with NULL. */
extern const struct model *const models[];

extern const struct model lc709203f_model, lc709204f_model;
extern const struct model gg25l_model, ffg1040_model, ffg3105_model;
extern const struct model smart_battery_model, multiplexer_model, registers_model;
