/* "Device Programming" of Fairchild's FFG3105 datasheet. */
#include "ctl/provision.h"

#include <inttypes.h>

#include "base/clock.h"
#include "base/text.h"
#include "ctl/command.h"
#include "ctl/terminal.h"

#define KEYWORD_LOW 0x06
#define KEYWORD_HIGH 0x07

#define COMMAND_WAKE 0x0001
#define COMMAND_PROGRAM 0x0003
#define COMMAND_UNLOCK_IDS 0x0016
#define COMMAND_RESET 0x0007

#define MIN_PROGRAMMING_UV (5500 * MILLI)
#define MAX_PROGRAMMING_UV (6000 * MILLI)
#define MAX_NORMAL_UV (4500 * MILLI)

/* A burn takes about 5.2 ms. Its done flag and the time of a reset are not published. */
#define BURN_MS 50
#define RESET_MS 100
#define SETTLE_MS 10
#define TRIES 5

#define SUPPLY_POLL_MS 250
#define SUPPLY_PATIENCE (2 * MINUTE)

#define ID_FORMAT "0x%016" PRIX64

static int write_word(struct monitor *monitor, uint8_t reg, uint16_t word)
{
	return monitor_explain(monitor, registers_write(&monitor->ffg3105.registers, reg, word));
}

static int read_word(struct monitor *monitor, uint8_t reg, uint16_t *word)
{
	return monitor_explain(monitor, confirm_read(&monitor->ffg3105.registers,
						     &monitor->ffg3105.part_id, reg, word));
}

/* Returns µV, or a negative errno. */
static int measure_supply(struct monitor *monitor)
{
	struct ffg3105_sample sample = { 0 };
	int r = FFG3105_NOT_READY;

	TRY(ffg3105_measure(&monitor->ffg3105));
	for (int tries = 0; tries < TRIES && r == FFG3105_NOT_READY; tries++) {
		sleep_ms(FFG3105_MEASURE_MS);
		r = ffg3105_collect(&monitor->ffg3105, &sample);
	}
	return r < 0 ? r : sample.voltage_uv;
}

static int check_supply(struct monitor *monitor)
{
	int supply_uv = monitor_explain(monitor, measure_supply(monitor));

	TRY(supply_uv);
	if (supply_uv >= MIN_PROGRAMMING_UV && supply_uv <= MAX_PROGRAMMING_UV)
		return 0;
	return fail(
		FAILED,
		"the chip measures %.3f V, and burning needs 5.5 to 6.0 V; with no cell attached, "
		"feed VCELP and VSNS with 5.75 V from a supply that gives 61 mA or more",
		(double)supply_uv / UNIT);
}

/* Sends a command, and returns whether the status bit is then set. */
static int command(struct monitor *monitor, uint16_t word, enum ffg3105_status_bit bit)
{
	uint16_t status;

	TRY(write_word(monitor, FFG3105_CONTROL, word));
	sleep_ms(SETTLE_MS);
	TRY(read_word(monitor, FFG3105_STATUS, &status));
	return status >> bit & 1;
}

static int unlock(struct monitor *monitor, uint32_t keyword)
{
	TRY(write_word(monitor, KEYWORD_LOW, keyword & 0xFFFF));
	TRY(write_word(monitor, KEYWORD_HIGH, keyword >> 16));

	int locked = command(monitor, COMMAND_UNLOCK_IDS, FFG3105_ID_LOCKED);
	TRY(locked);
	if (locked)
		return fail(FAILED, "the IDs stay locked, so the keyword is wrong; the vendor "
				    "supplies the right one");

	int awake = command(monitor, COMMAND_WAKE, FFG3105_AWAKE);
	return awake ?: fail(FAILED, "the chip's core does not wake; check its supply and CE pin");
}

static int read_ids(struct monitor *monitor, struct ffg3105_id ids[static FFG3105_IDS])
{
	return monitor_explain(monitor, ffg3105_read_ids(&monitor->ffg3105, ids));
}

/* A burn takes both IDs, so the one that is to stay as it is gets read back too. */
static int load_ids(struct monitor *monitor, const struct ffg3105_id *before,
		    const uint64_t *wanted)
{
	struct ffg3105_id loaded[FFG3105_IDS];

	for (unsigned i = 0; i < FFG3105_IDS; i++)
		for (unsigned word = 0; word < FFG3105_ID_WORDS && wanted[i] != before[i].value;
		     word++)
			TRY(write_word(monitor, FFG3105_ID + i * FFG3105_ID_WORDS + word,
				       wanted[i] >> (16 * word)));

	TRY(read_ids(monitor, loaded));
	for (unsigned i = 0; i < FFG3105_IDS; i++)
		if (loaded[i].value != wanted[i])
			return fail(FAILED,
				    "ID%u reads back as " ID_FORMAT ", not " ID_FORMAT
				    "; check the wiring",
				    i, loaded[i].value, wanted[i]);
	return 0;
}

/* A reset also locks the IDs, clears the keyword and loads the registers from the fuses. */
static int reset(struct monitor *monitor)
{
	const struct registers *registers = &monitor->ffg3105.registers;
	uint16_t status;

	for (int tries = 0; tries < TRIES; tries++) {
		registers_write(registers, FFG3105_CONTROL, COMMAND_RESET);
		sleep_ms(RESET_MS);
		if (confirm_read(registers, &monitor->ffg3105.part_id, FFG3105_STATUS, &status) ==
			    0 &&
		    status & BIT(FFG3105_ID_LOCKED) && !(status & BIT(FFG3105_KEPT_AWAKE)))
			return 0;
	}
	return fail(FAILED,
		    "the chip does not reset, and its IDs may still be unlocked; switch its "
		    "supply off and on again");
}

