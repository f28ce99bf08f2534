#include "daemon/line.h"

#include <errno.h>

#include "base/cleanup.h"
#include "base/clock.h"
#include "base/log.h"
#include "base/text.h"
#include "battery/schedule.h"

/* After a burst of this many events, a line is heard once per EVENT_COST. */
#define EVENT_BURST 32
#define EVENT_COST (5 * SECOND)

#define LEVEL_POLL (10 * SECOND)

struct line {
	struct lines *lines;
	struct gpio_settings settings;
	char name[GPIO_ADDRESS_TEXT_SIZE];
	struct gpio_line *gpio;
	sd_event_source *edges;
	struct timer timer; /* to open it, to end a mute, or to look at a line with no edges */
	int level, error;
	unsigned failures;
	usec_t paid_until;
	bool muted; /* its edges wait in the kernel until the timer expires */
	bool chatter_reported;
	struct line_watch *watches;
	struct line *next;
};

static void tell_watches(struct line *line, bool had_edges)
{
	int before = line->level;

	line->level = line->gpio ? gpio_level(line->gpio) : -ENOENT;
	if (had_edges || line->level != before)
		LIST_FOREACH (watch, line->watches)
			watch->changed(watch, line->level == before);
}

static void release(struct line *line)
{
	line->muted = false;
	line->edges = sd_event_source_disable_unref(line->edges);
	gpio_close(TAKE_POINTER(line->gpio));
}

static void fail(struct line *line, int error)
{
	if (error != line->error)
		log_warning("GPIO line %s: %s", line->name, gpio_explain(error));
	line->error = error;
	release(line);
	timer_start(&line->timer, schedule_back_off(++line->failures));
	tell_watches(line, false);
}

static void charge_for_event(struct line *line)
{
	usec_t now = clock_now();

	line->paid_until = MAX(line->paid_until + EVENT_COST, now - EVENT_BURST * EVENT_COST);
	if (line->paid_until <= now)
		return;

	if (!line->chatter_reported)
		log_warning(
			"GPIO line %s chatters, and will be heard late while it does; check its "
			"wiring and pull-up",
			line->name);
	line->chatter_reported = true;
	line->muted = true;
	sd_event_source_set_enabled(line->edges, SD_EVENT_OFF);
	timer_start(&line->timer, line->paid_until - now);
}

static int on_edges(sd_event_source *source UNUSED, int fd UNUSED, uint32_t events, void *userdata)
{
	struct line *line = userdata;
	int r = events & EPOLLIN ? gpio_discard_edges(line->gpio) : -ENODEV;

	if (r < 0) {
		fail(line, r);
		return 0;
	}
	charge_for_event(line);
	tell_watches(line, true);
	return 0;
}

static int acquire(struct line *line)
{
	TRY(gpio_open(&line->settings, &line->gpio));

	int fd = gpio_edge_fd(line->gpio);
	if (fd >= 0)
		TRY(sd_event_add_io(line->lines->event, &line->edges, fd, EPOLLIN, on_edges, line));
	else
		log_warning(
			"GPIO line %s cannot interrupt, so it is polled; another line would save "
			"power",
			line->name);

	if (line->error)
		log_info("GPIO line %s works again", line->name);
	line->error = 0;
	line->failures = 0;
	return 0;
}

static void on_timer(struct timer *timer)
{
	struct line *line = CONTAINER_OF(timer, struct line, timer);
	int r = line->gpio ? gpio_level(line->gpio) : acquire(line);

	if (r < 0) {
		fail(line, r);
		return;
	}
	/* The edges that have waited will tell the watchers of a new level, and once is enough. */
	if (line->muted)
		line->level = r;
	line->muted = false;

	if (line->edges)
		sd_event_source_set_enabled(line->edges, SD_EVENT_ON);
	else
		timer_start(timer, LEVEL_POLL);
	tell_watches(line, false);
}

static int add_line(struct lines *lines, const struct gpio_settings *settings, const char *name,
		    struct line **ret)
{
	AUTO_FREE struct line *line = malloc(sizeof(*line));
	if (!line)
		return -ENOMEM;

	*line = (struct line){
		.lines = lines, .settings = *settings, .level = -ENOENT, .paid_until = -HOUR
	};
	TEXT_SET(line->name, "%s", name);
	TRY(timer_init(&line->timer, lines->event, on_timer));
	sd_event_source_set_priority(line->timer.source, SD_EVENT_PRIORITY_IMPORTANT);
	timer_start(&line->timer, 0);

	LIST_APPEND(lines->first, line);
	*ret = TAKE_POINTER(line);
	return 0;
}

int line_watch_start(struct line_watch *watch, struct lines *lines,
		     const struct gpio_settings *settings,
		     void (*changed)(struct line_watch *watch, bool pulsed))
{
	char name[GPIO_ADDRESS_TEXT_SIZE];

	*watch = (struct line_watch){ .changed = changed };
	gpio_address_format(&settings->address, name);
	LIST_FOREACH (line, lines->first)
		if (text_equal(line->name, name) &&
		    line->settings.active_low == settings->active_low)
			watch->line = line;

	if (!watch->line)
		TRY(add_line(lines, settings, name, &watch->line));
	if (watch->line->settings.bias != settings->bias) { /* a reload, on a shared line */
		watch->line->settings.bias = settings->bias;
		release(watch->line);
		timer_start(&watch->line->timer, 0);
	}
	LIST_APPEND(watch->line->watches, watch);
	return 0;
}

void line_watch_stop(struct line_watch *watch)
{
	struct line *line = TAKE_POINTER(watch->line);

	if (!line)
		return;
	LIST_REMOVE(line->watches, watch);
	if (line->watches)
		return;

	LIST_REMOVE(line->lines->first, line);
	release(line);
	timer_close(&line->timer);
	free(line);
}

void lines_look_again(struct lines *lines)
{
	LIST_FOREACH (line, lines->first) {
		line->muted = false;
		if (line->gpio)
			timer_hasten(&line->timer, 0);
	}
}

int line_level(struct line_watch *watch)
{
	return watch->line && watch->line->gpio ? gpio_level(watch->line->gpio) : -ENOENT;
}

bool line_gives_edges(const struct line_watch *watch)
{
	return watch->line && watch->line->edges;
}

bool line_is_muted(const struct line_watch *watch)
{
	return watch->line && watch->line->muted;
}

const char *line_name(const struct line_watch *watch)
{
	return watch->line->name;
}
