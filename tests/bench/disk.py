"""What a day with one full cycle writes, counted from the system calls."""

import collections
import re

from contenders import GAUGES, UPOWERD_POLL_S, Gaugerd, Upowerd
from harness import seconds
from process import memory_kb
from table import Row

WRITES = "write,writev,pwrite64,pwritev,pwritev2,sendfile,copy_file_range"
SYNCS = "fsync,fdatasync"

# From 100 % to 4 % and back. The last part is the one in which nothing changes.
DAY = [
    ("8h", dict(charger=False, load="240mA")),
    ("4h", dict(charger=True)),
    ("12h", {}),
]

Use = collections.namedtuple("Use", "bytes saves syncs calls")


class Tracer:
    def __init__(self, rig):
        self._rig, self._log, self._seen = rig, rig.folder / "calls", 0
        rig.start(["strace", "--follow-forks", "--seccomp-bpf", "--decode-fds=path", "-s0",
                   f"--trace={WRITES},{SYNCS}", "--status=successful", "-o", self._log])

    def take(self):
        """The Use of the state folder since the last time. A save is a sync of a file."""
        lines = self._log.read_text().splitlines()
        pattern = rf"(\w+)\(\d+<{re.escape(str(self._rig.state_dir))}(/?).* = (\d+)$"
        calls = [call.groups() for line in lines[self._seen:] if (call := re.search(pattern, line))]
        self._seen = len(lines)
        synced = [is_file for name, is_file, _ in calls if name in SYNCS.split(",")]
        return Use(sum(int(size) for _, _, size in calls), synced.count("/"), len(synced),
                   len(calls))


def day(gauge):
    """For each daemon, the Use of each part of the day, and its private memory after it."""
    parts, ours, theirs = [], [], []
    with Gaugerd(gauge, charge=100) as rig:
        tracer = Tracer(rig)
        for duration, cell in DAY:
            rig.cell.set(**cell)
            parts.append([])
            for _ in range(int(seconds(duration) / UPOWERD_POLL_S)):
                rig.world.advance(UPOWERD_POLL_S)
                parts[-1].append(rig.reading())
            ours.append(tracer.take())
        memory = [memory_kb(rig.pid).private]
    with Upowerd(parts[0][0]) as rig:
        tracer = Tracer(rig)
        for readings in parts:
            collections.deque(rig.replay(readings), 0)
            theirs.append(tracer.take())
        memory.append(memory_kb(rig.pid).private)
    return (ours, theirs), memory


def measure(pool):
    uses, memories = zip(*pool.map(day, GAUGES))
    days = dict(zip(GAUGES, uses))
    totals = {gauge: [Use(*map(sum, zip(*parts))) for parts in both]
              for gauge, both in days.items()}

    yield "Synced saves in a day with one full cycle"
    for gauge, (ours, theirs) in totals.items():
        yield Row(gauge, ours.saves, theirs.saves, "<= 300",
                  f"syncs {ours.syncs} and {theirs.syncs}")
    yield "kB written in that day"
    for gauge, (ours, theirs) in totals.items():
        yield Row(gauge, ours.bytes / 1e3, theirs.bytes / 1e3, "ratio < 1")
    yield f"Writes and syncs in its last {DAY[-1][0]}, when nothing changes"
    for gauge, (ours, theirs) in days.items():
        yield Row(gauge, ours[-1].calls, theirs[-1].calls, "= 0")
    yield "Memory in kB after that day, with the chip that compares worst"
    yield Row("private", *max(memories, key=lambda both: both[0] / both[1]), "ratio <= 0.6")
