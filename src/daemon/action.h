/* The critical action: the countdown that follows the proof, and the call to logind. */
#pragma once

#include "battery/critical.h"
#include "daemon/timer.h"

struct daemon;

struct action {
	struct daemon *daemon;
	struct critical critical;
	struct timer countdown;
	usec_t due_at;
	bool pending;
	enum critical_action mildest; /* that is still worth trying on this empty battery */
};

int action_init(struct action *action, struct daemon *daemon);
void action_close(struct action *action);

/* After each good reading, with the sum of all batteries. */
void action_observe(struct action *action, const struct supply *sum);

/* Calls off any countdown and starts the proof anew, to end no sooner than `grace` from now. */
void action_rearm(struct action *action, usec_t grace);

/* logind says that the host is back, but it has not slept: an action to sleep has failed. */
void action_note_sleeplessness(struct action *action);

/* For CancelAction(). Returns whether there was a countdown. */
bool action_cancel(struct action *action);

static inline bool action_is_near(const struct action *action)
{
	return action->critical.phase == CRITICAL_SUSPECTED || action->pending;
}

/* The machine is going down, or would be if the policy had an action. */
static inline bool action_is_due(const struct action *action)
{
	return action->pending || action->critical.phase == CRITICAL_ACTED;
}
