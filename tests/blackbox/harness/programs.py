"""Where the programs are, and how they are started."""

import os
import re
import subprocess
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[3]
BUILD = Path(os.environ.get("GAUGERD_BUILD_DIR", SOURCE / "build")).resolve()
GAUGERD = BUILD / "src/daemon/gaugerd"
GAUGERCTL = BUILD / "src/ctl/gaugerctl"
SIMULATOR = BUILD / "src/sim/gaugerd-sim"

# Real seconds. Only a test that is going to fail waits this long.
PATIENCE = 60


def spawn(command, env=None, **options):
    """Starts a process that cannot outlive the test run. `env` adds to the environment."""
    options.setdefault("stdin", subprocess.DEVNULL)
    return subprocess.Popen(["setpriv", "--pdeathsig", "TERM", *map(str, command)],
                            env={**os.environ, **(env or {})}, **options)


def read_text(path):
    return path.read_text(errors="replace") if path.exists() else ""


def check_sanitizers(output):
    __tracebackhide__ = True
    assert not re.search(r"ERROR: \w+Sanitizer|: runtime error: ", output), output
