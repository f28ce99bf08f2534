"""Each daemon in a world and on a bus of its own, and the battery that passes between them."""

import collections
import contextlib
import os
import signal
import subprocess
import tempfile
import time
from pathlib import Path

from harness import (BUILD, GAUGERD, INTERRUPT, SIMULATOR, Bus, Daemon, World, battery, mains,
                     section)
from harness.chips import KEYS
from harness.daemon import UPOWER
from harness.programs import PATIENCE, spawn
from harness.supplies import Supplies

UPOWERD = "/usr/libexec/upowerd"
UPOWERD_POLL_S = 30
DESIGN_AH = 2

# `charge` is the register that holds it, with its counts to a percent.
Gauge = collections.namedtuple("Gauge", "model keys charge has_current")
GAUGES = {
    "LC709203F": Gauge("lc709203f", {}, (0x0F, 10), False),
    "LC709204F": Gauge("lc709204f", {}, (0x0F, 10), False),
    "GG25L": Gauge("gg25l", KEYS["gg25l"], (0x02, 512), True),
    "GG25L, no resistor": Gauge("gg25l", {**KEYS["gg25l"], "sense_resistor": None}, (0x02, 512),
                                False),
    "FFG1040": Gauge("ffg1040", KEYS["ffg1040"], (0x68, 1), True),
}

# What a kernel driver for the chip would know. `current` is None if the chip measures none.
Reading = collections.namedtuple("Reading", "percent capacity voltage current status")
RESTING = Reading(80, DESIGN_AH, 4.0, 0, "Discharging")


class Rig(contextlib.ExitStack):
    """A context manager, which ends all that it started."""

    def __init__(self, real_clock=False):
        super().__init__()
        self.real_clock = real_clock
        # Waiting for a disk changes no figure on the virtual clock, so that is spared.
        self.folder = Path(self.enter_context(tempfile.TemporaryDirectory(
            prefix="gaugerd-", dir=None if real_clock else "/dev/shm")))
        self.world = World(self.folder, "--world", self.folder / "world",
                           *["--real-clock", "--speed=1"] * real_clock)
        self.callback(self.world.close)
        self.bus = Bus(self.world)
        self.callback(self.bus.close)
        self.env = {"DBUS_SYSTEM_BUS_ADDRESS": self.bus.address}
        self.daemon = Daemon(self.world, self.bus, self.folder)
        self.callback(self.daemon.close)
        self.state_dir, self.battery = self.daemon.state_dir, self.daemon.battery
        self.process = None
        self.callback(self.stop)

    @property
    def pid(self):
        return self.bus.object("org.freedesktop.DBus", "/", "org.freedesktop.DBus").call(
            "GetConnectionUnixProcessID", "s", UPOWER)

    def launch(self, prefix=(), env=None):
        """Starts a shell that becomes the daemon on release()."""
        self.process = self._spawn(
            ["sh", "-c", self.preamble + 'echo; read -r _; exec "$@" >&2', "sh", *prefix,
             *self.command], env={**self.env, **(env or {})}, stdin=subprocess.PIPE,
            stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
        with self.process.stdout as ready:
            assert ready.readline(), f"cannot set up {self.command[0]}; see tests/README"

    def release(self):
        self.process.stdin.close()

    def start(self, prefix=(), env=None):
        self.launch(prefix, env)
        self.release()
        deadline = time.monotonic() + PATIENCE
        while not (self.bus.owner(UPOWER) and self.battery.exists):
            assert self.process.poll() is None and time.monotonic() < deadline, "it did not start"
            self.world.creep(0.05)
            time.sleep(0.002)

    def stop(self):
        if self.process and self.process.poll() is None:
            os.kill(self.pid if self.bus.owner(UPOWER) else self.process.pid, signal.SIGTERM)
            self.process.wait(PATIENCE)
        self.process = None


class Gaugerd(Rig):
    preamble = ""

    def __init__(self, name, real_clock=False, **cell):
        super().__init__(real_clock)
        self.gauge = GAUGES[name]
        self.cell = self.world.cell
        self.cell.set(**cell)
        self.chip = self.world.add(self.gauge.model)
        self.command = [GAUGERD, "--config", self.daemon.config_file, "--state-dir", self.state_dir]
        self.configure()

    def configure(self, more=mains(), **keys):
        self.daemon.configure(
            section("policy", critical_action="none")
            + battery(self.gauge.model, **{"interrupt": INTERRUPT, **self.gauge.keys, **keys})
            + more)

    def _spawn(self, command, **options):
        return spawn([SIMULATOR, "--join", self.world.directory, "--", *command], **options)

    def chips_percent(self):
        register, counts = self.gauge.charge
        high = self.chip.peek(register + 1) if self.gauge.model == "gg25l" else 0
        return min((high << 8 | self.chip.peek(register)) / counts, 100)

    def reading(self):
        capacity, current = DESIGN_AH, self.cell.current
        status = "Charging" if current > 0 else "Full" if self.cell.charged else "Discharging"
        if self.gauge.model == "ffg1040":
            capacity, average = self.chip.peek(0x63) / 1e3, self.chip.peek(0x65)
            current = (average - (average >> 15 << 16)) / 1e3
        return Reading(self.chips_percent(), capacity, self.cell.voltage,
                       current if self.gauge.has_current else None, status)


class Upowerd(Rig):
    """Its /sys is a plain folder, mounted there in a namespace, so no library stands between."""

    command = [UPOWERD]

    def __init__(self, reading=RESTING, real_clock=False, batteries=1):
        super().__init__(real_clock)
        self.preamble = f"mount --bind '{self.world.directory}/root/sys' /sys || exit; "
        self.env.update(UPOWER_HISTORY_DIR=str(self.state_dir), SYSTEMD_DEVICE_VERIFY_SYSFS="0")
        self.names = [f"BAT{number}" for number in range(batteries)]
        self.supplies = Supplies(self.world)
        self.supplies.add("AC", type="Mains", online=0)
        for name in self.names:
            self.supplies.add(name, type="Battery", present=1, technology="Li-ion", temp=250,
                              serial_number=name, voltage_min_design=3_700_000,
                              charge_full_design=DESIGN_AH * 10**6)
        self._written = {}
        self.show(reading)

    def _spawn(self, command, env, **options):
        user = [] if os.geteuid() == 0 else ["--map-current-user", "--keep-caps"]
        command = ["unshare", "--mount", *user, *command]
        if not self.real_clock:
            command = [SIMULATOR, "--join", self.world.directory, "--", *command]
            env = {**env, "LD_PRELOAD": str(BUILD / "tests/bench/glib-clock.so")}
        return spawn(command, env=env, **options)

    def show(self, reading):
        """Puts it in sysfs, for the next poll to find."""
        full = round(reading.capacity * 1e6)
        attributes = dict(charge_full=full, charge_now=round(full * reading.percent / 100),
                          capacity=round(reading.percent), status=reading.status,
                          voltage_now=round(reading.voltage * 1e6))
        if reading.current is not None:
            attributes["current_now"] = round(abs(reading.current) * 1e6)
        changes = dict(attributes.items() - self._written.items())
        self._written = attributes
        for name in self.names:
            self.supplies.set(name, **changes)
        if "status" in changes:
            self.supplies.set("AC", online=int(reading.status != "Discharging"))

    def replay(self, readings, step=UPOWERD_POLL_S):
        """Yields each reading once it has stood in sysfs for one step."""
        for reading in readings:
            self.show(reading)
            self.world.advance(step)
            yield reading
