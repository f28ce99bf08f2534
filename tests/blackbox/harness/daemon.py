"""gaugerd itself: its configuration, its process and its D-Bus objects."""

import contextlib
import enum
import re
import select
import signal
import socket
import threading
from pathlib import Path

from .programs import GAUGERCTL, GAUGERD, PATIENCE

UPOWER = "org.freedesktop.UPower"
GAUGER = "org.gaugerd.Gauger1"

# The lines that every world has: the first chip's, and the one that follows the first charger.
INTERRUPT = "gpiochip0:17"
MAINS = "gpiochip0:27"

State = enum.IntEnum("State", "UNKNOWN CHARGING DISCHARGING EMPTY FULLY_CHARGED PENDING_CHARGE "
                     "PENDING_DISCHARGE", start=0)
WarningLevel = enum.IntEnum("WarningLevel", "UNKNOWN NONE DISCHARGING LOW CRITICAL ACTION", start=0)


def section(title, /, **keys):
    """A section of gaugerd.conf. Join several with +. A key whose value is None is left out."""
    return f"[{title}]\n" + "".join(f"{key} = {value}\n" for key, value in keys.items()
                                    if value is not None)


def battery(chip, name="BAT0", **keys):
    """A battery that matches the world's first cell, unless the keys say otherwise."""
    return section(f"battery {name}",
                   **{"chip": chip, "bus": 1, "design_capacity": "2000 mAh", **keys})


def mains(name="AC", **keys):
    return section(f"mains {name}", **{"gpio": MAINS, **keys})


class Notifications:
    """The service manager's end of sd_notify(). A thread reads it, so a sender never blocks."""

    def __init__(self, path):
        self.path, self._lines, self._lock = path, [], threading.Lock()
        self._socket = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
        self._socket.bind(str(path))
        self._open = True
        self._thread = threading.Thread(target=self._listen, daemon=True)
        self._thread.start()

    def _listen(self):
        while select.select([self._socket], [], []) and self._open:
            self.lines()

    def lines(self):
        with self._lock, contextlib.suppress(BlockingIOError):
            while datagram := self._socket.recv(4096, socket.MSG_DONTWAIT):
                self._lines += datagram.decode().splitlines()
        return self._lines

    def close(self):
        self._open = False
        self._socket.shutdown(socket.SHUT_RDWR)
        self._thread.join()
        self._socket.close()
        self.path.unlink()


