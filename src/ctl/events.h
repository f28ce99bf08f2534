/*
 * What has happened between two reports. An event is a flat map: its "event", its "time", what it
 * is about, and all the facts of the battery or mains source that it concerns.
 */
#pragma once

#include "ctl/node.h"

/* The event that only says that a reading differs. All others are news for a hook. */
#define EVENT_READING "reading"

/*
 * Returns a list of events, and replaces *known, which starts as NULL, with what the next report
 * is to be compared with. A NULL report means that the daemon has gone. What was known outlives
 * that, so a restart repeats no event and misses none.
 */
struct node *events_since(struct node **known, const struct node *report);

/* An event in words, less its time. `text` has PARAGRAPH_SIZE. */
const char *event_phrase(const struct node *event, char *text);
