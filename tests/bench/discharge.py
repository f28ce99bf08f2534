"""One discharge, ready to replay: a log with its gaps filled, and the charge truly left."""

import bisect
import itertools
import math

LONGEST_STEP_S = 10
EMPTY_VOLTS = 3.0
MEAN_S = 60
ROOM_CELSIUS = 25
HIGHEST_C_RATE = 50
LONGEST_DAYS = 366

# The stand-in gauge has the simulator's "lco" curve, and a resistance that falls with the capacity.
CURVE_PERCENT = [0, 1, 2.5, 5, 10, 20, 30, 40, 50, 60, 70, 80, 90, 100]
CURVE_VOLTS = [3.0, 3.30, 3.48, 3.60, 3.68, 3.74, 3.77, 3.79, 3.82, 3.87, 3.93, 4.00, 4.08, 4.19]
OHM_AMP_HOURS = 0.2


def interpolate(xs, ys, x):
    """Linear between the points, and flat beyond them."""
    right = bisect.bisect_right(xs, x)
    if right == 0:
        return ys[0]
    if right == len(xs):
        return ys[-1]
    left = right - 1
    return ys[left] + (ys[right] - ys[left]) * (x - xs[left]) / (xs[right] - xs[left])


def hold(xs, ys, x):
    """The last value at or before x, or else the first."""
    return ys[max(bisect.bisect_right(xs, x) - 1, 0)]


def subdivide(times):
    """Adds times so that no step is longer than LONGEST_STEP_S."""
    for start, end in zip(times, times[1:]):
        parts = math.ceil((end - start) / LONGEST_STEP_S)
        yield from (round(start + (end - start) * part / parts, 3) for part in range(parts))
    yield times[-1]


def integrate(times, values):
    """The integral up to each time, with each value held until the next."""
    areas = (value * (end - start) for value, start, end in zip(values, times, times[1:]))
    return list(itertools.accumulate(areas, initial=0))


def stand_in_gauge(times, volts):
    """The percentages of a gauge with no sense resistor, which starts full."""
    percents = [100]
    for voltage, start, end in zip(volts, times, times[1:]):
        resting = interpolate(CURVE_PERCENT, CURVE_VOLTS, percents[-1])
        c_rate = (voltage - resting) / OHM_AMP_HOURS
        percents.append(min(max(percents[-1] + 100 * c_rate * (end - start) / 3600, 0), 100))
    return percents


def find_empty(times, volts):
    """The first index at which the mean voltage is empty, or else the last index."""
    # The voltage is held beyond both ends. The final step of a log is often cut short by the
    # cut-off, so the reading before it is given the weight of a whole step.
    last_step = max(end - start for start, end in zip(times[-3:], times[-3:][1:]))
    edges = [times[0] - MEAN_S, *times[:-1], times[-2] + last_step, times[-1] + 2 * MEAN_S]
    excess = integrate(edges, [each - EMPTY_VOLTS for each in [volts[0], *volts]])

    for index, time in enumerate(times):
        if (interpolate(edges, excess, time + MEAN_S / 2)
                <= interpolate(edges, excess, time - MEAN_S / 2)):
            return index
    return len(times) - 1


class Discharge:
    """Each list has a value for each of `times`. `amps` is None if the log has no current."""

    def __init__(self, log):
        """Raises LogError if the log cannot be of a discharge."""
        self.log = log
        self.rated_ah = log.facts["rated_ah"]
        self.cutoff_volts = log.facts.get("cutoff_volts", log.rows[-1].volts)
        self._check_span()

        self.times = list(subdivide([self._time_of(row) for row in log.rows]))
        self.volts = self._column("volts", interpolate)
        self.celsius = self._column("celsius", interpolate) or [ROOM_CELSIUS] * len(self.times)
        self.percents = self._gauge_percents()
        self.amps = self._discharge_amps()

        # With no current, the load is taken to be steady, and only the ratios have a meaning.
        drawn = [-each for each in self.amps] if self.amps else [1] * len(self.times)
        self.used_ah = [each / 3600 for each in integrate(self.times, drawn)]
        self._empty = find_empty(self.times, self.volts)
        self._check_charge()

    def true_percent(self, index):
        return max(100 * (1 - self.used_ah[index] / self.used_ah[self._empty]), 0)

    def true_seconds_left(self, index):
        return self.times[self._empty] - self.times[index]

    def _time_of(self, row):
        return round(row.seconds - self.log.rows[0].seconds, 3)

    def _column(self, name, between):
        rows = [row for row in self.log.rows if getattr(row, name) is not None]
        if not rows:
            return None
        times, values = [self._time_of(row) for row in rows], [getattr(row, name) for row in rows]
        return [between(times, values, time) for time in self.times]

    def _gauge_percents(self):
        percents = self._column("percent", interpolate)
        if percents is None:
            return stand_in_gauge(self.times, self.volts)
        if max(percents) <= 1:
            raise self.log.error(self.log.rows[0].line, "percent never exceeds 1; give it from 0 "
                                 "to 100, or remove the column")
        return [min(max(each, 0), 100) for each in percents]

    def _discharge_amps(self):
        for row in self.log.rows:
            if abs(row.amps or 0) > HIGHEST_C_RATE * self.rated_ah:
                raise self.log.error(row.line, f"amps is {row.amps:g}, over {HIGHEST_C_RATE}C; "
                                     "give the current in A, not mA")

        amps = self._column("amps", hold)
        if amps is None or not any(amps):
            return None
        if min(amps) < 0:
            return amps
        self.log.note(self.log.rows[0].line, "no current is negative, so a positive one is taken "
                      "as discharge")
        return [-each for each in amps]

    def _check_span(self):
        first, last = self.log.rows[0], self.log.rows[-1]
        if last.volts >= first.volts:
            raise self.log.error(last.line, f"the log ends at {last.volts:g} V, no lower than it "
                                 "starts; keep only the rows from full to the cut-off")
        if not 2 * MEAN_S <= self._time_of(last) <= LONGEST_DAYS * 86400:
            raise self.log.error(last.line, f"the log lasts {self._time_of(last):g} s; give a "
                                 "whole discharge, with its times in seconds")

    def _check_charge(self):
        first, last = self.log.rows[0], self.log.rows[-1]
        used_ah = self.used_ah[self._empty]
        if self._empty == 0:
            raise self.log.error(first.line, "the battery is empty from the start; begin the log "
                                 "with a full battery")
        if used_ah <= 0:
            raise self.log.error(first.line, "the current charges the battery more than it "
                                 "discharges it; make it negative in discharge")
        if self.amps and used_ah > 3 * self.rated_ah:
            raise self.log.error(last.line, f"the log draws {used_ah:.4g} Ah from a battery of "
                                 f"{self.rated_ah:g} Ah; check rated_ah, and give times in "
                                 "seconds and currents in A")
