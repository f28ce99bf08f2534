/*
 * The client of systemd-logind. No call blocks, and logind may come and go. It has a connection of
 * its own, so that neither a shutdown nor word of a sleep queues behind what clients send and get.
 */
#pragma once

#include <systemd/sd-bus.h>

#include "config/settings.h"

struct logind;

struct logind_hooks {
	/* Sleep waits for logind_allow_sleep(), for a few seconds at most. */
	void (*before_sleep)(struct logind *logind);
	void (*after_sleep)(struct logind *logind);
	void (*abilities_changed)(struct logind *logind);
	void (*action_failed)(struct logind *logind);
};

struct inhibitor {
	sd_bus_slot *call;
	int fd;
};

struct logind {
	const struct logind_hooks *hooks;
	sd_bus *bus;
	sd_bus_slot *sleep_match, *owner_match;
	struct inhibitor delay, block;
	bool absence_reported;

	struct ability {
		struct logind *logind;
		sd_bus_slot *call;
		bool available;
	} abilities[ACTION_NONE];

	sd_bus_slot *action_call;
	enum critical_action action;
	bool action_unheard; /* there was no logind; it fails once there is one to ask again */
	bool forcing;	     /* past other programs' inhibitors */
};

int logind_connect(struct logind *logind, sd_event *event, const struct logind_hooks *hooks);

/* Harmless on a zeroed struct. */
void logind_disconnect(struct logind *logind);

void logind_allow_sleep(struct logind *logind);

/* Blocking also asks afresh which actions are available. */
void logind_block_sleep(struct logind *logind, bool block);

/* The first available of suspend, hybrid sleep, hibernate and power off, from `wanted` on. */
enum critical_action logind_choose_action(const struct logind *logind, enum critical_action wanted);

/* If logind refuses, the later actions of that order are tried. */
void logind_act(struct logind *logind, enum critical_action wanted);
