#include "battery/trend.h"

#include <stdbool.h>

#include "base/macros.h"

#define FALL_PPM (3 * PERCENT / 10)

/* A slower rise is the cell warming or recovering. */
#define SLOWEST_RISE (30 * MINUTE)

static void turn(struct trend *trend, enum direction direction, int32_t charge_ppm, usec_t now)
{
	*trend = (struct trend){ direction, charge_ppm, charge_ppm, now };
}

void trend_restart(struct trend *trend, int32_t charge_ppm, usec_t now)
{
	turn(trend, FLAT, charge_ppm, now);
}

void trend_follow(struct trend *trend, int32_t charge_ppm, int32_t rise_ppm, usec_t now)
{
	bool rising = trend->direction == RISING, falling = trend->direction == FALLING;

	if (rising ? charge_ppm > trend->highest_ppm : charge_ppm - trend->lowest_ppm >= rise_ppm) {
		turn(trend, RISING, charge_ppm, now);
	} else if (falling ? charge_ppm < trend->lowest_ppm
			   : trend->highest_ppm - charge_ppm >= FALL_PPM) {
		turn(trend, FALLING, charge_ppm, now);
	} else if (rising && now - trend->since > TREND_STALL) {
		turn(trend, FLAT, charge_ppm, now);
	} else if (now - trend->since > SLOWEST_RISE) {
		trend->lowest_ppm = charge_ppm;
		trend->since = now;
	} else {
		trend->highest_ppm = MAX(trend->highest_ppm, charge_ppm);
		trend->lowest_ppm = MIN(trend->lowest_ppm, charge_ppm);
	}
}
