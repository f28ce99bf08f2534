/* A pack is a battery that can be carried about. Current is positive into the pack. */
#pragma once

#include "sim/curve.h"
#include "sim/dynamics.h"
#include "sim/setting.h"

/* The value of a key whose default depends on the physics, until the user sets it. */
#define BY_PHYSICS (-1)

enum physics {
	PHYSICS_IDEAL, /* the open-circuit voltage behind one resistance */
	PHYSICS_REAL,  /* see dynamics.h */
};

struct cell;

struct pack {
	struct cell *cell; /* NULL while it lies on the shelf */
	int physics;
	int curve;
	double design_capacity_ah;
	double health_percent; /* the share of the design capacity that ageing has left */
	double wear_percent;   /* health lost in each cycle */
	double cycles;
	double resistance_ohm; /* new, at 25 °C */
	double temperature_c;
	double charge_percent; /* of the aged capacity; real physics can take it under 0 */
	double protection_v;   /* may be BY_PHYSICS; read it with pack_protection_v() */
	bool tripped;	       /* its protection has cut it off, and the chips inside it too */
	struct dynamics dynamics;

	/* Derived from the above, and always up to date. */
	double capacity_ah;
	double open_circuit_v; /* what a long rest would bring */
	/* At this instant the pack is a source of this voltage behind this resistance. */
	double source_v, series_ohm;
	double voltage_v; /* at the terminals */
};

extern const struct setting pack_settings[];

void pack_init(struct pack *pack);

/* The pack may be NULL. */
static inline bool pack_is_real(const struct pack *pack)
{
	return pack && pack->physics == PHYSICS_REAL;
}

/* The voltage under which the protection trips, or 0 if it never does. */
double pack_protection_v(const struct pack *pack);

/* Works out the derived values again after a change, as if no current flowed. */
void pack_refresh(struct pack *pack);
void pack_tick(struct pack *pack, double current_a, double ambient_c, int64_t elapsed_us);
