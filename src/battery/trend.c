#include "battery/trend.h"

#include "base/macros.h"

#define FALL_PPM (3 * PERCENT / 10)

/* A slower rise is the cell warming or recovering. */
#define SLOWEST_RISE (30 * MINUTE)

#define JITTER_STEP_PPM (PERCENT / 10)
#define RISE_LIFE (2 * MINUTE) /* at C/20, the charge gains 0.1 % in 72 s */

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

void rise_begin(struct rise *rise, int32_t charge_ppm)
{
	*rise = (struct rise){ .ceiling_ppm = charge_ppm,
			       .lowest_ppm = charge_ppm,
			       .jitter_ppm = JITTER_STEP_PPM };
}

/* A rise that ends lower than it began was noise, and the next one has to be larger. */
static void learn_jitter(struct rise *rise, int32_t charge_ppm)
{
	if (charge_ppm >= rise->lowest_ppm)
		return;
	if (rise->rose)
		rise->jitter_ppm = MIN(rise->jitter_ppm + JITTER_STEP_PPM, JITTER_PPM);
	rise->rose = false;
	rise->lowest_ppm = charge_ppm;
	rise->ceiling_ppm = charge_ppm + rise->jitter_ppm;
	rise->rising_until = 0;
}

bool rise_follow(struct rise *rise, int32_t charge_ppm, usec_t now)
{
	learn_jitter(rise, charge_ppm);
	if (charge_ppm > rise->ceiling_ppm) {
		rise->rose = true;
		rise->ceiling_ppm = charge_ppm;
		rise->rising_until = now + RISE_LIFE;
	} else if (charge_ppm < rise->ceiling_ppm - rise->jitter_ppm) {
		rise->ceiling_ppm = charge_ppm + rise->jitter_ppm;
		rise->rising_until = 0;
	}
	return now < rise->rising_until;
}
