/*
 * A gauge's life: attach, poll, notice that the chip is lost, back off, and attach again.
 *
 *   LINK_NONE ── identify ──▶ LINK_IDENTIFIED ── start ──▶ LINK_ATTACHED ◀─▶ read, acknowledge
 *       ▲                                                        │
 *       └──────────── a reset, or three failed polls ────────────┘
 */
#pragma once

#include "daemon/gauge.h"

int gauge_cycle_init(struct gauge *gauge);
int gauge_cycle_start(struct gauge *gauge);
void gauge_cycle_stop(struct gauge *gauge);

/* Reads the chip now, if the gauge is at work. */
void gauge_poll(struct gauge *gauge);

/* As gauge_poll(); if that brings no reading at once, the state follows mains without one. */
void gauge_follow_mains(struct gauge *gauge);

/* As gauge_poll(), but at most once a second however often it is asked. */
void gauge_refresh(struct gauge *gauge);

/* The critical action has come near, so the next poll may be due sooner than was planned. */
void gauge_keep_vigil(struct gauge *gauge);

/* The host has slept, so no rate or graph may join the next reading to the last. */
void gauge_note_gap(struct gauge *gauge);

/* Starts the chip again, for a new [policy]. A running gauge is only attached to. */
void gauge_reattach(struct gauge *gauge);

void gauge_suspend(struct gauge *gauge);
void gauge_resume(struct gauge *gauge);
