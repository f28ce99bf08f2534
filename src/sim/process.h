/*
 * The processes that run inside the world. They are those that have its WIRE_MEMBER file mapped,
 * as the preloaded library sees to. The wire's connections would not do as a list: a shell never
 * connects, and a test that makes transfers from outside the world does.
 */
#pragma once

/* Makes that file. Returns 0 or the result of refuse(). */
int processes_open(void);

/* Kills them all with SIGKILL, so that none gets to see another die. */
void processes_kill(void);
