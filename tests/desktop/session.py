"""A throw-away desktop session: an X server in memory, a session bus and an empty home."""

import contextlib
import os
import signal
import subprocess
from pathlib import Path

from harness.programs import spawn

WIDTH = 820
SCREEN_READER = Path(__file__).with_name("screen-reader")


class Screenshot:
    def __init__(self, path):
        self._bytes = subprocess.check_output(["convert", path, "-depth", "8", "rgb:-"])

    def pixels(self, colour):
        """The (x, y) of each pixel that is close to this (red, green, blue)."""
        near = [bytes(abs(value - wanted) < 60 for value in range(256)) for wanted in colour]
        matches = zip(*(self._bytes[channel::3].translate(near[channel]) for channel in range(3)))
        return [(index % WIDTH, index // WIDTH) for index, match in enumerate(matches)
                if all(match)]


class Session:
    def __init__(self, home):
        self.home, self._processes = home, []
        (home / "run").mkdir(mode=0o700, parents=True)
        # Nothing of the user's own session may leak in. The system bus is the test's private one.
        self._environment = {
            "PATH": os.defpath, "HOME": home, "XDG_RUNTIME_DIR": home / "run", "LANG": "C.UTF-8",
            "GSETTINGS_BACKEND": "keyfile",
            "DBUS_SYSTEM_BUS_ADDRESS": os.environ["DBUS_SYSTEM_BUS_ADDRESS"]}
        self._environment["DISPLAY"] = ":" + self._serve(
            "Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-screen", "0", f"{WIDTH}x620x24")
        self._environment["DBUS_SESSION_BUS_ADDRESS"] = self._serve(
            "dbus-daemon", "--session", "--nofork", "--print-address")

    def _command(self, command):
        return ["env", "-i", *(f"{key}={value}" for key, value in self._environment.items()),
                *map(str, command)]

    def _serve(self, *command):
        with self.start(*command, stdout=subprocess.PIPE, text=True).stdout as announcement:
            return announcement.readline().strip()

    def start(self, *command, **options):
        with open(self.home / "log", "a") as log:
            self._processes.append(spawn(self._command(command), start_new_session=True,
                                         **{"stdout": log, "stderr": log, **options}))
        return self._processes[-1]

    def run(self, *command):
        return subprocess.run(self._command(command), capture_output=True, text=True).stdout

    def write(self, name, text):
        (self.home / name).parent.mkdir(parents=True, exist_ok=True)
        (self.home / name).write_text(text)

    def text(self):
        return self.run(SCREEN_READER)

    def click(self, text):
        self.run(SCREEN_READER, text)

    def screenshot(self, path):
        path.parent.mkdir(exist_ok=True)
        self.run("import", "-window", "root", path)
        return Screenshot(path)

    def close(self):
        """Ends each program with all that it started, such as the services of the session bus."""
        for process in reversed(self._processes):
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGTERM)
            process.wait()
