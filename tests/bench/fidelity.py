"""Whether upowerd does on the virtual clock what it does on the real one."""

import concurrent.futures
import time

from contenders import RESTING, UPOWERD_POLL_S, Upowerd
from process import sleeps
from table import Row

POLLS = 3


def wait(rig, duration):
    (time.sleep if rig.real_clock else rig.world.advance)(duration)


def discharge(real_clock):
    """The time between its polls, and its last TimeToEmpty, for which it must time the charge."""
    readings = [RESTING._replace(percent=80 - poll**2, current=None) for poll in range(POLLS + 1)]
    with Upowerd(readings[0], real_clock) as rig:
        rig.start()
        began = rig.battery.UpdateTime
        wait(rig, UPOWERD_POLL_S / 3)
        for reading in readings[1:]:
            rig.show(reading)
            wait(rig, UPOWERD_POLL_S)
        return (rig.battery.UpdateTime - began) / POLLS, rig.battery.TimeToEmpty


def hourly_sleeps():
    with Upowerd(real_clock=True) as rig:
        rig.start()
        pid = rig.pid
        time.sleep(UPOWERD_POLL_S / 3)
        before = sleeps(pid)
        time.sleep(POLLS * UPOWERD_POLL_S)
        return sum((sleeps(pid) - before).values()) * 3600 / (POLLS * UPOWERD_POLL_S)


def rows(real, wakeups):
    yield "upowerd alone: on the virtual clock (left) and on the real one (right)"
    for name, *both in zip(("seconds between polls", "TimeToEmpty from timing the charge"),
                           discharge(False), real.result()):
        yield Row(name, *both, "0.95 < ratio < 1.05")
    yield Row("wake-ups in an hour at rest, of all its threads", None, wakeups.result())


def measure(_pool):
    """The real clock's part only sleeps, so it begins now, beside the other measurements."""
    sleepers = concurrent.futures.ProcessPoolExecutor(2)
    return rows(sleepers.submit(discharge, True), sleepers.submit(hourly_sleeps))
