#include "sim/timeline.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <math.h>
#include <sys/mman.h>
#include <time.h>

#include "base/cleanup.h"
#include "base/text.h"
#include "sim/boot-id.h"
#include "sim/tree.h"

#define UPTIME_AT_START_US (10 * MINUTE_US)
#define UPTIME_AFTER_REBOOT_US (5 * SECOND_US)

struct timeline timeline = { .speed = 1 };

static struct wire_clocks *shared;

static int64_t read_clock_us(clockid_t clock)
{
	struct timespec now;

	clock_gettime(clock, &now);
	return now.tv_sec * SECOND_US + now.tv_nsec / 1000;
}

int64_t real_time_us(void)
{
	return read_clock_us(CLOCK_MONOTONIC);
}

static int64_t host_clock_us(int index)
{
	return timeline.now_us + timeline.offsets.us[index];
}

static void publish(void)
{
	for (int i = 0; shared && i < WIRE_CLOCK_COUNT; i++)
		__atomic_store_n(&shared->us[i], host_clock_us(i), __ATOMIC_RELAXED);
}

int timeline_open(void)
{
	AUTO_CLOSE int fd = -1;
	void *page = MAP_FAILED;

	timeline.offsets = (struct wire_clocks){ {
		[WIRE_MONOTONIC] = UPTIME_AT_START_US,
		[WIRE_BOOTTIME] = UPTIME_AT_START_US,
		[WIRE_REALTIME] = time(NULL) * SECOND_US,
	} };
	if (timeline.real_clock)
		return 0;

	fd = open(tree_path(WIRE_CLOCKS), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0644);
	if (fd >= 0 && ftruncate(fd, sizeof(*shared)) == 0)
		page = mmap(NULL, sizeof(*shared), PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
	if (page == MAP_FAILED)
		return refuse("cannot share the clocks: %s", strerror(errno));
	shared = page;
	publish();
	return 0;
}

void timeline_pace(void)
{
	static int64_t last_us;
	int64_t now_us = real_time_us(), elapsed_us = last_us ? now_us - last_us : 0;
	/* A machine that cannot keep up runs slower, rather than owe time for ever. */
	int64_t limit_us =
		timeline.now_us + MAX(llround(timeline.speed * SECOND_US / 4), MINUTE_US);
	int64_t goal_us = MIN(timeline.goal_us + llround(timeline.speed * elapsed_us), limit_us);

	last_us = now_us;
	timeline.goal_us = MAX(timeline.goal_us, goal_us);
}

void timeline_step(int64_t elapsed_us)
{
	if (host_is_asleep())
		timeline.offsets.us[WIRE_MONOTONIC] -= elapsed_us;
	timeline.now_us += elapsed_us;
	publish();
}

void timeline_jump(int64_t wall_us)
{
	timeline.offsets.us[WIRE_REALTIME] += MAX(wall_us, -host_clock_us(WIRE_REALTIME));
	publish();
}

void timeline_reboot(void)
{
	timeline.offsets.us[WIRE_MONOTONIC] = UPTIME_AFTER_REBOOT_US - timeline.now_us;
	timeline.offsets.us[WIRE_BOOTTIME] = UPTIME_AFTER_REBOOT_US - timeline.now_us;
	timeline.resume_us = timeline.now_us;
	publish();
}

int64_t timeline_when(const struct wire_clocks *deadlines)
{
	int64_t first_us = INT64_MAX;

	for (int i = 0; i < WIRE_CLOCK_COUNT; i++)
		if (deadlines->us[i] < INT64_MAX / 2)
			first_us = MIN(first_us, MAX(deadlines->us[i], 0) - timeline.offsets.us[i]);
	return first_us;
}

uint64_t timeline_stamp_ns(bool wall)
{
	if (timeline.real_clock)
		return read_clock_us(wall ? CLOCK_REALTIME : CLOCK_MONOTONIC) * 1000;
	return host_clock_us(wall ? WIRE_REALTIME : WIRE_MONOTONIC) * 1000;
}

static int set_date(UNUSED void *object, const char *text)
{
	uint64_t seconds;

	TRY(parse_count(text, UINT64_C(1) << 33, &seconds));
	timeline_jump((int64_t)seconds * SECOND_US - host_clock_us(WIRE_REALTIME));
	return 0;
}

static void get_date(UNUSED const void *object, FILE *out)
{
	fprintf(out, "%" PRId64, host_clock_us(WIRE_REALTIME) / SECOND_US);
}

static const struct setting settings[] = {
	{ FIELD("speed", SETTING_REAL, struct timeline, speed), .max = 1e7 },
	{ FIELD("time", SETTING_TIME, struct timeline, now_us), .read_only = true },
	{ HOOK("date", set_date, get_date) },
	{ HOOK("boot-id", boot_id_set, boot_id_get) },
	{ FIELD("wakeups", SETTING_COUNT, struct timeline, wakeups), .read_only = true },
	{ 0 },
};

/* At speed 0 the clock stops at once, even if it had fallen behind. */
static int changed(UNUSED void *object)
{
	if (timeline.speed == 0)
		timeline.goal_us = MAX(timeline.now_us, timeline.asked_us);
	return 0;
}

const struct kind timeline_kind = { .name = "world", .settings = settings, .changed = changed };
