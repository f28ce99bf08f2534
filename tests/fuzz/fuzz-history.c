/* Whatever a history file holds and whatever is asked, the answer is ordered and in range. */
#include <endian.h>
#include <errno.h>
#include <math.h>
#include <string.h>
#include <sys/mman.h>

#include "base/cleanup.h"
#include "base/crc32.h"
#include "base/durable.h"
#include "base/macros.h"
#include "battery/history-query.h"
#include "battery/statistics.h"
#include "fuzz.h"
#include "store/history-file.h"

/* The input is a file, and then this. */
struct question {
	uint32_t timespan_s, resolution, wall_s, recorded_s;
	uint16_t run;
	uint8_t type, keep_checksums;
};

struct answer {
	const struct question *question;
	int64_t last_s;
};

static int check_point(uint32_t time_s, double value, enum charge_state state, void *context)
{
	struct answer *answer = context;
	const struct question *question = answer->question;

	assert(value >= 0 && state != STATE_UNKNOWN && state <= STATE_PENDING_DISCHARGE);
	assert(time_s <= question->wall_s);
	if (question->timespan_s)
		assert(time_s <= answer->last_s &&
		       question->wall_s - time_s <= question->timespan_s);
	else
		assert(time_s >= answer->last_s);
	answer->last_s = time_s;
	return 0;
}

static int walk(void *file, sample_visitor visit, void *context)
{
	return history_file_walk(file, visit, context);
}

static void ask(struct history_file *file, const struct question *question)
{
	static const char *const types[] = { "charge", "rate", "voltage", "time-empty",
					     "time-full" };
	struct history_source source = {
		.walk = walk,
		.keeper = file,
		.present = { .wall_s = question->wall_s,
			     .recorded_s = question->recorded_s,
			     .run = question->run },
	};
	struct answer answer = { question, question->timespan_s ? UINT32_MAX : 0 };
	struct statistic statistics[STATISTICS_COUNT];

	int error = history_query(&source, types[question->type % ARRAY_SIZE(types)],
				  question->timespan_s, question->resolution, check_point, &answer);
	assert(error == 0 || error == -ENODATA);

	error = statistics_query(&source, question->type & 1 ? "charging" : "discharging",
				 statistics);
	assert(error == 0);
	FOREACH (statistic, statistics)
		assert(isfinite(statistic->value) && statistic->value >= -1);

	off_t first = history_file_find(file, question->recorded_s);
	assert(first >= 0 && first <= file->count);
}

static int take_newest(const struct sample *sample, void *newest)
{
	*(struct sample *)newest = *sample;
	return 1;
}

/* The next run goes on from whatever came last, and its first sample reads back as the newest. */
static void go_on(struct history_file *file, const struct question *question)
{
	const struct supply supply = { .present = true, .state = STATE_CHARGING };
	struct sample before = { 0 }, after;
	struct sampler sampler;

	sampler_start(&sampler, history_file_walk(file, take_newest, &before) ? &before : NULL,
		      HOUR);
	bool taken =
		sampler_take(&sampler, &supply, (struct instant){ 2 * HOUR, question->wall_s });
	int error = history_file_append(file, &sampler.last, 1);
	int found = history_file_walk(file, take_newest, &after);

	assert(taken && error == 0 && found && after.recorded_s >= before.recorded_s);
	assert(memcmp(&after, &sampler.last, sizeof(after)) == 0);
}

static void mend_checksums(uint8_t *file, size_t size)
{
	for (size_t end = HISTORY_HEADING_SIZE + HISTORY_RECORD_SIZE; end <= size;
	     end += HISTORY_RECORD_SIZE) {
		uint32_t crc = htole32(crc32_of(file + end - HISTORY_RECORD_SIZE,
						HISTORY_RECORD_SIZE - sizeof(crc)));

		memcpy(file + end - sizeof(crc), &crc, sizeof(crc));
	}
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct question question;
	struct history_file file;

	if (size <= sizeof(question))
		return 0;
	size -= sizeof(question);
	memcpy(&question, data + size, sizeof(question));

	AUTO_FREE uint8_t *contents = malloc(size);
	AUTO_CLOSE int fd = memfd_create("history", MFD_CLOEXEC);
	assert(contents && fd >= 0);
	memcpy(contents, data, size);
	if (!(question.keep_checksums & 1))
		mend_checksums(contents, size);

	if (write_all(fd, contents, size) == 0 && history_file_attach(&file, fd) == 0) {
		ask(&file, &question);
		go_on(&file, &question);
	}
	return 0;
}
