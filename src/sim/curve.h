/* Open-circuit curves: typical shapes, not measurements of any product. */
#pragma once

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
