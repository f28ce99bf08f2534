#include "base/units.h"

int64_t divide_rounded(int64_t dividend, int64_t divisor)
{
	return (dividend + (dividend < 0 ? -divisor : divisor) / 2) / divisor;
}

int64_t ppm_moved(int64_t rate, usec_t span)
{
	return rate * (span / MILLISECOND) / (HOUR / MILLISECOND);
}

int32_t interpolate(const struct point *curve, size_t count, int32_t x)
{
	if (x <= curve[0].x)
		return curve[0].y;

	for (size_t i = 1; i < count; i++) {
		const struct point *low = &curve[i - 1], *high = &curve[i];

		if (x <= high->x)
			return low->y + divide_rounded((int64_t)(high->y - low->y) * (x - low->x),
						       high->x - low->x);
	}
	return curve[count - 1].y;
}
