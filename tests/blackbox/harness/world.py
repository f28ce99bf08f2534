"""A running gaugerd-sim. gaugerd-sim(1) lists the keys that its objects take."""

import collections
import contextlib
import re
import socket
import subprocess
import time
from pathlib import Path

from . import wire
from .bus import NotThere
from .programs import PATIENCE, SIMULATOR, check_sanitizers, read_text, spawn

UNITS = {"": 1, "us": 1e-6, "ms": 1e-3, "s": 1, "min": 60, "h": 3600, "d": 86400}

# `written` and `read` are bytes, or None if there was no such message. `result`: "ok", "EIO"...
Transfer = collections.namedtuple("Transfer", "time chip address result written read")
Client = collections.namedtuple("Client", "pid state wakeups")
Result = collections.namedtuple("Result", "returncode stdout stderr")


class ControlError(Exception):
    """The simulator refused a command."""


def seconds(duration):
    if not isinstance(duration, str):
        return duration
    number, unit = re.fullmatch(r"(-?[\d.]+) *([a-z]*)", duration).groups()
    return float(number) * UNITS[unit]


def _word(value):
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "none" if value is None else f'"{value}"'


def _value(text):
    for parse in (lambda: int(text, 0), lambda: float(text)):
        with contextlib.suppress(ValueError):
            return parse()
    return {"yes": True, "no": False, "none": None}.get(text, text)


class Thing:
    """An object of the world. `cell.charge` gets a key; `cell.charge = 5` and set() set them.

    Quantities come back in V, A, Ah, Ohm, percent, degrees Celsius and seconds.
    """

    def __init__(self, world, name):
        vars(self).update(_world=world, _name=name)

    def __str__(self):
        return self._name

    def __getattr__(self, key):
        if key.startswith("_"):
            raise AttributeError(key)
        return _value(self._do("get", key)[0])

    def __setattr__(self, key, value):
        self.set(**{key: value})

    def _do(self, command, *words, **settings):
        return self._world.control(command, self, *words, **settings)

    def set(self, **settings):
        if settings:
            self._do("set", **settings)


class Chip(Thing):
    def peek(self, register):
        return int(self._do("peek", register)[0], 0)

    def poke(self, register, value):
        self._do("poke", register, value)

    def pin(self, register, value):
        """Makes the host read this value, whatever the register holds."""
        self._do("pin", register, value)

    def unpin(self, *register):
        self._do("unpin", *register)

    def reset(self):
        self._do("reset")

    def fault(self, kind, **settings):
        """As in fault("refuse", nth=3, errno="EIO") or fault("timeout", for_="11s")."""
        self._do("fault", kind, **settings)

    def heal(self):
        self._do("heal")

    def _counts(self, column):
        rows = [[int(word, 0) for word in line.split()] for line in self._do("counts")]
        return collections.Counter({row[0]: row[column] for row in rows if row[column]})

    @property
    def reads_of(self):
        """A Counter, by register."""
        return self._counts(1)

    @property
    def writes_of(self):
        return self._counts(2)

    @property
    def log(self):
        return [transfer for transfer in self._world.log if transfer.chip == self._name]


class Process:
    """A command inside the world. `stdout` and `stderr` are what it has printed so far."""

    def __init__(self, world, command, stem, stdin_text=None, **options):
        self._world = world
        self._paths = stem.with_suffix(".out"), stem.with_suffix(".err")
        stem.write_text(stdin_text or "")
        with stem.open() as stdin, self._paths[0].open("w") as out, self._paths[1].open("w") as err:
            self.popen = spawn([SIMULATOR, "--join", world.directory, "--", *command],
                               **{"stdin": stdin, "stdout": out, "stderr": err, **options})
        self.pid = self.popen.pid

    @property
    def stdout(self):
        return read_text(self._paths[0])

    @property
    def stderr(self):
        return read_text(self._paths[1])

    @property
    def running(self):
        return self.popen.poll() is None

    def wait(self):
        """Waits for its end, and lets the time pass that it needs. Returns a Result."""
        deadline = time.monotonic() + PATIENCE
        while self.running:
            assert time.monotonic() < deadline, f"{self.popen.args} does not end\n{self.stderr}"
            if self._world.unblock():
                continue
            time.sleep(0.002)
            if Path(f"/proc/{self.pid}/stat").read_text().rpartition(") ")[2].startswith("S"):
                self._world.creep(0.002)
        return Result(self.popen.returncode, self.stdout, self.stderr)

    def stop(self):
        self.popen.terminate()
        return self.wait()


