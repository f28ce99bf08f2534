#include "daemon/interrupt.h"

#include "base/log.h"

/* The longer ones leave time for another chip on the same line. */
static const usec_t pauses[] = { 10 * MILLISECOND, 100 * MILLISECOND, SECOND, 10 * SECOND };

/* A pulse counts too: the LC709204F releases its pin by itself, but keeps the flag. */
static void on_change(struct line_watch *watch, bool pulsed)
{
	struct interrupt *interrupt = CONTAINER_OF(watch, struct interrupt, watch);
	int level = line_level(watch);

	if (level == 0)
		interrupt->rounds = 0;
	if (level > 0 || (level == 0 && pulsed))
		interrupt->raised(interrupt);
}

int interrupt_start(struct interrupt *interrupt, struct lines *lines,
		    const struct gpio_settings *settings,
		    void (*raised)(struct interrupt *interrupt))
{
	*interrupt = (struct interrupt){ .raised = raised };
	if (!gpio_address_is_set(&settings->address))
		return 0;
	return line_watch_start(&interrupt->watch, lines, settings, on_change);
}

void interrupt_stop(struct interrupt *interrupt)
{
	line_watch_stop(&interrupt->watch);
}

usec_t interrupt_follow_up(struct interrupt *interrupt, const char *battery)
{
	if (line_level(&interrupt->watch) <= 0) {
		interrupt->rounds = 0;
		return 0;
	}
	/*
	 * The level of a chattering line says nothing about the chip, and following it up would
	 * defeat the rate limit. The longest pause outlasts the mute, in case the line stays low.
	 */
	if (line_is_muted(&interrupt->watch))
		return pauses[ARRAY_SIZE(pauses) - 1];
	if (interrupt->rounds < ARRAY_SIZE(pauses))
		return pauses[interrupt->rounds++];

	if (!interrupt->stuck_reported)
		log_warning("%s: interrupt line %s is stuck low, so alarms wait for the next poll; "
			    "check its wiring, or set interrupt_bias = pull-up",
			    battery, line_name(&interrupt->watch));
	interrupt->stuck_reported = true;
	return 0;
}

bool interrupt_is_unexplained(const struct interrupt *interrupt)
{
	return interrupt->rounds == ARRAY_SIZE(pauses) - 1;
}

bool interrupt_works(const struct interrupt *interrupt)
{
	return line_gives_edges(&interrupt->watch) && interrupt->rounds == 0;
}