class Daemon:
    """`battery`, `gauge` and `mains` are the objects of BAT0 and AC; the *_named() give others."""

    def __init__(self, world, bus, folder):
        self._world, self._bus = world, bus
        self._runs = []
        self._notify = Notifications(bus.folder / f"notify-{id(self)}")
        self.notify_socket = str(self._notify.path)
        self.process = None
        self.config_file = folder / "gaugerd.conf"
        self.state_dir = folder / "state"
        self.state_dir.mkdir(parents=True)

        self.upower = bus.object(UPOWER, "/org/freedesktop/UPower", UPOWER)
        self.manager = bus.object(GAUGER, "/org/gaugerd/Gauger1", GAUGER)
        self.display = self.device("DisplayDevice")
        self.battery, self.gauge = self.battery_named("BAT0"), self.gauge_named("BAT0")
        self.mains = self.mains_named("AC")

    def device(self, leaf):
        return self._bus.object(UPOWER, f"{self.upower.path}/devices/{leaf}", f"{UPOWER}.Device")

    def battery_named(self, name):
        return self.device(f"battery_{name}")

    def mains_named(self, name):
        return self.device(f"line_power_{name}")

    def gauge_named(self, name):
        return self._bus.object(GAUGER, f"{self.manager.path}/battery/{name}", f"{GAUGER}.Battery")

    @property
    def devices(self):
        """Those that EnumerateDevices lists."""
        return [self._bus.object(UPOWER, path, self.display.interface)
                for path in self.upower.call("EnumerateDevices")]

    def history(self, kind="charge", timespan=0, resolution=0):
        """BAT0's (time, value, state) points."""
        return self.battery.call("GetHistory", "suu", kind, timespan, resolution)

    def configure(self, config):
        """Writes the file, from text or bytes. None keeps it."""
        if config is not None:
            self.config_file.write_bytes(config.encode() if isinstance(config, str) else config)

    def launch(self, config=None, *options, prefix=(), env=None):
        """Starts it, and returns with no virtual time gone, once it first waits or has ended.

        `prefix` is a command to run it under, such as strace.
        """
        assert not self.process, "it is already running"
        self.configure(config)
        self._notify.lines().clear()
        others = {client.pid for client in self._world.clients}
        self.process = self._world.spawn(
            *prefix, GAUGERD, "--config", self.config_file, "--state-dir", self.state_dir, *options,
            env={"NOTIFY_SOCKET": self.notify_socket, **(env or {})})
        self._runs.append(self.process)
        self._world.wait_for(lambda: not self.process.running or any(
            client.pid not in others and client.state in ("idle", "blocked")
            for client in self._world.clients), within=0, grace=PATIENCE)

    def start(self, config=None, *options, until="running", **launch_options):
        """Starts it, and waits until it is ready and, unless None, every Status is `until`."""
        __tracebackhide__ = True
        self.launch(config, *options, **launch_options)
        self._world.wait_for(lambda: "READY=1" in self.notifications or not self.process.running)
        assert self.process.running, self.log
        if until:
            self.wait_for_status(until)

    def wait_for_status(self, status, within="5min"):
        """Waits for every battery to have it and, if it is "running", a first reading."""
        __tracebackhide__ = True
        manager = self.manager.on("org.freedesktop.DBus.ObjectManager")

        def arrived():
            objects = manager.call("GetManagedObjects")
            gauges = [each[self.gauge.interface] for each in objects.values()
                      if self.gauge.interface in each]
            return all(gauge["Status"][1] == status
                       and (status != "running" or gauge["Device"][1] != "/") for gauge in gauges)
        self._world.wait_for(arrived, within)

    def end(self, signal_number=None):
        """Sends the signal, if any, and returns the exit status, whatever it is."""
        process, self.process = self.process, None
        if signal_number:
            process.popen.send_signal(signal_number)
        return process.wait().returncode

    def stop(self):
        __tracebackhide__ = True
        status = self.end(signal.SIGTERM)
        assert status == 0, f"gaugerd ended with status {status}\n{self.log}"

    def kill(self):
        __tracebackhide__ = True
        assert self.end(signal.SIGKILL) == -signal.SIGKILL, f"it had already ended\n{self.log}"

    def restart(self, config=None, *options, **start_options):
        self.stop()
        self.start(config, *options, **start_options)

    def reload(self, config=None):
        """Returns once it has handled the SIGHUP."""
        self.configure(config)
        self.process.popen.send_signal(signal.SIGHUP)
        self._world.settle()

    def ctl(self, *arguments, **options):
        """Runs gaugerctl, and returns its Result."""
        return self._world.run(GAUGERCTL, *arguments, **options)

    @property
    def log(self):
        """Its standard error, over all its runs."""
        return "".join(run.stderr for run in self._runs)

    @property
    def descriptors(self):
        return len(list(Path(f"/proc/{self.process.pid}/fd").iterdir()))

    @property
    def memory_kb(self):
        """Its private memory; or 0 under ASan, which holds on to what is freed, and finds leaks."""
        maps = Path(f"/proc/{self.process.pid}/smaps").read_text()
        sizes = re.findall(r"^Anonymous: +(\d+)", maps, re.M)
        return 0 if "asan" in maps else sum(map(int, sizes))

    @property
    def notifications(self):
        """The lines of this run's sd_notify() messages, such as "READY=1"."""
        return list(self._notify.lines())

    def close(self):
        __tracebackhide__ = True
        try:
            if self.process:
                self.stop()
        finally:
            self._notify.close()
