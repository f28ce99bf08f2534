/* Parts of a report in words. Each fills a buffer of PARAGRAPH_SIZE and returns it. */
#pragma once

#include "ctl/terminal.h"
#include "ctl/node.h"

/* A buffer that lasts to the end of the caller's block. */
#define PHRASE ((char[PARAGRAPH_SIZE]){ 0 })

/* "45 s", "12 min", "3 h 05 min" or "2 d 4 h" */
const char *phrase_duration(double seconds, char *text);

/* "64.2 %, discharging, 3 h 05 min left", of a battery or the total; or the chip's status. */
const char *phrase_charge(const struct node *battery, char *text);

/* "3.812 V, -250 mA, 0.95 W, 24.5 °C": those that are known, with '~' before a derived one. */
const char *phrase_measures(const struct node *battery, char *text);

/* "online" or "offline" */
const char *phrase_mains(const struct node *mains);
