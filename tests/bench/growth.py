"""How work and memory grow with the number of batteries and the length of the history."""

import re
import struct
import time
import zlib

from contenders import RESTING, UPOWERD_POLL_S, Gaugerd, Upowerd
from harness import battery, mains
from process import PRELOADED, memory_kb
from table import Row

BATTERIES = 32
MINUTES = 10

WEEK_S = 7 * 86400
USUAL_SAMPLES, LONGER = 3000, 10


def our_batteries(count):
    rig = Gaugerd("LC709204F")
    for number in range(1, count):
        rig.world.add("lc709204f", bus=rig.world.add("bus", f"i2c-{number + 1}"))
    rig.configure(mains() + "".join(battery("lc709204f", f"BAT{number}", bus=number + 1)
                                    for number in range(1, count)), interrupt=None)
    return rig


def their_batteries(count):
    return Upowerd(batteries=count)


def drain(rig, minutes):
    for poll in range(minutes * 60 // UPOWERD_POLL_S):
        if isinstance(rig, Upowerd):
            rig.show(RESTING._replace(percent=80 - poll * 0.4, current=-1))
        else:
            rig.cell.load = "1A"
        rig.world.advance(UPOWERD_POLL_S)


def instructions_in(profile):
    """Those of a callgrind profile, but for the simulator's."""
    total, foreign, is_call = 0, False, False
    for line in profile.read_text().splitlines():
        if line.startswith("ob="):
            foreign = line.endswith(PRELOADED)
        elif (cost := re.fullmatch(r"\d+ (\d+)", line)) and not is_call and not foreign:
            total += int(cost[1])
        is_call = line.startswith("calls=")
    return total


def cost(prepare, work, less, more):
    """The instructions that `more` work takes beyond `less`, and the private memory after it."""
    counts = []
    for amount in (less, more):
        with prepare() as rig:
            profile = rig.folder / "profile"
            rig.start(["valgrind", "--tool=callgrind", "--compress-strings=no", "--compress-pos=no",
                       "--vgdb=no", f"--callgrind-out-file={profile}"])
            work(rig, amount)
            rig.stop()
            counts.append(instructions_in(profile))
    with prepare() as rig:
        rig.start()
        work(rig, more)
        return (counts[1] - counts[0]) / 1e6, memory_kb(rig.pid).private


def with_batteries(make_rig, count):
    def work(rig, minutes):
        drain(rig, minutes)
        assert len(rig.daemon.upower.call("EnumerateDevices")) == count + 1
    return cost(lambda: make_rig(count), work, 2, 2 + MINUTES)


def week(count):
    """Time, charge and state of samples that end now, with one cycle a day."""
    for number in range(count):
        age = WEEK_S * (count - number) // (count + 1)
        phase = 2 * (-age % 86400) / 86400 - 1
        yield int(time.time()) - age, 5 + 95 * abs(phase), 1 if phase > 0 else 2


def write_our_history(folder, samples):
    """By gaugerd-state(5)."""
    records = (struct.pack("<IIHBB5I", when, when - samples[0][0], 1, state, 0, int(percent * 1e4),
                           0, 0, 0, 0) for when, percent, state in samples)
    next(folder.glob("*.history")).write_bytes(b"gaugerd history 1\n" + b"".join(
        record + struct.pack("<I", zlib.crc32(record)) for record in records))


def write_their_history(folder, samples):
    next(folder.glob("history-charge-*")).write_text("".join(
        f"{when}\t{percent:.3f}\t{'dis' * (state - 1)}charging\n"
        for when, percent, state in samples))


def with_history(make_rig, write, count):
    def prepare():
        rig = make_rig(1)
        rig.start()
        rig.stop()
        write(rig.state_dir, list(week(count)))
        return rig

    def work(rig, times):
        for _ in range(times):
            assert len(rig.battery.call("GetHistory", "suu", "charge", WEEK_S, 150)) >= 100
            rig.battery.call("GetStatistics", "s", "discharging")
    return cost(prepare, work, 1, 2)


def rows(work, factor, jobs):
    results = [[run.result() for run in runs] for runs in jobs]
    for column, name in enumerate([f"millions of instructions {work}", "private memory, kB"]):
        both = [[each[column] for each in runs] for runs in results]
        yield Row(name, *(more / less for less, more in both), f"<= {factor}",
                  "; ".join(f"{less:.4g} to {more:.4g}" for less, more in both))


def measure(pool):
    batteries = [[pool.submit(with_batteries, make_rig, count) for count in (1, BATTERIES)]
                 for make_rig in (our_batteries, their_batteries)]
    histories = [[pool.submit(with_history, *daemon, USUAL_SAMPLES * each) for each in (1, LONGER)]
                 for daemon in ((our_batteries, write_our_history),
                                (their_batteries, write_their_history))]
    yield f"Growth from 1 battery to {BATTERIES}, as a factor"
    yield from rows(f"in {MINUTES} minutes", BATTERIES, batteries)
    yield f"Growth from {USUAL_SAMPLES} samples of history to {LONGER} times that, as a factor"
    yield from rows("for graph and statistics", LONGER, histories)
