"""How work and memory grow with the number of batteries and the length of the history."""

import re
import struct
import time
import zlib

from contenders import RESTING, UPOWERD_POLL_S, Gaugerd, Upowerd
from harness import battery, mains
from process import PRELOADED, cpu_us, memory_kb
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


def instructions(make_rig, count, minutes):
    with make_rig(count) as rig:
        profile = rig.folder / "profile"
        rig.start(["valgrind", "--tool=callgrind", "--compress-strings=no", "--compress-pos=no",
                   "--vgdb=no", f"--callgrind-out-file={profile}"])
        drain(rig, minutes)
        rig.stop()
        return instructions_in(profile)


def with_batteries(make_rig, count):
    """Instructions for MINUTES of discharge, with start and exit taken off; private memory."""
    with make_rig(count) as rig:
        rig.start()
        drain(rig, MINUTES)
        assert len(rig.daemon.upower.call("EnumerateDevices")) == count + 1
        memory = memory_kb(rig.pid).private
    return instructions(make_rig, count, 2 + MINUTES) - instructions(make_rig, count, 2), memory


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


def with_history(rig, write, count):
    """The least CPU time in us for a week's graph and the statistics; private memory."""
    rig.stop()
    write(rig.state_dir, list(week(count)))
    rig.start()
    pid, times = rig.pid, []
    for _ in range(7):
        before = cpu_us(pid)
        points = rig.battery.call("GetHistory", "suu", "charge", WEEK_S, 150)
        rig.battery.call("GetStatistics", "s", "discharging")
        time.sleep(0.01)
        times.append(cpu_us(pid) - before)
        assert len(points) >= 100
    return min(times), memory_kb(pid).private


def histories(rig, write):
    with rig:
        rig.start()
        return [with_history(rig, write, USUAL_SAMPLES * factor) for factor in (1, LONGER)]


def rows(names, factor, ours, theirs):
    for column, (name, scale) in enumerate(names):
        both = [[each[column] / scale for each in runs] for runs in (ours, theirs)]
        yield Row(name, *(more / less for less, more in both), f"<= {factor}",
                  "; ".join(f"{less:.3g} to {more:.3g}" for less, more in both))


def measure(pool):
    jobs = [[pool.submit(with_batteries, make_rig, count) for count in (1, BATTERIES)]
            for make_rig in (our_batteries, their_batteries)]
    yield f"Growth from 1 battery to {BATTERIES}, as a factor"
    yield from rows([(f"millions of instructions in {MINUTES} minutes", 1e6),
                     ("private memory, MB", 1e3)], BATTERIES,
                    *([run.result() for run in runs] for runs in jobs))

    yield f"Growth from {USUAL_SAMPLES} samples of history to {LONGER} times that, as a factor"
    yield from rows([("ms of CPU for GetHistory and GetStatistics", 1e3),
                     ("private memory, MB", 1e3)], LONGER,
                    histories(Gaugerd("LC709204F", real_clock=True), write_our_history),
                    histories(Upowerd(real_clock=True), write_their_history))
