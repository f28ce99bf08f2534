/*
 * The driver contract. A driver knows nothing of the event loop, D-Bus or files, and never sleeps.
 *
 * An operation is a function that is called until it is finished. It returns:
 *
 *   0                   finished
 *   a delay in ms       call again after this long
 *   CHIP_START_AGAIN    the chip has lost its setup or its battery; identify and start it anew
 *   CHIP_FAULT          from chip_fault(): the chip answers, but wrongly
 *   CHIP_NEEDS_PROFILE  from chip_needs_profile()
 *   any other -errno    a transfer failed
 *
 * chip->stage is 0 on the first call and then the driver's to advance. After a fault or a failed
 * transfer the same stage is tried again, a few times within a second, so a stage must be safe to
 * repeat. If it goes on failing, the daemon backs off and begins again with identify.
 *
 *   identify → start → save → read → acknowledge → read → acknowledge ...
 */
#pragma once

#include <errno.h>

#include "chips/details.h"
#include "chips/dump.h"
#include "chips/learned.h"
#include "chips/reading.h"
#include "config/config.h"
#include "hw/i2c.h"

/* Codes that no I²C adapter gives. */
#define CHIP_START_AGAIN (-ESTALE)
#define CHIP_FAULT (-EBADE)
#define CHIP_NEEDS_PROFILE (-ENOKEY)

#define PROBLEM_SIZE 400

enum operation {
	/* Reads only: is this our chip? Afterwards pack_id is known. */
	OPERATION_IDENTIFY,
	/*
	 * Attaches to a running gauge, writing only what differs and never its charge. A gauge that
	 * was reset is configured and given chip->learned, and start sets chip->was_reset. Whatever
	 * marks the chip as configured is written last.
	 */
	OPERATION_START,
	/* Fills chip->reading, which is empty at stage 0, and notices a reset. */
	OPERATION_READ,
	/*
	 * Follows each accepted reading: clears the flags that it saw and applies host.thresholds,
	 * so that the interrupt line is released. Makes no transfer when there is nothing to do.
	 */
	OPERATION_ACKNOWLEDGE,
	/*
	 * Brings chip->learned and chip->details up to date from registers too slow for every poll.
	 * Runs after start, every ten minutes or so, and before sleep, exit and Save().
	 */
	OPERATION_SAVE,
	/* Around the host's sleep, after a save. The gauge keeps gauging. */
	OPERATION_SUSPEND,
	OPERATION_RESUME,
	/* The user asks for the charge to be estimated afresh, from chip->recalibration. */
	OPERATION_RECALIBRATE,
	/* The cell was replaced: chip->learned is empty, and the chip should unlearn it too. */
	OPERATION_FORGET,
	OPERATION_COUNT,
};

enum mains {
	MAINS_UNKNOWN,
	MAINS_OFFLINE,
	MAINS_ONLINE,
};

enum recalibration {
	RECALIBRATE_NOW,      /* the present voltage */
	RECALIBRATE_POWER_ON, /* the best voltage that the chip sampled at power-on */
	RECALIBRATE_SAMPLE_1, /* one of the LC709204F's four power-on samples */
	RECALIBRATE_SAMPLE_4 = RECALIBRATE_SAMPLE_1 + 3,
};

/* What the daemon knows and a driver may need. It is fresh for each call. */
struct host {
	usec_t now;
	enum mains mains;
	bool charged_since_reset;
	int32_t temperature_dc; /* from a file or the pack, to feed to the gauge; or UNSET */
	const struct policy_config *policy;

	/*
	 * Where the chip should interrupt next, in the unit of each alarm's field; UNSET for never.
	 * They move out of the way of an alarm that is already known. Valid in acknowledge.
	 */
	int32_t thresholds[ALARM_THRESHOLD_COUNT];
};

struct chip {
	const struct driver *driver;
	const struct battery_config *config;
	struct i2c_device device;
	struct registers registers;
	uint64_t counters[COUNTER_COUNT];

	/* From the daemon. */
	struct host host;
	enum recalibration recalibration;

	/*
	 * At start, empty unless it comes from this very battery. From then on the driver keeps its
	 * words current, and the daemon stores them.
	 */
	struct learned learned;

	/* From the pack monitor, if there is one. */
	struct pack *pack;
	uint64_t pack_id;  /* 0 if there is none */
	bool pack_unknown; /* it cannot say which battery this is: load and save nothing */
	bool other_pack;   /* for start: if the gauge is running, its state is another battery's */

	/* From the driver. */
	struct reading reading;
	struct details details;
	/* The daemon clears these three. */
	bool was_reset;
	bool was_reseeded; /* the charge is a new estimate, from a voltage that may be under load */
	bool was_stopped;  /* start found the gauge asleep, so its charge may be out of date */
	usec_t longest_pause; /* between polls, if the chip sets a bound; else 0 */
	char problem[PROBLEM_SIZE];

	unsigned stage;
	void *state; /* driver->state_size bytes, zeroed once; it outlives a new identify */
};

/* The curve from voltage to charge that a chip uses with given settings. */
struct cell_curve {
	const char *name;	   /* the chip's word for it, such as "profile" */
	int32_t charge_voltage_uv; /* of the cell that it describes */
	bool is_chosen;		   /* by the user, so a charger that stops lower is no mistake */

	/* What to do if the charger really holds less, or more. Each is a clause. */
	const char *remedy_below, *remedy_above;
};

struct driver {
	struct register_format format;
	int32_t charge_step_ppm; /* the resolution of FIELD_CHARGE */
	size_t state_size;
	const struct register_info *registers;

	/* Optional. Checks the settings that only the driver can, for `gaugerd --check`. */
	battery_check *check;

	/* Optional: for a chip whose curves are built in, and so suit only some cells. */
	struct cell_curve (*describe_curve)(const struct battery_config *config);

	/* Identify, start and read are required. */
	int (*operations[OPERATION_COUNT])(struct chip *chip);

	/* Optional: for a chip that dump_table() cannot describe. Reads only, and does not wait. */
	int (*dump)(struct chip *chip, const struct dump_sink *sink);
};

/* Each records the cause and the remedy in a sentence, and returns the code of its name. */
int chip_fault(struct chip *chip, const char *format, ...) PRINTF_LIKE(2, 3);
int chip_needs_profile(struct chip *chip, const char *format, ...) PRINTF_LIKE(2, 3);

static inline int chip_read(struct chip *chip, uint8_t reg, uint16_t *value)
{
	return registers_read(&chip->registers, reg, value);
}

static inline int chip_write(struct chip *chip, uint8_t reg, uint16_t value)
{
	return registers_write(&chip->registers, reg, value);
}

/* The fault of a register, `width` bytes wide, that did not take a write. */
int chip_lost_write(struct chip *chip, uint8_t reg, const char *name, unsigned width, uint16_t held,
		    uint16_t written);

/* Reads the register back; another value is a fault that names it. */
int chip_verify(struct chip *chip, uint8_t reg, uint16_t value);

/* Writes and verifies, unless the register holds the value already. */
int chip_ensure(struct chip *chip, uint8_t reg, uint16_t value);

/* For a stage's last line: go on with stage `next` after a delay. */
static inline int chip_wait(struct chip *chip, unsigned next, int milliseconds)
{
	chip->stage = next;
	return milliseconds;
}