class World(Thing):
    """Starts with the bus `i2c` (number 1), `gpiochip` (0) and `cell` (2 Ah, 80 %, no load).

    Its own keys are those of the simulator's object "world": time, speed, date, boot_id and
    wakeups.
    """

    def __init__(self, folder, *options):
        super().__init__(self, "world")
        self._folder = Path(folder)
        self._folder.mkdir(parents=True, exist_ok=True)
        with open(self._folder / "simulator.log", "w") as log:
            self._server = spawn([SIMULATOR, "--speed", "0", *options], stdout=subprocess.PIPE,
                                 stderr=log, text=True)
        with self._server.stdout as announcement:
            self.directory = Path(announcement.readline().strip())
        assert self.directory.name, self.stderr
        self.pid = self._server.pid

        with socket.socket(socket.AF_UNIX) as connection:
            connection.settimeout(5 * PATIENCE)
            connection.connect(str(self.directory / "control"))
            self._control = connection.makefile("rw")
        self._processes = []
        self._chips = 0
        self.i2c, self.gpiochip, self.cell = self["i2c-1"], self["gpiochip0"], self["cell0"]

    def __setattr__(self, key, value):
        if key in ("speed", "date", "boot_id"):
            self.set(**{key: value})
        else:
            vars(self)[key] = value

    def __getitem__(self, name):
        """Any object by its name, such as world["gpiochip0:17"]."""
        return Chip(self, name)

    def control(self, command, *words, **settings):
        """Runs a line of the control language, and returns the lines of its answer."""
        assignments = [f"{key.rstrip('_')}={_word(value)}" for key, value in settings.items()]
        print(command, *map(_word, words), *assignments, file=self._control, flush=True)
        answer = []
        while (line := self._control.readline().rstrip("\n")).startswith("= "):
            answer.append(line[2:])
        if line != "ok":
            raise ControlError(line or f"the simulator has died\n{self.stderr}")
        return answer

    def add(self, kind, name=None, /, **settings):
        """Adds a bus, gpiochip, cell, pack or chip model.

        Chips need no name. The first without one gets the interrupt line gpiochip0:17.
        """
        if name is None:
            name = f"chip{self._chips}"
            if self._chips == 0:
                settings.setdefault("interrupt", "gpiochip0:17")
            self._chips += 1
        self.control("add", kind, name, **settings)
        return self[name]

    def load(self, dump, frozen=True, name="chip0"):
        """Adds the chip of a `gaugerctl dump` file."""
        self.control("load", name, dump, "frozen" if frozen else "initial")
        return self[name]

    def transfer(self, address, write=None, read=None, bus=1):
        """One raw transfer from the test itself: bytes to write, then how many to read.

        Returns what was read, or raises OSError.
        """
        return wire.transfer(self.directory, bus, address, write, read)

    def advance(self, duration):
        """Returns when that much time has passed and the clients have done all that it brought."""
        self.control("advance", seconds(duration))

    def settle(self):
        self.advance(0)

    def sleep(self, duration):
        """A host sleep that nobody announces. Logind.sleep() is an orderly one."""
        self.control("sleep", seconds(duration))

    def jump(self, duration):
        """Moves the wall clock, backwards too."""
        self.control("jump", seconds(duration))

    def reboot(self):
        """Kills what still runs, and starts the host anew: its boot ID, its clocks and its load."""
        self.control("reboot")
        self.settle()

    def unblock(self):
        """Lets the first sleep or slow transfer of a client end. Returns whether there was one."""
        blocked = any(client.state == "blocked" for client in self.clients)
        if blocked:
            self.control("unblock")
        return blocked

    def creep(self, duration):
        """Lets a little time pass, if there is an event loop that someone may be waiting for."""
        if any(client.state == "idle" for client in self.clients):
            self.advance(duration)

    def wait_for(self, condition, within="1min", step=None, grace=10):
        """Advances until `condition()` is true, and returns its value.

        Steps are a tenth of the time waited so far, unless given. A D-Bus object that is not
        there counts as false. At the limit, programs outside the lock-step still get `grace`
        real seconds; so within=0 waits in real time alone.
        """
        __tracebackhide__ = True
        limit, waited, deadline = seconds(within), 0, None
        self.settle()
        while True:
            try:
                if result := condition():
                    return result
            except NotThere as error:
                result = error
            if waited < limit:
                stride = min(seconds(step) or max(waited / 10, 0.01), limit - waited)
                self.advance(stride)
                waited += stride
                continue
            deadline = deadline or time.monotonic() + grace
            assert time.monotonic() < deadline, f"still {result!r} after {within}"
            time.sleep(0.005)

    def holds(self, condition, during, step="10s"):
        """Checks `condition()` now and after each step."""
        __tracebackhide__ = True
        end = self.time + seconds(during)
        while True:
            assert condition(), f"it stopped holding with {end - self.time:g} s to go"
            if (left := end - self.time) < 1e-6:
                return
            self.advance(min(seconds(step), left))

    @property
    def clients(self):
        return [Client(*map(_value, line.split())) for line in self.control("clients")]

    @property
    def log(self):
        """The latest 8192 transfers."""
        def parse(when, chip, address, result, *messages):
            data = {key: bytes.fromhex(text) for key, text in (m.split("=") for m in messages)}
            return Transfer(float(when), chip, int(address, 0), result, data.get("write"),
                            data.get("read"))
        return [parse(*line.split()) for line in self.control("log")]

    def clear(self):
        """Empties the transfer log, and zeroes every chip's counts."""
        self.control("clear", "log")

    def take_forbidden(self):
        """The forbidden accesses so far, which then no longer fail the test."""
        lines = self.control("forbidden")
        self.control("clear", "forbidden")
        return lines

    def spawn(self, *command, **options):
        """Starts a command in the world. Options: env (added), stdin_text, and Popen's own."""
        stem = self._folder / f"process-{len(self._processes)}"
        self._processes.append(Process(self, command, stem, **options))
        return self._processes[-1]

    def run(self, *command, **options):
        """Runs a command to its end, and returns a Result."""
        return self.spawn(*command, **options).wait()

    def output(self, *command, **options):
        """What a command that has to succeed prints, stripped."""
        __tracebackhide__ = True
        result = self.run(*command, **options)
        assert result.returncode == 0, result
        return result.stdout.strip()

    @property
    def stderr(self):
        return read_text(self._folder / "simulator.log")

    def close(self):
        """Stops everything, and fails on a forbidden access or a sanitizer's report."""
        __tracebackhide__ = True
        try:
            for process in self._processes:
                process.popen.kill()
                process.popen.wait()
            forbidden = self.take_forbidden()
        finally:
            self._server.terminate()
            status = self._server.wait(PATIENCE)
            self._control.close()
        assert status == 0, self.stderr
        assert not forbidden, "forbidden accesses:\n" + "\n".join(forbidden)
        for process in self._processes:
            check_sanitizers(process.stderr)
