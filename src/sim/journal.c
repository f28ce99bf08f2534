#include "sim/journal.h"

#include "base/text.h"
#include "sim/timeline.h"

struct bytes {
	bool sent;
	uint8_t length;
	uint8_t data[134]; /* the longest message of any model; the rest is cut */
};

struct entry {
	int64_t time_us;
	const char *chip;
	uint8_t address;
	int result;
	struct bytes written, read;
};

bool journal_trace;

static struct entry entries[8192];
static uint64_t entry_count;

static char forbidden[100][280];
static size_t forbidden_count;

static void print_bytes(const char *label, const struct bytes *bytes, FILE *out)
{
	if (bytes->sent)
		fprintf(out, " %s=", label);
	for (size_t i = 0; bytes->sent && i < bytes->length; i++)
		fprintf(out, "%02x", bytes->data[i]);
}

static void print_entry(const struct entry *entry, FILE *out)
{
	fprintf(out, "%.6f %s 0x%02x %s", (double)entry->time_us / SECOND_US, entry->chip,
		entry->address, entry->result < 0 ? errno_name(-entry->result) : "ok");
	print_bytes("write", &entry->written, out);
	print_bytes("read", &entry->read, out);
	fputc('\n', out);
}

void journal_transfer(const char *chip, const struct i2c_msg *messages, size_t count, int result)
{
	struct entry *entry = &entries[entry_count++ % ARRAY_SIZE(entries)];

	*entry = (struct entry){ .time_us = timeline.now_us,
				 .chip = chip,
				 .address = messages[0].addr,
				 .result = result };
	for (const struct i2c_msg *message = messages; message < messages + count; message++) {
		bool reads = message->flags & I2C_M_RD;
		struct bytes *bytes = reads ? &entry->read : &entry->written;

		bytes->sent = true;
		bytes->length = reads && result < 0 ? 0 : MIN(message->len, sizeof(bytes->data));
		if (bytes->length > 0)
			memcpy(bytes->data, message->buf, bytes->length);
	}
	if (journal_trace)
		print_entry(entry, stderr);
}

void journal_print_transfers(const char *chip, FILE *out)
{
	for (uint64_t i = entry_count - MIN(entry_count, ARRAY_SIZE(entries)); i < entry_count;
	     i++) {
		const struct entry *entry = &entries[i % ARRAY_SIZE(entries)];

		if (!chip || text_equal(entry->chip, chip))
			print_entry(entry, out);
	}
}

void journal_clear_transfers(void)
{
	entry_count = 0;
}

void journal_forbid(const char *chip, const char *what)
{
	if (forbidden_count == ARRAY_SIZE(forbidden))
		return;
	TEXT_SET(forbidden[forbidden_count], "%.6f %s %s", (double)timeline.now_us / SECOND_US,
		 chip, what);
	fprintf(stderr, "gaugerd-sim: forbidden: %s\n", forbidden[forbidden_count++]);
}

void journal_print_forbidden(FILE *out)
{
	for (size_t i = 0; i < forbidden_count; i++)
		fprintf(out, "%s\n", forbidden[i]);
}

void journal_clear_forbidden(void)
{
	forbidden_count = 0;
}
