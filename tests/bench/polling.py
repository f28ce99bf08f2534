"""What polling costs and what it buys: wake-ups, transfers and the age of the charge shown."""

import collections
import itertools
import re
import statistics

from contenders import DESIGN_AH, GAUGES, Gaugerd, Upowerd
from harness import SOURCE, mains, seconds
from table import Row

HOURS = 6
MONITORS = {gauge: ["direct"] for gauge in GAUGES} | {"FFG1040": ["direct", "relay", "autonomous"]}
TRANSFERS = {"lc709203f": 6, "lc709204f": 6, "gg25l": 2, "ffg1040": 8}

LAG_STEP_S = 2


def watchdog():
    unit = (SOURCE / "systemd/gaugerd.service.in").read_text()
    return {"WATCHDOG_USEC": f"{seconds(re.search(r'WatchdogSec=(.*)', unit)[1]) * 1e6:.0f}"}


def hourly_wakeups(rig):
    rig.world.advance("1h")
    before = rig.world.wakeups
    rig.world.advance(f"{HOURS}h")
    return (rig.world.wakeups - before) / HOURS


def our_wakeups(gauge, monitor, has_mains, plugged_in):
    with Gaugerd(gauge, charge=100 if plugged_in else 60, charger=plugged_in) as rig:
        if monitor:
            rig.world.add("ffg3105", id0=1, **({} if monitor == "direct" else {"behind": rig.chip}))
        rig.configure(mains() if has_mains else "", pack_monitor=monitor)
        rig.start(env={**watchdog(), "NOTIFY_SOCKET": rig.daemon.notify_socket})
        wakeups = hourly_wakeups(rig)
        assert rig.daemon.gauge.Status == "running" and "WATCHDOG=1" in rig.daemon.notifications
        return wakeups


def their_wakeups():
    with Upowerd() as rig:
        rig.start()
        return hourly_wakeups(rig)


def wakeups(pool, has_mains, target):
    """The worse of a full battery on its charger and an unloaded one, and the worst link."""
    def submit(gauge, monitors):
        return [pool.submit(our_wakeups, gauge, monitor, has_mains, plugged_in)
                for monitor in monitors for plugged_in in (False, True)]
    theirs = pool.submit(their_wakeups)
    jobs = {gauge + suffix: submit(gauge, monitors) for gauge in GAUGES
            for suffix, monitors in (("", [None]), ("; with an FFG3105", MONITORS[gauge]))}
    for name, runs in jobs.items():
        yield Row(name, max(run.result() for run in runs), theirs.result(), target)


def lags(gauge, rate):
    """The most points behind, for each daemon: as the load begins, and once it is steady."""
    onset, readings, ours = 300 // LAG_STEP_S, [], []
    with Gaugerd(gauge, charge=90) as rig:
        rig.start()
        rig.world.advance("10min")
        rig.battery.call("Refresh")  # so that the load begins just after a poll
        rig.cell.load = rate * DESIGN_AH
        for _ in range(onset + 900 // LAG_STEP_S):
            rig.world.advance(LAG_STEP_S)
            readings.append(rig.reading())
            ours.append(abs(rig.battery.Percentage - readings[-1].percent))
    with Upowerd(readings[0]) as rig:
        rig.start()
        theirs = [abs(rig.battery.Percentage - reading.percent)
                  for reading in rig.replay(readings, LAG_STEP_S)]
    return [round(max(each[part]), 6) for part in (slice(onset), slice(onset, None))
            for each in (ours, theirs)]


def transfers(gauge, rate):
    """For each poll of an hour."""
    with Gaugerd(gauge) as rig:
        rig.start()
        rig.cell.load = rate * DESIGN_AH
        rig.world.advance("10min")
        rig.world.clear()
        rig.world.advance("1h")
        times = [transfer.time for transfer in rig.world.log]
    polls = itertools.accumulate(later - time > 1 for time, later in zip([0, *times], times))
    return list(collections.Counter(polls).values())


def measure(pool):
    yield "Wake-ups of the main loop in an hour at rest, with interrupt and mains lines"
    yield from wakeups(pool, True, "<= 40")
    yield "The same with no mains source"
    yield from wakeups(pool, False, "<= 130")

    jobs = {gauge: [pool.submit(lags, gauge, rate) for rate in (0.25, 0.6, 1)] for gauge in GAUGES}
    worst = {gauge: list(map(max, *(run.result() for run in runs))) for gauge, runs in jobs.items()}
    yield "Points by which the charge shown is behind the chip's, at worst, at up to 1C"
    for gauge, (_, _, ours, theirs) in worst.items():
        yield Row(f"{gauge}; steady", ours, theirs, "<= 1")
    yield Row("any; as the load sets in from rest", *list(map(max, *worst.values()))[:2])

    jobs = {gauge: [pool.submit(transfers, gauge, rate) for rate in (0, 0.2)] for gauge in GAUGES}
    yield "I2C transfers in an ordinary poll: the median at rest (and at C/5, slow registers too)"
    for gauge, runs in jobs.items():
        resting, loaded = (run.result() for run in runs)
        yield Row(gauge, statistics.median(resting), None, f"<= {TRANSFERS[GAUGES[gauge].model]}",
                  f"median {statistics.median(loaded):g}, mean {statistics.mean(loaded):.1f}")
