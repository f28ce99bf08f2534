"""Clients that ask too much or never listen. Work is counted, not timed."""

import fcntl
import itertools
import re
import struct
import termios
import time
import zlib
from pathlib import Path

import pytest
from jeepney import DBusAddress, new_method_call

from harness import INTERRUPT, DBusError, battery, mains, section
from harness.programs import PATIENCE
from harness.saved import saved_percentage

WEEK = 7 * 24 * 120  # samples, at the most that are ever taken
RECORD_SIZE = 36
CONFIG = (battery("lc709204f", interrupt=INTERRUPT) + mains()
          + section("policy", startup_grace=0))


class Flooder:
    """A client that never reads a reply."""

    def __init__(self, bus, device):
        self._bus, self._socket = bus, bus.connect().sock
        self._address = DBusAddress(device.path, device.name, device.interface)
        self._serials = itertools.count(2)

    def send(self, count, *call):
        data = new_method_call(self._address, *call).serialise(serial=1)
        self._socket.sendall(b"".join(data[:8] + struct.pack("<I", serial) + data[12:]
                                      for serial in itertools.islice(self._serials, count)))
        deadline = time.monotonic() + PATIENCE
        while any(fcntl.ioctl(self._socket, termios.TIOCOUTQ, bytes(4))):
            assert time.monotonic() < deadline, "the bus does not take the flood"
            self._bus.settle()  # the bus takes a little at a time
        self._bus.settle()

    def leave(self):
        self._socket.close()


def start_with_a_full_history(world, daemon):
    world.cell.charge = 10
    chip = world.add("lc709204f")
    daemon.start(CONFIG)
    daemon.stop()

    first = int(world.date) - 30 * WEEK
    records = (struct.pack("<IIHBB5I", first + 30 * i, 30 * i, 1, 2, 0, 1000000 - i % 400 * 2000,
                           1000000, 3800000, 3600, 0) for i in range(WEEK))
    file, = daemon.state_dir.glob("*.history")
    file.write_bytes(b"gaugerd history 1\n" + b"".join(
        record + struct.pack("<I", zlib.crc32(record)) for record in records))
    daemon.start()
    world.advance("2s")
    return chip


def bytes_read(daemon):
    return int(re.search(r"rchar: (\d+)", Path(f"/proc/{daemon.process.pid}/io").read_text())[1])


def test_a_flood_costs_little_and_delays_nothing(world, bus, daemon, logind):
    chip = start_with_a_full_history(world, daemon)
    flooder, signals = Flooder(bus, daemon.battery), bus.record()
    log, read, polls = daemon.log, bytes_read(daemon), daemon.gauge.Counters["polls"]
    world.clear()

    def flood(seconds):
        for _ in range(seconds):
            flooder.send(100, "Refresh")
            flooder.send(50, "GetHistory", "suu", ("charge", 0, 150))
            flooder.send(50, "GetStatistics", "s", ("discharging",))
            world.advance("1s")

    flood(5)
    assert daemon.gauge.Counters["polls"] - polls in (5, 6) and chip.transfers <= 6 * 6
    assert bytes_read(daemon) - read < (1000000 + 5 * 50000 + 3 * WEEK) * RECORD_SIZE
    assert len(signals.signals()) <= 3 and daemon.log == log
    flooder.send(5, "GetHistory", "suu", ("charge", 0, 150))
    with pytest.raises(DBusError, match="LimitsExceeded"):
        daemon.history("charge", 60, 10)

    world.cell.charge = 1
    flood(2)
    assert daemon.battery.Percentage == 1
    flood(4)
    assert daemon.manager.ActionPending
    flood(20)
    assert logind.actions == ["PowerOff"]

    assert daemon.battery.Percentage == 1  # which is answered after the last of the flood
    world.advance("2s")
    assert len(daemon.history(resolution=150)) >= 150


def test_a_jammed_bus_stops_neither_saving_nor_the_action(world, bus, daemon, request):
    """The bus stops reading from whoever has this much waiting in it: as a rule, 127 MiB."""
    bus.reconfigure('<limit name="max_incoming_bytes">1000000</limit>')
    logind = request.getfixturevalue("logind")
    start_with_a_full_history(world, daemon)
    flooder, memory_kb = Flooder(bus, daemon.battery), daemon.memory_kb

    for _ in range(10):
        flooder.send(5, "GetHistory", "suu", ("charge", 0, 0))
        flooder.send(2000, "Refresh")
        world.advance("2s")
    assert daemon.memory_kb - memory_kb < 4096

    world.cell.charge = 1
    world.wait_for(lambda: logind.actions == ["PowerOff"], within="27s", step="1s")
    assert saved_percentage(daemon) == 1
    daemon.stop()


def test_it_answers_again_once_such_a_client_has_left(world, bus, daemon):
    bus.reconfigure('<limit name="max_incoming_bytes">1000000</limit>')
    start_with_a_full_history(world, daemon)
    flooder, memory_kb = Flooder(bus, daemon.battery), daemon.memory_kb
    flooder.send(40, "GetHistory", "suu", ("charge", 0, 0))
    flooder.leave()
    world.wait_for(lambda: daemon.battery.Percentage == 10)
    world.wait_for(lambda: daemon.memory_kb - memory_kb < 256, within=0)
