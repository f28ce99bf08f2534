"""How soon a client hears of an alarm, and of the battery after a start. On the real clock."""

import collections
import contextlib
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

STARTS, ALARMS = 15, 101

Delay = collections.namedtuple("Delay", "net gross")


class Stopwatch:
    def __init__(self, rig, match):
        self._simulator = rig.world.pid
        self._connection = rig.bus.connect()
        self._connection.send_and_get_reply(message_bus.AddMatch(f"type='signal',{match}"))

    def _drain(self):
        with contextlib.suppress(TimeoutError):
            while True:
                self._connection.receive(timeout=0.002)

    def time(self, cause):
        """From the cause to the signal in ms, without and with the simulator's CPU time."""
        self._drain()
        spent, began = cpu_us(self._simulator), time.perf_counter()
        cause()
        assert select.select([self._connection.sock], [], [], PATIENCE)[0], "no signal came"
        gross = (time.perf_counter() - began) * 1e3
        spent = cpu_us(self._simulator) - spent
        self.signal = self._connection.receive()
        return Delay(gross - spent / 1e3, gross)


def start_up(rig):
    """Each daemon takes the name once it has read the battery."""
    stopwatch, delays = Stopwatch(rig, f"member='NameOwnerChanged',arg0='{UPOWER}'"), []
    rig.start()
    for _ in range(STARTS):
        rig.stop()
        rig.launch()
        delays.append(stopwatch.time(rig.release))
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

    delay = stopwatch.time(lambda: line.set(force=None))
    assert stopwatch.signal.body == ("charge-low", True)
    return delay


def measure(_pool):
    with Upowerd(real_clock=True) as rig:
        theirs = start_up(rig)
    yield f"From exec to the first reading on D-Bus: median ms ({load()})"
    delays = {}
    for gauge in GAUGES:
        with Gaugerd(gauge, real_clock=True) as rig:
            ours = start_up(rig)
            stopwatch = Stopwatch(rig, "member='Alarm'")
            delays[gauge] = [alarm(rig, stopwatch) for _ in range(ALARMS)]
        yield Row(gauge, ours.net, theirs.net, "ratio <= 1", f"gross {ours.gross:.1f}")

    yield f"From the interrupt's edge to the Alarm signal: 99th percentile, ms ({load()})"
    for gauge, each in delays.items():
        net, gross = map(sorted, zip(*each))
        yield Row(gauge, net[99], None, "< 5", f"gross {gross[99]:.1f}, median {net[50]:.1f}")
