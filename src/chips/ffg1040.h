/* What the files of the FFG1040's driver share. */
#pragma once

#include "chips/confirm.h"
#include "chips/driver.h"
#include "chips/ffg1040-registers.h"
#include "config/profile.h"

/* chip->learned holds the save and restore registers in their order, then the pack's word. */
#define SAVED(reg) ((reg)-FG_AVG_CURRENT)
#define SAVED_WORDS (SAVED(FG_CC) + 1)

/* How the gauge is being started. */
struct ffg1040_plan {
	uint16_t words[SAVED_WORDS];
	bool has_words;
	bool estimating; /* this run is without the words, to have the charge estimated afresh */
	bool old_charge; /* the battery may have been used since the words were saved */
	bool merged;	 /* they hold a fresh estimate already */
	bool was_wiped;	 /* the chip has just been reset */
	unsigned waits;
};

struct ffg1040 {
	struct witness part_id;
	bool identified; /* beyond doubt, so that it may be written to */
	bool attached;	 /* at some time */

	struct confirmed outputs[FG_CC + 1 - FG_STATUS], interrupts, running;
	uint16_t masks, inputs;
	int32_t fed_temperature_dc;
	uint16_t words[SAVED_WORDS]; /* as last read */
	bool details_are_old, usoc_is_behind;

	struct ffg1040_plan plan;
	bool unfinished;      /* a plan was begun, so a running gauge may lack its words */
	bool seen_cold;	      /* since it was last attached to */
	bool misattributed;   /* it gauges with another pack's words, and cannot be restarted */
	usec_t next_recovery; /* from a limit check or the watchdog */
	struct confirmed stale_voltage, stale_current;
};

static inline struct bits ffg1040_field(const struct chip *chip, enum profile_key key)
{
	return profile_field(chip->config->ffg1040.profile, key);
}

static inline bool ffg1040_has(const struct chip *chip, enum profile_key key)
{
	return ffg1040_field(chip, key).mask != 0;
}

/* ffg1040-access.c: confirmed reads and verified writes. */

int ffg1040_read(struct chip *chip, uint8_t reg, uint16_t *value);
int ffg1040_write(struct chip *chip, uint8_t reg, uint16_t value);

/* A register from FG_STATUS to FG_CC; one transfer while it is steady. */
int ffg1040_read_output(struct chip *chip, uint8_t reg, uint16_t *value);
int ffg1040_read_interrupts(struct chip *chip, uint16_t *pending);

/* 1 if the pattern holds, 0 if not or if it is absent, or a negative errno. */
int ffg1040_test(struct chip *chip, struct bits pattern);

/* Writes a pattern, if present, that need not read back. */
int ffg1040_command(struct chip *chip, enum profile_key key);

/* Passes a result on, after a plain read if it is a refusal: only that ends SHUTDOWN. */
int ffg1040_wake(struct chip *chip, int result);

/* ffg1040-identify.c */

int ffg1040_identify(struct chip *chip);
bool ffg1040_is_cell_voltage(uint16_t millivolts);

/* ffg1040-settings.c: from the configuration and the profile to registers. */

battery_check ffg1040_check;

/* 1 if the chip holds other settings, 0 if not, or a negative errno. */
int ffg1040_settings_differ(struct chip *chip);
int ffg1040_configure(struct chip *chip, bool captive);
uint16_t ffg1040_masks(const struct chip *chip);

/* ffg1040-inputs.c: the run-time inputs and the keep-alive. */

int ffg1040_find_inputs(struct chip *chip);
int ffg1040_feed(struct chip *chip);

/* ffg1040-learned.c: the save and restore registers, and the slow outputs. */

bool ffg1040_words_are_sound(const uint16_t words[static SAVED_WORDS - 1]);

/* Could a gauge have come to hold the later words from the earlier, by that much wear? */
bool ffg1040_words_follow(const uint16_t *later, const uint16_t *earlier, int percent);

/* Into the state's `words`. */
int ffg1040_read_words(struct chip *chip);

/* From there into chip->learned, if they are this battery's. */
void ffg1040_keep_words(struct chip *chip);

/* Brings chip->learned and chip->details up to date. */
int ffg1040_refresh(struct chip *chip);

/* ffg1040-interrupts.c */

uint32_t ffg1040_alarms(uint16_t pending);
int ffg1040_acknowledge(struct chip *chip);

/* Releases the line of a gauge that stays stopped, and returns the fault that says why. */
int ffg1040_report_stale(struct chip *chip, uint16_t pending, const char *remedy);

/* ffg1040-attach.c, the start operation */

int ffg1040_start(struct chip *chip);
int ffg1040_recalibrate(struct chip *chip);
int ffg1040_forget(struct chip *chip);

/* ffg1040-restart.c */

bool ffg1040_can_halt(const struct chip *chip);

enum ffg1040_stage {
	STAGE_DECIDE, /* the operation's own */
	STAGE_RESET,  /* or stop, if the profile has no reset */
	STAGE_STOP,   /* or reset, if it has no stop */
	STAGE_AWAIT_READY,
	STAGE_AWAIT_STOP,
	STAGE_CONFIGURE,
	STAGE_GO,
	STAGE_AWAIT_RUNNING,
	STAGE_RUNNING,
};

/* Carries out the state's plan from chip->stage; finished at STAGE_RUNNING. */
int ffg1040_restart(struct chip *chip);
