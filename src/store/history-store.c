#include "store/history-store.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>

#include "base/cleanup.h"
#include "base/durable.h"
#include "base/log.h"
#include "store/history-file.h"

/* Trimming rewrites the file, so it waits until there is a day to drop. */
#define TRIM_SLACK_S (24 * 3600)

/* More than the sampler gives in eight days; only endless restarts come so far. */
#define MOST_RECORDS 32768
#define RECORDS_AFTER_TRIM 24576

struct found {
	struct history_file file;
	int slot; /* of the file, or else the first free one, or else -1 */
};

/* Finds the first file that can be read, and returns its descriptor for the caller to close. */
static int find_file(struct history_store *store, int folder, struct found *found)
{
	*found = (struct found){ .file.fd = -1, .slot = -1 };

	for (int slot = 0; slot < SLOT_COUNT; slot++) {
		AUTO_CLOSE int fd = slot_open(&store->slots, folder, slot);
		int error = fd < 0 ? fd : history_file_attach(&found->file, fd);

		if (slot_note_read(&store->slots, slot, error) == 0) {
			found->slot = slot;
			return take_fd(&fd);
		}
		if (error == -ENOENT && found->slot < 0)
			found->slot = slot;
	}
	return -ENOENT;
}

static int walk_file(struct history_store *store, sample_visitor visit, void *context)
{
	struct found found;

	AUTO_CLOSE int folder = slots_open_folder(&store->slots);
	AUTO_CLOSE int fd = folder < 0 ? folder : find_file(store, folder, &found);
	if (fd < 0)
		return 0;

	int result = history_file_walk(&found.file, visit, context);
	if (found.file.damaged && !store->damage_reported) {
		log_warning("%s/%s is damaged or truncated in part; the rest of it is still used",
			    store->slots.folder->path, slot_name(&store->slots, found.slot).text);
		store->damage_reported = true;
	}
	return result;
}

static int walk(void *keeper, sample_visitor visit, void *context)
{
	struct history_store *store = keeper;
	int result = 0;

	for (unsigned i = store->pending_count; i-- && result == 0;)
		result = visit(&store->pending[i], context);
	return result ? result : walk_file(store, visit, context);
}

struct history_source history_source(struct history_store *store, struct instant at)
{
	return (struct history_source){ walk, store, sampler_present(&store->sampler, at) };
}

static int take_first(const struct sample *sample, void *first)
{
	*(struct sample *)first = *sample;
	return 1;
}

void history_open(struct history_store *store, struct store_folder *folder, struct store_key key,
		  usec_t now)
{
	struct sample newest;

	*store = (struct history_store){ .slots = { folder, key, SLOT_HISTORY, 0 } };
	sampler_start(&store->sampler, walk_file(store, take_first, &newest) ? &newest : NULL, now);
}

static void drop_pending(struct history_store *store, unsigned count)
{
	store->pending_count -= count;
	memmove(store->pending, store->pending + count,
		store->pending_count * sizeof(*store->pending));
}

void history_add(struct history_store *store, const struct supply *supply, struct instant at)
{
	if (!sampler_take(&store->sampler, supply, at))
		return;

	if (store->pending_count == HISTORY_BATCH)
		history_flush(store);
	if (store->pending_count == HISTORY_BATCH)
		drop_pending(store, 1);
	store->pending[store->pending_count++] = store->sampler.last;
}

void history_note_gap(struct history_store *store)
{
	store->sampler.gap = true;
}

/* Age is judged by the time recorded, so that no wrong clock can delete anything. */
static off_t count_expired(const struct history_file *file, int64_t now_s)
{
	int64_t oldest_s = now_s - HISTORY_SPAN_S;

	if (file->count > MOST_RECORDS)
		return file->count - RECORDS_AFTER_TRIM;

	off_t expired = history_file_find(file, oldest_s - TRIM_SLACK_S);
	return expired > history_file_find(file, 0) ? history_file_find(file, oldest_s) : 0;
}

struct remainder {
	const struct history_file *file;
	off_t first;
};

static int write_remainder(int fd, const void *context)
{
	const struct remainder *remainder = context;

	return history_file_copy(remainder->file, remainder->first, fd);
}

static int append_pending(struct history_store *store, int folder, const char *name)
{
	AUTO_CLOSE int fd = openat(folder, name, O_RDWR | O_CLOEXEC | O_NOFOLLOW);
	struct history_file file;

	if (fd < 0)
		return -errno;
	TRY(history_file_attach(&file, fd));

	off_t before = file.count;
	int error = history_file_append(&file, store->pending, store->pending_count);
	drop_pending(store, file.count - before);
	return error;
}

static int flush(struct history_store *store)
{
	struct found found;

	AUTO_CLOSE int folder = durable_open_folder(store->slots.folder->path);
	TRY(folder);

	AUTO_CLOSE int fd = find_file(store, folder, &found);
	if (found.slot < 0)
		return NO_FREE_SLOT;

	/* A new file is what remains of none: its heading. If trimming fails, appending may not. */
	struct slot_name name = slot_name(&store->slots, found.slot);
	struct remainder remainder = {
		.file = &found.file,
		.first = count_expired(&found.file, store->sampler.last.recorded_s),
	};
	int error = 0;

	if (fd < 0 || remainder.first > 0)
		error = durable_replace(folder, name.text, write_remainder, &remainder);
	if (fd >= 0 || error == 0)
		TRY(append_pending(store, folder, name.text));
	return error;
}

int history_flush(struct history_store *store)
{
	return store->pending_count ? slots_note_write(&store->slots, flush(store)) : 0;
}

static int check_file(int fd)
{
	struct history_file file;

	return history_file_attach(&file, fd);
}

int history_forget(struct history_store *store)
{
	store->pending_count = 0;
	store->damage_reported = false;
	sampler_forget(&store->sampler);
	return slots_remove(&store->slots, check_file);
}
