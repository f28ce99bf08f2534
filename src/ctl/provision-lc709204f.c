/* "User ID Writing Protocol" of onsemi's application note AND9985, tables 13 to 22. */
#include "ctl/provision.h"

#include <inttypes.h>

#include "base/text.h"
#include "chips/onsemi-cell.h"
#include "chips/onsemi-registers.h"
#include "ctl/command.h"
#include "ctl/terminal.h"

/* Outside write mode, most of these codes are ordinary registers. */
enum {
	ENABLE_WRITE_MODE,
	ENTER_WRITE_MODE,
	SET_DATA,
	SET_KEY_1,
	SET_KEY_2,
	EXECUTE,
	START_VERIFY,
	READ_RESULT,
	RESET_WRITE_MODE,
};

#define KEY 0x55AA
#define KEY_2 0x00A0
#define DATA_SIZE 130
#define RESULT_GOOD 1

#define ENTER_MS 300
#define WRITE_MS 40
#define RESET_MS 1500

#define MIN_SUPPLY_MV 3000
#define MAX_SUPPLY_MV 5000
#define COLDEST_DC (10 * DEGREE)
#define HOTTEST_DC (55 * DEGREE)

/* Each try at writing may use one of the memory's 100 cycles; trying to leave costs nothing. */
#define WRITE_TRIES 3
#define LEAVE_TRIES 5

/* Not in the note: time for a chip that was asleep to measure its supply again. */
#define WAKE_MS 1500

#define VERIFY_FAILED (-EILSEQ)

struct session {
	struct chip *chip;
	uint32_t id;
	bool in_write_mode; /* for certain */
};

/* Nothing is repeated: the note starts over after an error, and each EXECUTE wears the memory. */
static int send(const struct session *session, uint8_t code, const uint8_t *data, size_t size)
{
	struct transport *transport = session->chip->registers.transport;

	return transport->write(transport, code, data, size);
}

/* A chip may obey a command whose acknowledgement is lost, so the wait follows a failure too. */
static int send_word(const struct session *session, uint8_t code, uint16_t word, int wait_ms)
{
	int r = registers_write_once(&session->chip->registers, code, word);

	sleep_ms(wait_ms);
	return r;
}

static int enter_write_mode(struct session *session)
{
	TRY(send_word(session, ENABLE_WRITE_MODE, KEY, 0));
	TRY(send_word(session, ENTER_WRITE_MODE, KEY, ENTER_MS));
	session->in_write_mode = true;
	return 0;
}

static int transfer_data(const struct session *session, int wait_ms)
{
	uint16_t low = (session->id & 0xFFFF) - KEY, high = (session->id >> 16) - KEY;
	const uint8_t data[DATA_SIZE] = {
		0x80, 0x81, low & 0xFF, low >> 8, high & 0xFF, high >> 8
	};

	TRY(send(session, SET_DATA, data, sizeof(data)));
	TRY(send_word(session, SET_KEY_1, KEY, 0));
	TRY(send_word(session, SET_KEY_2, KEY_2, 0));
	return send_word(session, EXECUTE, KEY, wait_ms);
}

static int write_and_verify(struct session *session)
{
	static const uint8_t verify[] = { 0x80, 0x81, 0x00, 0x82 };
	uint16_t result;

	TRY(enter_write_mode(session));
	if (interrupted())
		return -EINTR;

	TRY(transfer_data(session, WRITE_MS));
	TRY(send(session, START_VERIFY, verify, sizeof(verify)));
	TRY(transfer_data(session, 0));
	TRY(chip_read(session->chip, READ_RESULT, &result));
	return result == RESULT_GOOD ? 0 : VERIFY_FAILED;
}

static int write_id(struct session *session)
{
	int r = 0;

	TRY(chip_write(session->chip, REG_POWER_MODE, POWER_TEST));
	for (int tries = 0; tries < WRITE_TRIES; tries++) {
		r = write_and_verify(session);
		if (r == 0 || interrupted())
			break;
	}
	return r;
}

static bool is_normal(struct chip *chip)
{
	uint16_t mode;

	return chip_read(chip, REG_POWER_MODE, &mode) == 0 &&
	       (mode == POWER_OPERATE || mode == POWER_SLEEP);
}

/* The reset exists only in write mode, so a chip in an unknown mode is taken there first. */
static bool leave_write_mode(struct session *session)
{
	for (int tries = 0; tries < LEAVE_TRIES; tries++) {
		if (session->in_write_mode) {
			chip_write(session->chip, RESET_WRITE_MODE, KEY);
			sleep_ms(RESET_MS);
		}
		session->in_write_mode = false;

		if (is_normal(session->chip))
			return true;
		if (tries < LEAVE_TRIES - 1 && enter_write_mode(session) < 0)
			sleep_ms(ENTER_MS);
	}
	return false;
}

static int transfer_failed(struct chip *chip, int error)
{
	if (error >= 0)
		return error;
	i2c_explain_transfer(&chip->device, error, chip->problem, sizeof(chip->problem));
	return fail(FAILED, "%s", chip->problem);
}

static int read_word(struct chip *chip, uint8_t reg, uint16_t *word)
{
	return transfer_failed(chip, chip_read(chip, reg, word));
}

static int read_id(struct chip *chip, uint32_t *id)
{
	uint16_t low, high;

	TRY(read_word(chip, REG_USER_ID, &low));
	TRY(read_word(chip, REG_USER_ID + 1, &high));
	*id = (uint32_t)high << 16 | low;
	return 0;
}

