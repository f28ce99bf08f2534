"""Memory, and the CPU time that a client's GetAll costs. On the real clock."""

import statistics
import time

from contenders import GAUGES, Gaugerd, Upowerd
from process import cpu_us, load, memory_kb
from table import Row

ROUNDS, CALLS = 15, 200


def used_memory(rig):
    """Once it has read the battery and served what a desktop asks for."""
    rig.start()
    for each in (rig.daemon.upower, rig.daemon.display, rig.battery):
        each.all()
    rig.battery.call("GetHistory", "suu", "charge", 0, 150)
    rig.battery.call("GetStatistics", "s", "discharging")
    return memory_kb(rig.pid)


def memory(rig):
    """The median of several starts, since the layout of a process is random."""
    runs = []
    with rig:
        for _ in range(7):
            runs.append(used_memory(rig))
            rig.stop()
    return list(map(statistics.median, zip(*runs)))


def our_memory(gauge):
    return memory(Gaugerd(gauge, real_clock=True))


def get_all_us(rig):
    pid = rig.pid
    before = cpu_us(pid)
    for _ in range(CALLS):
        rig.battery.all()
    time.sleep(0.01)  # a thread's time is booked when it goes to sleep
    return (cpu_us(pid) - before) / CALLS


def measure(pool):
    theirs = memory(Upowerd(real_clock=True))
    ours = list(map(max, *pool.map(our_memory, GAUGES)))
    yield "Memory in kB, with the chip that takes most"
    yield Row("resident", ours[0], theirs[0], "ratio <= 0.6")
    yield Row("private", ours[1], theirs[1], "ratio <= 0.6")

    with Gaugerd("LC709204F", real_clock=True) as gaugerd, Upowerd(real_clock=True) as upowerd:
        rigs = gaugerd, upowerd
        for rig in rigs:
            rig.start()
        rounds = [[get_all_us(rig) for rig in rigs] for _ in range(ROUNDS)]
        counts = [len(rig.battery.all()) for rig in rigs]
    yield f"CPU time of the daemon, in us ({load()})"
    yield Row("GetAll of the battery", *map(statistics.median, zip(*rounds)), "ratio <= 0.4",
              "{} and {} properties".format(*counts))
