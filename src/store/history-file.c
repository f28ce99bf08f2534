#include "store/history-file.h"

#include <endian.h>
#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/crc32.h"
#include "base/durable.h"
#include "base/macros.h"
#include "store/slots.h"

#define CHUNK 64 /* records in one read or write */
#define FLAG_AFTER_GAP 1

/* Little-endian. */
struct record {
	uint32_t wall_s, recorded_s;
	uint16_t run;
	uint8_t state, flags;
	uint32_t values[HISTORY_TYPE_COUNT];
	uint32_t crc;
};

_Static_assert(sizeof(struct record) == HISTORY_RECORD_SIZE, "another size needs a new version");

static uint32_t record_crc(const struct record *record)
{
	return htole32(crc32_of(record, offsetof(struct record, crc)));
}

static struct record encode(const struct sample *sample)
{
	struct record record = {
		.wall_s = htole32(sample->wall_s),
		.recorded_s = htole32(sample->recorded_s),
		.run = htole16(sample->run),
		.state = sample->state,
		.flags = sample->after_gap ? FLAG_AFTER_GAP : 0,
	};

	for (int type = 0; type < HISTORY_TYPE_COUNT; type++)
		record.values[type] = htole32(sample->values[type]);
	record.crc = record_crc(&record);
	return record;
}

static bool decode(const struct record *record, struct sample *sample)
{
	sample->wall_s = le32toh(record->wall_s);
	sample->recorded_s = le32toh(record->recorded_s);
	sample->run = le16toh(record->run);
	sample->state = record->state;
	sample->after_gap = record->flags & FLAG_AFTER_GAP;
	for (int type = 0; type < HISTORY_TYPE_COUNT; type++)
		sample->values[type] = le32toh(record->values[type]);

	return record->crc == record_crc(record) && sample->state != STATE_UNKNOWN &&
	       sample->state <= STATE_PENDING_DISCHARGE &&
	       sample->values[HISTORY_CHARGE] <= FULL_PPM;
}

static off_t position(off_t index)
{
	return HISTORY_HEADING_SIZE + index * HISTORY_RECORD_SIZE;
}

/* What cannot be read comes back as damaged records, so that a bad block costs only itself. */
static int read_chunk(const struct history_file *file, off_t first, off_t end,
		      struct record records[CHUNK])
{
	int count = MIN(end - first, CHUNK);
	ssize_t size = count * sizeof(*records);

	if (pread(file->fd, records, size, position(first)) != size)
		memset(records, 0, size);
	return count;
}

int history_file_attach(struct history_file *file, int fd)
{
	char heading[2 * HISTORY_HEADING_SIZE] = "";
	struct stat status;

	if (pread(fd, heading, sizeof(heading) - 1, 0) < 0 || fstat(fd, &status) < 0)
		return -errno;
	TRY(slot_check_heading(SLOT_HISTORY, heading));

	file->fd = fd;
	file->count = (status.st_size - position(0)) / HISTORY_RECORD_SIZE;
	file->damaged = status.st_size != position(file->count);
	return 0;
}

int history_file_walk(struct history_file *file, sample_visitor visit, void *context)
{
	struct record records[CHUNK];
	struct sample sample;
	int result = 0;

	for (off_t end = file->count; end > 0 && result == 0; end -= CHUNK) {
		for (int i = read_chunk(file, MAX(end - CHUNK, 0), end, records);
		     i-- && result == 0;) {
			if (decode(&records[i], &sample))
				result = visit(&sample, context);
			else
				file->damaged = true;
		}
	}
	return result;
}

off_t history_file_find(const struct history_file *file, int64_t recorded_s)
{
	struct record records[CHUNK];
	struct sample sample;

	for (off_t first = 0; first < file->count; first += CHUNK) {
		int count = read_chunk(file, first, file->count, records);

		for (int i = 0; i < count; i++)
			if (decode(&records[i], &sample) && sample.recorded_s >= recorded_s)
				return first + i;
	}
	return file->count;
}

int history_file_append(struct history_file *file, const struct sample *samples, unsigned count)
{
	struct record records[CHUNK];
	int error = lseek(file->fd, position(file->count), SEEK_SET) < 0 ? -errno : 0;

	for (unsigned first = 0; first < count && error == 0; first += CHUNK) {
		unsigned size = MIN(count - first, CHUNK);

		for (unsigned i = 0; i < size; i++)
			records[i] = encode(&samples[first + i]);
		error = write_all(file->fd, records, size * sizeof(*records));

		off_t written = lseek(file->fd, 0, SEEK_CUR) - position(file->count);
		file->count += MAX(written, 0) / HISTORY_RECORD_SIZE;
	}

	/* Half a record would be taken for damage. */
	if (error < 0 && ftruncate(file->fd, position(file->count)) < 0)
		file->damaged = true;
	return error;
}

int history_file_copy(const struct history_file *file, off_t first, int fd)
{
	struct record records[CHUNK];

	TRY(write_all(fd, HISTORY_HEADING, HISTORY_HEADING_SIZE));
	for (; first < file->count; first += CHUNK) {
		size_t wanted = MIN(file->count - first, CHUNK) * sizeof(*records);
		ssize_t size = pread(file->fd, records, wanted, position(first));

		if (size != (ssize_t)wanted)
			return size < 0 ? -errno : -EIO;
		TRY(write_all(fd, records, size));
	}
	return 0;
}
