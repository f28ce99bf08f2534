"""TimeToEmpty, against the time at which the simulated cell does empty."""

import collections
import itertools
import statistics

from contenders import DESIGN_AH, GAUGES, UPOWERD_POLL_S, Gaugerd, Upowerd
from table import Row

# The configuration always says 2 Ah and 100 mOhm, and leaves the chip its usual 4.2 V curve.
CONFIGURED = "as configured"
CELLS = {
    CONFIGURED: {},
    "lipo 1.8 Ah": dict(curve="lipo", capacity="1.8Ah", resistance="110mOhm"),
    "lipo 2.2 Ah": dict(curve="lipo", capacity="2.2Ah", resistance="90mOhm"),
    "nmc 1.6 Ah": dict(curve="nmc", capacity="1.6Ah", resistance="130mOhm"),
}

STEADY = [dict(load=rate * DESIGN_AH) for rate in (0.2, 0.5, 1)]
BURSTY = [
    dict(load=0.3, burst=1.5, burst_time="5s", burst_gap="15s"),
    dict(load=0.4, burst=1.5, burst_time="20s", burst_gap="1min"),
    dict(load=0.3, burst=1.2, burst_time="2min", burst_gap="4min"),
    dict(load=0.4, burst=1.0, burst_time="5min", burst_gap="10min"),
]
# Each goes from the first load to the second at 60 %.
CHANGES = [(0.2, 2), (0.4, 1.2), (1.2, 0.4)]

# gaugerd learns where this one's cell gives out, here at a load that is not among the above.
LEARNER, EARLIER_LOAD, ACTION_PERCENT = "GG25L", 0.7, 2

# The estimator was tuned on seeds below 100.
FIRST_SEED = 1000

Sample = collections.namedtuple("Sample", "time true_percent reading estimate")
Errors = collections.namedtuple("Errors", "ours theirs chip")


def run_down(rig, percent_left):
    """In steps that shrink to a second as the end comes near."""
    while (percent := percent_left()) > 0:
        rig.world.advance(1 + int(percent * 10))


def cycle(rig):
    """Down to where the machine would go off, and charged while it is."""
    rig.cell.load = EARLIER_LOAD
    run_down(rig, lambda: min(rig.battery.Percentage - ACTION_PERCENT, rig.cell.charge))
    rig.stop()
    rig.cell.set(load=0, charger=True)
    rig.world.wait_for(lambda: rig.cell.charged, within="6h", step="10min")
    rig.cell.charger = False
    rig.start()


def discharge(gauge, cell, load, later_load, second):
    """From full. Returns a Sample for each of upowerd's polls, and when the cell was empty."""
    with Gaugerd(gauge, charge=100, **CELLS[cell]) as rig:
        rig.start()
        if second:
            cycle(rig)
        rig.world.advance("10min")
        rig.cell.set(**load)
        samples, began = [], rig.world.time
        while (percent := rig.cell.charge) >= 10:
            samples.append(Sample(rig.world.time - began, percent, rig.reading(),
                                  rig.battery.TimeToEmpty))
            if later_load and percent <= 60:
                rig.cell.load = later_load
            rig.world.advance(UPOWERD_POLL_S)
        rig.stop()
        run_down(rig, lambda: rig.cell.charge)
        return samples, rig.world.time - began


def errors(gauge, cell, load, later_load=None, second=False):
    """The medians over one discharge, in percent. Having no estimate is 100 % wrong."""
    samples, end = discharge(gauge, cell, load, later_load, second)
    with Upowerd(samples[0].reading) as rig:
        rig.start()
        theirs = [rig.battery.TimeToEmpty for _ in rig.replay(each.reading for each in samples)]

    def error(value, truth):
        return 100 * abs(value / truth - 1)
    each_poll = [(error(each.estimate, end - each.time), error(estimate, end - each.time),
                  error(each.reading.percent, each.true_percent))
                 for each, estimate in zip(samples, theirs)
                 if each.true_percent <= (60 if later_load else 90)]
    return Errors(*map(statistics.median, zip(*each_poll)))


def mean(runs):
    return Errors(*map(statistics.mean, zip(*(run.result() for run in runs))))


def section(pool, loads, target):
    seeds = itertools.count(FIRST_SEED)
    turns = [(gauge, False) for gauge in GAUGES] + [(LEARNER, True)]
    jobs = {f"{gauge}{', second discharge' * second}; {cell}":
            [pool.submit(errors, gauge, cell, {**load, "seed": next(seeds)}, second=second)
             for load in loads] for gauge, second in turns for cell in CELLS}
    for name, runs in jobs.items():
        ours, theirs, chip = mean(runs)
        yield Row(name, ours, theirs, target, f"charge {chip:.1f}")


def measure(pool):
    yield "Time to empty at a steady load: median error, % (and that of the chip's charge)"
    yield from section(pool, STEADY, "<= 5")
    yield "Time to empty at a bursty load: the same"
    yield from section(pool, BURSTY, "<= 15, ratio < 1")

    yield "Time to empty from 60 %, where a steady load changes by a factor of 3 or 10: the same"
    jobs = {gauge: [pool.submit(errors, gauge, CONFIGURED, dict(load=load), later)
                    for load, later in CHANGES] for gauge in GAUGES}
    for gauge, runs in jobs.items():
        yield Row(f"{gauge}; {CONFIGURED}", *mean(runs)[:2])
