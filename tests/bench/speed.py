"""How soon a client hears of an alarm, and of the battery after a start. On the real clock.

All runs on one core. Otherwise each transfer waits for the simulator's core to wake, which on a
virtual machine can take longer than all the rest.
"""

import collections
import contextlib
import os
import select
import statistics
import time

from jeepney import message_bus

from contenders import GAUGES, Gaugerd, Upowerd
from harness import INTERRUPT
from harness.daemon import UPOWER
from harness.programs import PATIENCE
from process import cpu_us, load
from table import Row

STARTS, ALARMS = 15, 201
AWAKE = "20mA"  # with no load, an FFG1040 comes to sample less often than the alarms are staged

# In ms. `net` is without the simulator's CPU time, and `own` is the daemon's CPU time alone.
Delay = collections.namedtuple("Delay", "net gross own")


class Stopwatch:
    def __init__(self, rig, match):
        self._simulator = rig.world.pid
        self._connection = rig.bus.connect()
        self._connection.send_and_get_reply(message_bus.AddMatch(f"type='signal',{match}"))

    def _drain(self):
        with contextlib.suppress(TimeoutError):
            while True:
                self._connection.receive(timeout=0.002)

    def time(self, cause, daemon_pid):
        """From the cause to the signal."""
        self._drain()
        pids = self._simulator, daemon_pid
        before, began = list(map(cpu_us, pids)), time.perf_counter()
        cause()
        assert select.select([self._connection.sock], [], [], PATIENCE)[0], "no signal came"
        gross = (time.perf_counter() - began) * 1e3
        simulator, own = ((cpu_us(pid) - spent) / 1e3 for pid, spent in zip(pids, before))
        self.signal = self._connection.receive()
        return Delay(gross - simulator, gross, own)


def start_up(rig):
    """Each daemon takes the name once it has read the battery."""
    stopwatch, delays = Stopwatch(rig, f"member='NameOwnerChanged',arg0='{UPOWER}'"), []
    rig.start()
    for _ in range(STARTS):
        rig.stop()
        rig.launch()
        delays.append(stopwatch.time(rig.release, rig.process.pid))
        assert rig.battery.Percentage > 0
    return Delay(*map(statistics.median, zip(*delays)))


def alarm(rig, stopwatch):
    """The charge falls past the low level, but the line is held back until the time is taken."""
    line = rig.world[INTERRUPT]
    rig.stop()
    rig.cell.charge = 21
    rig.world.advance("1s")
    line.force = "high"
    rig.start()
    rig.cell.charge = 19
    rig.world.advance("1s")
    assert not rig.daemon.gauge.Alarms

    delay = stopwatch.time(lambda: line.set(force=None), rig.process.pid)
    assert stopwatch.signal.body == ("charge-low", True)
    return delay


def measure(_pool):
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(cores)})
    yield from rows()
    os.sched_setaffinity(0, cores)


def rows():
    with Upowerd(real_clock=True) as rig:
        theirs = start_up(rig)
    yield f"From exec to the first reading on D-Bus: median ms ({load()})"
    delays = {}
    for gauge in GAUGES:
        with Gaugerd(gauge, real_clock=True, load=AWAKE) as rig:
            ours = start_up(rig)
            stopwatch = Stopwatch(rig, "member='Alarm'")
            delays[gauge] = [alarm(rig, stopwatch) for _ in range(ALARMS)]
        yield Row(gauge, ours.net, theirs.net, "ratio <= 1", f"gross {ours.gross:.1f}")

    yield f"From the interrupt's edge to the Alarm signal: 99th percentile, ms ({load()})"
    for gauge, each in delays.items():
        worst = Delay(*(statistics.quantiles(column, n=100, method="inclusive")[98]
                        for column in zip(*each)))
        yield Row(gauge, worst.net, None, "< 5", f"gross {worst.gross:.1f}, own CPU "
                  f"{worst.own:.1f}, median {statistics.median(net for net, _, _ in each):.1f}")
