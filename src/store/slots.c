#include "store/slots.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>

#include "base/cleanup.h"
#include "base/log.h"
#include "base/text.h"

static const char *const kind_names[] = { [SLOT_STATE] = "state", [SLOT_HISTORY] = "history" };

static const long newest_versions[] = { [SLOT_STATE] = 2, [SLOT_HISTORY] = 1 };

struct slot_name slot_name(const struct slots *slots, unsigned slot)
{
	struct slot_name name = { "" };

	TEXT_SET(name.text, "%s.%u.%s", slots->key.text, slot, kind_names[slots->kind]);
	return name;
}

int slots_open_folder(const struct slots *slots)
{
	int folder = open(slots->folder->path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);

	if (folder >= 0)
		return folder;
	return errno == ENOENT ? -ENOENT : slots_note_write(slots, -errno);
}

int slot_open(const struct slots *slots, int folder, unsigned slot)
{
	/* A FIFO must not stop the event loop, nor a dangling link pass for a free slot. */
	AUTO_CLOSE int fd = openat(folder, slot_name(slots, slot).text,
				   O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOFOLLOW);
	struct stat status;

	if (fd < 0 || fstat(fd, &status) < 0)
		return errno == ELOOP ? -EBADFD : -errno;
	return S_ISREG(status.st_mode) ? take_fd(&fd) : -EBADFD;
}

int slot_check_heading(enum slot_kind kind, const char *text)
{
	char start[32];
	char *end;

	TEXT_SET(start, "gaugerd %s ", kind_names[kind]);
	const char *number = text_after(text, start);
	if (!number || *number < '1' || *number > '9')
		return -EBADMSG;

	long version = strtol(number, &end, 10);
	if (*end != '\n')
		return -EBADMSG;
	return version <= newest_versions[kind] ? 0 : -EPROTONOSUPPORT;
}

int slot_note_read(struct slots *slots, unsigned slot, int result)
{
	const char *cause = "cannot be read: ", *detail = "", *remedy = "repair or delete it";

	if (result >= 0 || result == -ENOENT) {
		slots->reported &= ~BIT(slot);
		return result;
	}
	if (slots->reported & BIT(slot))
		return result;
	slots->reported |= BIT(slot);

	if (result == -EPROTONOSUPPORT) {
		cause = "is from a newer version of gaugerd";
		remedy = "upgrade gaugerd to use it";
	} else if (result == -EBADMSG) {
		cause = "is damaged or truncated";
		remedy = "delete it to end this warning";
	} else {
		detail = result == -EBADFD ? "Not a regular file" : strerror(-result);
	}
	log_warning("%s/%s %s%s; it is kept but not used: %s", slots->folder->path,
		    slot_name(slots, slot).text, cause, detail, remedy);
	return result;
}

static const char *write_remedy(int error)
{
	switch (error) {
	case -ENOSPC:
	case -EDQUOT:
		return "free some space on that disk";
	case -EROFS:
		return "mount it writable, or choose another folder with --state-dir";
	case -EACCES:
	case -EPERM:
		return "let gaugerd write there, or choose another folder with --state-dir";
	case NO_FREE_SLOT:
		return "delete the files that were reported";
	default:
		return "check the disk, or choose another folder with --state-dir";
	}
}

int slots_note_write(const struct slots *slots, int result)
{
	struct store_folder *folder = slots->folder;
	unsigned before = folder->failing;

	/* A full disk may still take an append, which says nothing of the next new file. */
	if (result < 0)
		folder->failing |= BIT(slots->kind);
	else
		folder->failing &= ~BIT(slots->kind);

	if (!before && folder->failing)
		log_error(
			"cannot save state and history in %s: %s; gauging goes on, but to save, %s",
			folder->path,
			result == NO_FREE_SLOT ? "Too many unreadable files" : strerror(-result),
			write_remedy(result));
	else if (before && !folder->failing)
		log_info("saving in %s works again", folder->path);
	return result;
}

int slots_remove(const struct slots *slots, int (*check)(int fd))
{
	AUTO_CLOSE int folder = slots_open_folder(slots);
	bool removed = false;

	if (folder < 0)
		return folder == -ENOENT ? 0 : folder;

	for (unsigned slot = 0; slot < SLOT_COUNT; slot++) {
		AUTO_CLOSE int fd = slot_open(slots, folder, slot);

		if (fd < 0 || check(fd) < 0)
			continue;
		if (unlinkat(folder, slot_name(slots, slot).text, 0) < 0)
			return slots_note_write(slots, -errno);
		removed = true;
	}
	return removed && fsync(folder) < 0 ? slots_note_write(slots, -errno) : 0;
}