/* Sent once, whatever the bus says: only the verification can tell whether it was obeyed. */
static void burn(struct monitor *monitor)
{
	registers_write_once(&monitor->ffg3105.registers, FFG3105_CONTROL, COMMAND_PROGRAM);
	sleep_ms(BURN_MS);
}

/* The chip may drop off the bus while its supply is being changed. */
static bool await_normal_supply(struct monitor *monitor)
{
	usec_t deadline = clock_now() + SUPPLY_PATIENCE;

	print_paragraph(stdout, "", "The burn is over. Now lower the supply to 3.8 V; waiting...");
	fflush(stdout);
	while (!interrupted() && clock_now() < deadline) {
		int supply_uv = measure_supply(monitor);

		if (supply_uv > 0 && supply_uv <= MAX_NORMAL_UV)
			return true;
		sleep_ms(SUPPLY_POLL_MS);
	}
	return false;
}

static int verify(struct monitor *monitor, const uint64_t *wanted)
{
	struct ffg3105_id ids[FFG3105_IDS];

	TRY(read_ids(monitor, ids));
	for (unsigned i = 0; i < FFG3105_IDS; i++) {
		if (wanted[i] && (ids[i].value != wanted[i] || !ids[i].passed))
			return fail(FAILED,
				    "after a reset, ID%u reads " ID_FORMAT " and %s its redundancy "
				    "check; the burn has failed. Check that the supply gives 61 mA",
				    i, ids[i].value, ids[i].passed ? "passes" : "fails");
		if (wanted[i])
			print_paragraph(stdout, "",
					"ID%u is now " ID_FORMAT ", verified after a reset.", i,
					wanted[i]);
	}
	return 0;
}

static int prepare(struct monitor *monitor, const struct provision *request,
		   const struct ffg3105_id *before, const uint64_t *wanted)
{
	TRY(unlock(monitor, request->keyword));
	TRY(load_ids(monitor, before, wanted));
	TRY(check_supply(monitor));
	return interrupted() ? fail(FAILED, "interrupted") : 0;
}

static int program(struct monitor *monitor, const struct provision *request,
		   const struct ffg3105_id *before, const uint64_t *wanted)
{
	TRY(check_supply(monitor));
	defer_interruptions();
	if (prepare(monitor, request, before, wanted) < 0) {
		TRY(reset(monitor));
		return fail(FAILED, "nothing was burnt, and the IDs are locked again");
	}

	burn(monitor);
	bool lowered = await_normal_supply(monitor);
	TRY(reset(monitor));
	if (!lowered)
		return fail(FAILED, "the IDs are burnt and locked, but not verified; switch the "
				    "supply off, then on at 3.8 V, and run the same command again");
	return verify(monitor, wanted);
}

/* Unlocked registers need not show the fuses. Not always a reset: that may erase the user words. */
static int undo_killed_run(struct monitor *monitor, bool confirmed)
{
	uint16_t status;

	TRY(read_word(monitor, FFG3105_STATUS, &status));
	if (status & BIT(FFG3105_ID_LOCKED))
		return 0;
	return confirmed ? reset(monitor)
			 : fail(FAILED, "an earlier run left the IDs unlocked; switch the chip's "
					"supply off and on again");
}

/* Fills `wanted` with what both IDs are to be, and `plan` with those to burn. */
static int make_plan(const struct provision *request, const struct ffg3105_id *ids,
		     uint64_t *wanted, char plan[static PARAGRAPH_SIZE])
{
	for (unsigned i = 0; i < FFG3105_IDS; i++)
		print_paragraph(stdout, i ? "ID1          " : "ID0          ", ID_FORMAT " (%s)",
				ids[i].value,
				!ids[i].value	? "blank"
				: ids[i].passed ? "check passed"
						: "check failed");

	for (unsigned i = 0; i < FFG3105_IDS; i++) {
		wanted[i] = request->ids[i] ?: ids[i].value;
		if (ids[i].value && request->ids[i] &&
		    (wanted[i] != ids[i].value || !ids[i].passed))
			return fail(FAILED, "ID%u is already burnt%s, and fuses cannot be changed",
				    i,
				    ids[i].passed ? " with another value" : " but fails its check");
		if (wanted[i] != ids[i].value)
			join(plan, PARAGRAPH_SIZE, " and ", "ID%u = " ID_FORMAT, i, wanted[i]);
	}
	return 0;
}

int provision_ffg3105(const struct provision *request)
{
	AUTO(monitor_close) struct monitor monitor = { 0 };
	struct ffg3105_id ids[FFG3105_IDS];
	uint64_t wanted[FFG3105_IDS];
	char plan[PARAGRAPH_SIZE] = "";

	int r = monitor_open(&monitor, &request->place);
	if (r < 0)
		return direct_fail(r, monitor.problem);

	TRY(undo_killed_run(&monitor, request->confirmed));
	TRY(read_ids(&monitor, ids));

	print_paragraph(stdout, "Chip         ", "FFG3105 at 0x%02X on %s", monitor.device.address,
			monitor.device.path);
	TRY(make_plan(request, ids, wanted, plan));
	if (!plan[0]) {
		puts("The chip already holds this ID; there is nothing to write.");
		return 0;
	}

	print_paragraph(stdout, "Plan         ",
			"burn %s, for good; then wait for the supply to be lowered to 3.8 V, reset "
			"and verify",
			plan);
	print_paragraph(
		stdout, "Needs        ",
		"5.5 to 6.0 V and 61 mA on VCELP, with VSNS tied to it. Never apply that with "
		"a cell attached.");
	return provision_go_ahead(request) ? program(&monitor, request, ids, wanted) : 0;
}
