#include "daemon/timer.h"

#include "base/clock.h"
#include "base/macros.h"

static int on_time(sd_event_source *source UNUSED, uint64_t time UNUSED, void *userdata)
{
	struct timer *timer = userdata;

	timer->expired(timer);
	return 0;
}

int timer_init(struct timer *timer, sd_event *event, void (*expired)(struct timer *timer))
{
	timer->expired = expired;
	TRY(sd_event_add_time(event, &timer->source, CLOCK_BOOTTIME, UINT64_MAX, 0, on_time,
			      timer));
	timer_stop(timer);
	return 0;
}

void timer_close(struct timer *timer)
{
	timer->source = sd_event_source_disable_unref(timer->source);
}

void timer_start(struct timer *timer, usec_t delay)
{
	sd_event_source_set_time(timer->source, clock_now() + delay);
	sd_event_source_set_time_accuracy(timer->source, CLAMP(delay / 64, 1, SECOND));
	sd_event_source_set_enabled(timer->source, SD_EVENT_ONESHOT);
}

bool timer_runs(const struct timer *timer)
{
	return sd_event_source_get_enabled(timer->source, NULL) > 0;
}

void timer_hasten(struct timer *timer, usec_t delay)
{
	uint64_t due = 0;

	sd_event_source_get_time(timer->source, &due);
	if (!timer_runs(timer) || (usec_t)due > clock_now() + delay)
		timer_start(timer, delay);
}

void timer_stop(struct timer *timer)
{
	sd_event_source_set_enabled(timer->source, SD_EVENT_OFF);
}
