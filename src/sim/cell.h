/*
 * The physics. A pack is a battery that can be carried about; a cell is the place in the
 * device that holds one, with its load and its charger. Chip models only read these.
 * Current is positive into the pack.
 */
#pragma once

#include "sim/random.h"
#include "sim/setting.h"

/* Open-circuit curves: typical shapes, not measurements of any product. */
enum curve {
	CURVE_LCO,     /* 4.2 V, with a long plateau; the default */
	CURVE_NMC,     /* 4.2 V, sloping */
	CURVE_LCO_435, /* 4.35 V */
	CURVE_LCO_440, /* 4.4 V */
	CURVE_LIPO,    /* 4.2 V, within about 3 points of the default */
};

extern const char *const curve_names[];

/* Each is the other's inverse, and clamps its argument to the curve. */
double curve_voltage_v(enum curve curve, double percent);
double curve_percent(enum curve curve, double open_circuit_v);
double curve_charge_voltage_v(enum curve curve);

struct cell;

struct pack {
	struct cell *cell; /* NULL while it lies on the shelf */
	int curve;
	double design_capacity_ah;
	double health_percent; /* the share of the design capacity that ageing has left */
	double wear_percent;   /* health lost in each cycle */
	double cycles;
	double resistance_ohm; /* new, at 25 °C */
	double temperature_c;
	double charge_percent; /* of the aged capacity */
	bool tripped;	       /* its protection has cut it off, and the chips inside it too */

	/* Derived from the above, and always up to date. */
	double capacity_ah;
	double present_resistance_ohm;
	double open_circuit_v;
	double voltage_v; /* at the terminals */
};

struct cell {
	struct pack *pack; /* NULL while the battery is out */
	double ambient_c;

	double load_a;
	double burst_a; /* on top of the load, at random times */
	int64_t burst_time_us, burst_gap_us;
	uint64_t seed;
	bool bursting;
	int64_t burst_left_us;

	bool charger;		  /* plugged in */
	double charger_current_a; /* shared with the load */
	double charger_voltage_v; /* 0 for the curve's own */
	double termination_a;
	bool charged; /* the charger has finished */

	double current_a; /* now */
	double voltage_v; /* now; 0 with no pack or a tripped one */
	double moved_ah;  /* in the tick that has just passed */
};

extern const struct setting pack_settings[], cell_settings[];

void pack_init(struct pack *pack);
void cell_init(struct cell *cell);

/* Whether the cell holds a pack that gives power. */
bool cell_is_live(const struct cell *cell);

/* Work out the derived values again after a change. */
void pack_refresh(struct pack *pack);
void cell_refresh(struct cell *cell);

void cell_tick(struct cell *cell, int64_t elapsed_us);
