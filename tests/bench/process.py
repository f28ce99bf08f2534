"""What the kernel knows of a process."""

import collections
import os
import re
from pathlib import Path

Memory = collections.namedtuple("Memory", "resident private")
PRELOADED = ("libgaugerd-sim.so", "glib-clock.so")


def load():
    return f"load average {os.getloadavg()[0]:.1f}"


def _threads(pid, name):
    return [(thread / name).read_text() for thread in Path(f"/proc/{pid}/task").iterdir()]


def cpu_us(pid):
    return sum(int(text.split()[0]) for text in _threads(pid, "schedstat")) / 1e3


def sleeps(pid):
    """How often each of its threads has gone to sleep, and so had to be woken."""
    found = (re.search(r"\nPid:\s+(\d+).*\nvoluntary_ctxt_switches:\s+(\d+)", text, re.S)
             for text in _threads(pid, "status"))
    return collections.Counter({each[1]: int(each[2]) for each in found})


def memory_kb(pid):
    """Without the simulator's mappings.

    Private is anonymous memory: Private_* would depend on who else happens to map a library.
    """
    resident = private = 0
    previous_end, was_foreign = None, False
    for mapping in re.split(r"^(?=[0-9a-f]+-)", Path(f"/proc/{pid}/smaps").read_text(),
                            flags=re.M)[1:]:
        span, _, _, _, _, *path = mapping.partition("\n")[0].split()
        start, end = span.split("-")
        is_bss = not path and start == previous_end and was_foreign
        was_foreign = bool(path) and path[-1].endswith((*PRELOADED, "/clocks"))
        previous_end = end
        sizes = {key: int(size) for key, size in re.findall(r"^(\w+): +(\d+) kB", mapping, re.M)}
        # The kernel may have merged the library's zeroed data with a neighbour that is not its.
        if not was_foreign and not (is_bss and sizes["Size"] <= 16):
            resident += sizes["Rss"]
            private += sizes["Anonymous"]
    return Memory(resident, private)