static int program(struct chip *chip, uint32_t id)
{
	struct session session = { chip, id, false };
	uint32_t held;

	defer_interruptions();
	int r = write_id(&session);

	if (!leave_write_mode(&session))
		return fail(FAILED,
			    "the chip does not answer, and may still be in write mode, where it "
			    "does not gauge; disconnect the battery for a moment to reset it");
	TRY(read_id(chip, &held));
	if (r == 0 && held == id) {
		print_paragraph(stdout, "",
				"The user ID is now 0x%08" PRIX32 ", verified after a reset.", id);
		return 0;
	}

	if (r == VERIFY_FAILED || r == 0)
		fail(FAILED,
		     "the memory did not take the ID; check the supply, or it may be worn out");
	else if (r == -EINTR)
		fail(FAILED, "interrupted");
	else
		transfer_failed(chip, r);
	return fail(FAILED, "the chip is out of write mode, and its user ID reads 0x%08" PRIX32,
		    held);
}

static int check_temperature(int32_t temperature_dc, const char *source)
{
	double celsius = (double)temperature_dc / DEGREE;

	print_paragraph(stdout, "Temperature  ", "%.1f °C %s", celsius, source);
	if (temperature_dc >= COLDEST_DC && temperature_dc <= HOTTEST_DC)
		return 0;
	return fail(FAILED, "%.1f °C %s is outside the %d to %d °C that writing needs", celsius,
		    source, COLDEST_DC / DEGREE, HOTTEST_DC / DEGREE);
}

/* With no thermistor at work, the register holds only what a host last put there. */
static int check_temperatures(struct chip *chip, bool operating, int32_t given_dc)
{
	uint16_t thermistors, measured;

	TRY(read_word(chip, REG_THERMISTORS, &thermistors));
	if (operating && thermistors) {
		TRY(read_word(chip, thermistors & BIT(1) ? REG_AMBIENT : REG_TEMPERATURE,
			      &measured));
		TRY(check_temperature(measured - ZERO_CELSIUS, "from the chip's thermistor"));
	} else if (given_dc == UNSET) {
		return fail(
			BAD_USAGE,
			"writing needs %d to %d °C, and the chip is not measuring a thermistor; "
			"give the room's temperature, as in --temperature 22C",
			COLDEST_DC / DEGREE, HOTTEST_DC / DEGREE);
	}
	return given_dc == UNSET ? 0 : check_temperature(given_dc, "as given");
}

static int check_conditions(struct chip *chip, const struct provision *request)
{
	uint16_t mode, supply_mv;

	if (chip->device.transport.max_size < DATA_SIZE)
		return fail(FAILED,
			    "this adapter cannot send the protocol's %d-byte message; use a "
			    "plain I²C bus, such as an i2c-gpio one",
			    DATA_SIZE);

	TRY(read_word(chip, REG_POWER_MODE, &mode));
	TRY(check_temperatures(chip, mode == POWER_OPERATE, request->temperature_dc));
	if (mode != POWER_OPERATE && request->confirmed) {
		TRY(transfer_failed(chip, chip_write(chip, REG_POWER_MODE, POWER_OPERATE)));
		sleep_ms(WAKE_MS);
	}

	TRY(read_word(chip, REG_VOLTAGE, &supply_mv));
	print_paragraph(stdout, "Supply       ", "%.3f V%s", supply_mv / 1000.0,
			mode == POWER_OPERATE || request->confirmed ? ""
								    : " when it was last awake");
	if (supply_mv >= MIN_SUPPLY_MV && supply_mv <= MAX_SUPPLY_MV)
		return 0;
	return fail(FAILED, "the supply is outside the %.1f to %.1f V that writing needs%s",
		    MIN_SUPPLY_MV / 1000.0, MAX_SUPPLY_MV / 1000.0,
		    supply_mv < MIN_SUPPLY_MV ? "; charge the battery first" : "");
}

int provision_lc709204f(const struct provision *request)
{
	AUTO(gauge_close) struct gauge gauge = { 0 };
	uint16_t code;
	uint32_t held;

	int r = gauge_open_at(&gauge, &request->place);
	if (r < 0)
		return direct_fail(r, gauge.chip->problem);

	/* The driver also accepts relatives, whose memory may be laid out otherwise. */
	TRY(read_word(gauge.chip, REG_PROFILE_CODE, &code));
	if (code != LC709204F_CODE)
		return fail(FAILED, "the chip is not an LC709204F: register 0x1A reads 0x%04X",
			    code);

	TRY(read_id(gauge.chip, &held));
	print_paragraph(stdout, "Chip         ", "LC709204F at 0x%02X on %s",
			gauge.chip->device.address, gauge.chip->device.path);
	print_paragraph(stdout, "User ID      ", "0x%08" PRIX32, held);
	if (held == request->user_id) {
		puts("The chip already holds this ID; there is nothing to write.");
		return 0;
	}

	TRY(check_conditions(gauge.chip, request));
	print_paragraph(stdout, "Plan         ",
			"write user ID 0x%08" PRIX32 ", which uses one of the memory's 100 writes; "
			"verify it; reset the chip, which then estimates the charge afresh",
			request->user_id);
	return provision_go_ahead(request) ? program(gauge.chip, request->user_id) : 0;
}
