#include "store/state.h"

#include <errno.h>

#include "base/cleanup.h"
#include "base/durable.h"
#include "base/text.h"
#include "store/state-format.h"

/* What the slots hold. Each save looks afresh, since a file can go bad at any time. */
struct survey {
	unsigned whole_count;
	struct generation newest;
	int64_t oldest_number;
	int oldest_slot, free_slot; /* -1 if there is none */
};

static int read_generation(int fd, struct generation *generation)
{
	char text[STATE_TEXT_SIZE];

	ssize_t size = read(fd, text, sizeof(text) - 1);
	if (size < 0)
		return -errno;

	text[size] = '\0';
	return state_parse(text, size, generation);
}

static struct survey survey_slots(struct slots *slots, int folder)
{
	struct survey survey = { .oldest_slot = -1, .free_slot = -1 };

	for (int slot = 0; slot < SLOT_COUNT; slot++) {
		AUTO_CLOSE int fd = slot_open(slots, folder, slot);
		struct generation found = { 0 };
		int error = slot_note_read(slots, slot, fd < 0 ? fd : read_generation(fd, &found));

		if (error == -ENOENT && survey.free_slot < 0)
			survey.free_slot = slot;
		if (error < 0)
			continue;

		if (!survey.whole_count || found.number > survey.newest.number)
			survey.newest = found;
		if (!survey.whole_count || found.number < survey.oldest_number) {
			survey.oldest_number = found.number;
			survey.oldest_slot = slot;
		}
		survey.whole_count++;
	}
	return survey;
}

void state_open(struct state_store *store, struct store_folder *folder, struct store_key key)
{
	*store = (struct state_store){ .slots = { folder, key, SLOT_STATE, 0 } };
}

bool state_load(struct state_store *store, struct saved_state *state)
{
	if (store->slots.key.anonymous)
		return false;

	AUTO_CLOSE int folder = slots_open_folder(&store->slots);
	if (folder < 0)
		return false;

	struct survey survey = survey_slots(&store->slots, folder);
	if (survey.whole_count)
		*state = survey.newest.state;
	return survey.whole_count > 0;
}

static bool is_saved(const struct survey *survey, const struct saved_state *state)
{
	char old[STATE_TEXT_SIZE], new[STATE_TEXT_SIZE];

	state_format(&survey->newest, old);
	state_format(&(struct generation){ survey->newest.number, *state }, new);
	return survey->whole_count && text_equal(old, new);
}

static int write_generation(int fd, const void *generation)
{
	char text[STATE_TEXT_SIZE];

	state_format(generation, text);
	return write_all(fd, text, strlen(text));
}

static int save(struct state_store *store, const struct saved_state *state)
{
	AUTO_CLOSE int folder = durable_open_folder(store->slots.folder->path);
	TRY(folder);

	struct survey survey = survey_slots(&store->slots, folder);
	if (!store->unsynced && is_saved(&survey, state))
		return 0;

	struct generation next = { survey.newest.number + 1, *state };
	bool adds = survey.whole_count < 2 && survey.free_slot >= 0;
	int slot = adds ? survey.free_slot : survey.oldest_slot;
	if (slot < 0)
		return NO_FREE_SLOT;

	TRY(durable_replace(folder, slot_name(&store->slots, slot).text, write_generation, &next));
	return 1;
}

int state_save(struct state_store *store, const struct saved_state *state)
{
	int result = store->slots.key.anonymous ? 0 : save(store, state);

	store->unsynced = result < 0;
	return result == 0 ? 0 : slots_note_write(&store->slots, result);
}

static int check_generation(int fd)
{
	struct generation generation;

	return read_generation(fd, &generation);
}

int state_forget(struct state_store *store)
{
	return slots_remove(&store->slots, check_generation);
}
