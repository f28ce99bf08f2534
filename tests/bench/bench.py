"""Measures gaugerd beside upowerd. tests/README has the method. Arguments choose among PARTS."""

import concurrent.futures
import importlib
import itertools
import os
import platform
import subprocess
import sys
import time

from harness import GAUGERD
from table import HEADING, Row

# Those on the real clock come last, when nothing else of ours runs.
PARTS = ["polling", "disk", "estimates", "fidelity", "growth", "footprint", "speed"]


def describe_machine():
    with open("/proc/cpuinfo") as info:
        models = [line.split(":")[1].strip() for line in info if line.startswith("model name")]
    print(f"{os.cpu_count()} x {models[0] if models else platform.machine()}, "
          f"Linux {platform.release()}, {platform.freedesktop_os_release()['PRETTY_NAME']}")
    print(subprocess.getoutput(f"'{GAUGERD}' --version"), "with", subprocess.getoutput(
        "dpkg-query -W -f '${Package} ${Version}; ' libsystemd0 upower dbus-daemon").rstrip("; "))


def main(parts):
    if unknown := set(parts) - set(PARTS):
        sys.exit(f"bench: there is no part {unknown.pop()}; choose among {' '.join(PARTS)}")
    for name in ("NOTIFY_SOCKET", "WATCHDOG_USEC", "WATCHDOG_PID", "JOURNAL_STREAM"):
        os.environ.pop(name, None)
    os.environ["DBUS_SYSTEM_BUS_ADDRESS"] = "unix:path=/dev/null"

    began, verdicts = time.monotonic(), []
    describe_machine()
    print(f"\n{HEADING}")
    with concurrent.futures.ProcessPoolExecutor() as pool:
        tables = [importlib.import_module(part).measure(pool) for part in parts or PARTS]
        for line in itertools.chain(*tables):
            print(line, flush=True)
            if isinstance(line, Row) and line.target:
                verdicts.append(line.met)
    print(f"\n{sum(verdicts)} met and {verdicts.count(False)} missed, "
          f"in {time.monotonic() - began:.0f} s")


if __name__ == "__main__":
    main(sys.argv[1:])
