#include "sim/fault.h"

#include <errno.h>
#include <string.h>

#include "base/macros.h"
#include "sim/cell.h"
#include "sim/object.h"
#include "sim/timeline.h"

#define FOR_EVER INT64_MAX

enum {
	ONLY_ALL,
	ONLY_READS,
	ONLY_WRITES
};

static const char *const kind_names[] = {
	"refuse", "timeout", "flip", "bad-crc", "constant", "drop", "reset", NULL,
};
static const char *const only_names[] = { "all", "reads", "writes", NULL };

static const struct setting settings[] = {
	{ FIELD("only", SETTING_WORD, struct fault, only), .words = only_names },
	{ FIELD("register", SETTING_COUNT, struct fault, reg), .max = 0xff },
	{ FIELD("for", SETTING_TIME, struct fault, duration_us) },
	{ FIELD("nth", SETTING_COUNT, struct fault, nth), .min = 1, .max = 1e15 },
	{ FIELD("count", SETTING_COUNT, struct fault, count), .min = 1, .max = 1e15 },
	{ FIELD("one-in", SETTING_COUNT, struct fault, one_in), .min = 1, .max = 1e15 },
	{ FIELD("seed", SETTING_COUNT, struct fault, seed) },
	{ FIELD("errno", SETTING_ERRNO, struct fault, error) },
	{ FIELD("time", SETTING_TIME, struct fault, block_us) },
	{ FIELD("byte", SETTING_COUNT, struct fault, byte), .max = 0xff },
	{ 0 },
};

static bool is_spent(const struct fault *fault)
{
	return (fault->count && fault->hits >= fault->count) ||
	       timeline.now_us - fault->start_us >= fault->duration_us;
}

static void drop_spent(struct faults *faults)
{
	size_t kept = 0;

	for (size_t i = 0; i < faults->count; i++)
		if (!is_spent(&faults->list[i]))
			faults->list[kept++] = faults->list[i];
	faults->count = kept;
}

int faults_add(struct faults *faults, char **words)
{
	static const struct kind kind = { .name = "fault", .settings = settings };
	struct fault fault = { .reg = ANY_REGISTER,
			       .start_us = timeline.now_us,
			       .duration_us = FOR_EVER,
			       .seed = 1,
			       .byte = 0xff };

	TRY(parse_word(words[0], kind_names, &fault.kind));
	if (fault.kind == FAULT_TIMEOUT) {
		fault.error = ETIMEDOUT;
		fault.block_us = SECOND_US;
	}
	TRY(object_set(&kind, &fault, words + 1));
	if (fault.block_us > HOUR_US)
		return refuse("time: a transfer blocks for 1h at most");
	if (fault.kind == FAULT_DROP && fault.only == ONLY_READS)
		return refuse("only: a read cannot be dropped; use refuse or constant");
	if (fault.kind == FAULT_DROP)
		fault.only = ONLY_WRITES;
	if (fault.nth && !fault.count && fault.duration_us == FOR_EVER && !fault.one_in)
		fault.count = 1;

	drop_spent(faults);
	if (faults->count == ARRAY_SIZE(faults->list))
		return refuse("a chip takes %zu faults at once; heal it first", faults->count);
	faults->list[faults->count++] = fault;
	return 0;
}

static bool looks_at(const struct fault *fault, const struct i2c_msg *messages, size_t count)
{
	bool reads = messages[count - 1].flags & I2C_M_RD;
	bool names_register = !(messages[0].flags & I2C_M_RD) && messages[0].len > 0;

	if (fault->only != ONLY_ALL && reads != (fault->only == ONLY_READS))
		return false;
	return fault->reg == ANY_REGISTER || (names_register && messages[0].buf[0] == fault->reg);
}

struct fault *faults_pick(struct faults *faults, const struct i2c_msg *messages, size_t count)
{
	struct fault *picked = NULL;

	drop_spent(faults);
	for (struct fault *fault = faults->list; fault < faults->list + faults->count; fault++) {
		if (!looks_at(fault, messages, count) || ++fault->seen < fault->nth || picked)
			continue;
		if (fault->one_in && random_unit(&fault->seed) * fault->one_in >= 1)
			continue;
		fault->hits++;
		picked = fault;
	}
	return picked;
}

void fault_garble(struct fault *fault, uint8_t *bytes, size_t length)
{
	if (length == 0)
		return;
	if (fault->kind == FAULT_FLIP) {
		size_t bit = (size_t)(random_unit(&fault->seed) * 8 * length);

		bytes[bit / 8] ^= BIT(bit % 8);
	} else if (fault->kind == FAULT_BAD_CRC) {
		bytes[length - 1] ^= 0xff;
	} else if (fault->kind == FAULT_CONSTANT) {
		memset(bytes, fault->byte, length);
	}
}
