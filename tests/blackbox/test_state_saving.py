"""When the daemon saves, and what bad files, bad disks and cuts cost."""

import collections
import os
import re
import signal
import subprocess
from pathlib import Path

import pytest
from pytest import approx

from harness import SOURCE, DBusError, battery, section
from harness.chips import MODELS
from harness.saved import contents, generations, restore, saved_percentage, saves, stamps
from onsemi import VOLTAGE

CONFIG = battery("lc709203f")
FIXTURE_CYCLES = 5037


def complaints(daemon):
    return [line for line in daemon.log.splitlines() if str(daemon.state_dir) in line]


def move_to(world, daemon, charge):
    world.cell.charge = charge
    world.wait_for(lambda: daemon.battery.Percentage == approx(charge, abs=0.11), within="5min")


@pytest.fixture
def running(world, daemon):
    """Its gauge stays at whatever charge the test sets."""
    world.add("lc709203f", converge=False)
    daemon.start(CONFIG)


@pytest.fixture
def aged(daemon, running):
    """A stopped daemon with two generations, the newer from version 1's fixture. Their paths."""
    daemon.stop()
    older = generations(daemon)[-1]["path"]
    newer = older.with_name(older.name.replace(".0.", ".1."))
    newer.write_bytes((SOURCE / "tests/fixtures/version-1.state").read_bytes())
    return older, newer


def test_save_writes_what_is_new_and_nothing_else(world, daemon, running):
    move_to(world, daemon, 79.5)
    assert saved_percentage(daemon) == approx(80, abs=0.11)
    daemon.gauge.call("Save")
    assert saved_percentage(daemon) == daemon.battery.Percentage
    assert [fields["generation"] for fields in generations(daemon)] == [1, 2]

    before = stamps(daemon)
    daemon.gauge.call("Save")
    assert (stamps(daemon), saves(daemon)) == (before, 2)


def test_each_percent_is_saved(world, daemon, running):
    world.cell.load = "1A"
    world.holds(lambda: saved_percentage(daemon) - daemon.battery.Percentage < 1, during="20min")
    assert 10 <= saves(daemon) <= 18


def test_a_smaller_change_is_saved_after_ten_minutes(world, daemon, running):
    move_to(world, daemon, 79.5)
    world.wait_for(lambda: saves(daemon) == 2, within="15min", step="30s")
    assert world.time >= 600 and saved_percentage(daemon) == daemon.battery.Percentage


def test_a_drifting_voltage_is_saved_hourly(world, daemon, running):
    world["chip0"].pin(VOLTAGE, world["chip0"].peek(VOLTAGE) - 20)
    world.holds(lambda: saves(daemon) == 1, during="55min", step="5min")
    world.wait_for(lambda: saves(daemon) == 2, within="10min")


@pytest.mark.parametrize("occasion", ["sleep", "exit"])
def test_all_is_saved_before(world, logind, daemon, running, occasion):
    move_to(world, daemon, 79.5)
    shown = daemon.battery.Percentage
    if occasion == "exit":
        daemon.stop()
    else:
        logind.prepare_for_sleep(True)
        world.wait_for(lambda: "delay" not in logind.modes(), within="5s")
        daemon.kill()
    assert saved_percentage(daemon) == shown
    daemon.start()
    assert len(daemon.history()) == 3


def test_all_is_saved_before_the_critical_action(world, logind, daemon):
    world.cell.set(charge=2.9, load="200mA")
    world.add("lc709203f", converge=False)
    daemon.start(section("policy", action_delay="1 min") + CONFIG)
    world.wait_for(lambda: logind.actions, within="20min", step="5s")
    assert saved_percentage(daemon) == approx(daemon.battery.Percentage, abs=0.11)
    assert contents(daemon, "*.history")


@pytest.mark.parametrize("model", MODELS)
def test_an_idle_hour_writes_nothing_and_signals_nothing(world, bus, daemon, model):
    world.add(model, **({"firmware": True} if model == "ffg1040" else {}))
    daemon.start(battery(model))
    world.advance("3h")  # for the gauge to settle
    before, recorder = stamps(daemon), bus.record()
    world.advance("2h")
    assert stamps(daemon) == before
    assert recorder.signals(source=daemon.display) == []
    assert daemon.battery.UpdateTime > world.date - 600


def test_a_missing_folder_is_made(world, daemon):
    daemon.state_dir /= "not/there"
    world.add("lc709203f")
    daemon.start(CONFIG)
    assert saved_percentage(daemon) == daemon.battery.Percentage


SPOILERS = {
    "damaged": (lambda data: data.replace(b"uv 3", b"uv 4"), "is damaged"),
    "truncated": (lambda data: data[:-1], "truncated"),
    "zeroed": (lambda data: bytes(len(data)), "is damaged"),
    "huge": (lambda data: data * 10000, "is damaged"),
    "newer": (lambda data: data.replace(b"state 1", b"state 3"), "newer version"),
}


@pytest.mark.parametrize("spoiler", SPOILERS)
def test_a_bad_file_is_one_line_and_is_kept(world, daemon, aged, spoiler):
    spoil, cause = SPOILERS[spoiler]
    bad, good = aged
    bad.write_bytes(data := spoil(good.read_bytes()))
    daemon.start()
    assert daemon.battery.ChargeCycles == FIXTURE_CYCLES

    for charge in (78, 76, 74):
        move_to(world, daemon, charge)
    assert saves(daemon) == 4
    daemon.gauge.call("Forget")
    daemon.stop()
    assert bad.read_bytes() == data
    (line,) = complaints(daemon)
    assert str(bad) in line and cause in line


def test_a_file_that_goes_bad_under_the_daemon_is_kept_too(world, daemon, aged):
    daemon.start()
    for path in aged:
        path.write_text("?")
    move_to(world, daemon, 70)
    daemon.restart()
    assert daemon.battery.ChargeCycles == FIXTURE_CYCLES
    assert [path.read_text() for path in aged] == ["?", "?"]


def mounted(daemon, script):
    """A prefix that runs the script, with the state folder as $0, in a mount namespace."""
    user = ["--map-current-user", "--keep-caps"] if os.geteuid() else []
    prefix = ["unshare", "--mount", *user, "sh", "-ec", f'{script}; exec "$@"', daemon.state_dir]
    trial = subprocess.run(["unshare", "--mount", *user, "true"], capture_output=True, text=True)
    if trial.returncode:
        pytest.skip(f"needs a mount namespace: {trial.stderr}")
    return prefix


def check_serves_without_a_disk(world, daemon, *words):
    world.cell.load = "1A"
    world.advance("1h")
    assert daemon.battery.Percentage == approx(30, abs=1)
    assert len(daemon.history(timespan=600)) > 5
    with pytest.raises(DBusError, match="Failed"):
        daemon.gauge.call("Save")
    (line,) = complaints(daemon)
    assert all(word in line for word in words), line


def test_a_full_disk_is_one_line_until_there_is_room(world, daemon):
    world.add("lc709203f", converge=False)
    world.add("lc709204f", "second", bus=world.add("bus", "i2c-2"))
    daemon.start(CONFIG + battery("lc709204f", "BAT1", bus=2), prefix=mounted(
        daemon, 'mount -t tmpfs -o size=512k full "$0"; fallocate -l 512k "$0/filler"'))
    check_serves_without_a_disk(world, daemon, "No space left", "free some space")

    inside = Path(f"/proc/{daemon.process.pid}/root{daemon.state_dir}")
    assert os.listdir(inside) == ["filler"]
    (inside / "filler").unlink()
    daemon.gauge.call("Save")
    assert saves(daemon) == 1 and complaints(daemon)[1].endswith("works again")


def test_a_read_only_disk_is_one_line_and_is_still_read(world, daemon, aged):
    before = contents(daemon)
    daemon.start(prefix=mounted(daemon, 'mount --bind -o ro "$0" "$0"'))
    assert daemon.battery.ChargeCycles == FIXTURE_CYCLES
    check_serves_without_a_disk(world, daemon, "Read-only", "mount it writable")
    with pytest.raises(DBusError, match="Read-only"):
        daemon.gauge.call("Forget")
    daemon.stop()
    assert contents(daemon) == before


def traced(daemon, paths, *options):
    """How to launch it so that strace sees only the calls on the folder and these files."""
    watched = [daemon.state_dir, *paths, *(f"{path}.tmp" for path in paths)]
    return {
        "prefix": ["strace", "-D", "-y", "-qq", "-o", daemon.config_file.with_name("trace"),
                   *(f"--trace-path={path}" for path in watched), *options],
        # LeakSanitizer cannot work under a tracer.
        "env": {"ASAN_OPTIONS": os.environ.get("ASAN_OPTIONS", "") + ":detect_leaks=0"},
    }


@pytest.fixture
def save_calls(world, daemon, aged):
    """(name, nth of that name, line) for each system call of the save that follows a start."""
    before = contents(daemon)
    daemon.start(**traced(daemon, aged))
    assert saves(daemon) == 1
    trace = daemon.config_file.with_name("trace")
    daemon.kill()
    world.wait_for(lambda: "killed by" in trace.read_text(), within=0)
    restore(before)

    calls, counts = [], collections.Counter()
    for line in trace.read_text().splitlines():
        if match := re.match(r"(\w+)\(", line):
            if "O_DIRECTORY" in line:
                calls = []
            counts[match[1]] += 1
            calls.append((match[1], counts[match[1]], line))
    return calls


def test_a_save_is_write_fsync_rename_fsync(daemon, aged, save_calls):
    older = aged[0]
    steps = [line for name, _, line in save_calls if name.startswith(("write", "fsync", "rename"))]
    patterns = [rf"write\(\d+<{older}.tmp>", rf"fsync\(\d+<{older}.tmp>",
                rf'rename.*"{older.name}.tmp", .*"{older.name}"',
                rf"fsync\(\d+<{daemon.state_dir}>"]
    assert len(steps) == len(patterns) and all(map(re.match, patterns, steps)), steps


def test_a_save_cut_at_any_call_leaves_a_whole_generation(world, daemon, aged, save_calls):
    before, outcomes = contents(daemon), []
    for name, nth, line in save_calls:
        restore(before)
        daemon.launch(**traced(daemon, aged, f"--inject={name}:signal=KILL:when={nth}"))
        world.wait_for(lambda: not daemon.process.running)
        assert daemon.end() == -signal.SIGKILL, line
        outcomes.append([fields["generation"] for fields in generations(daemon)])

        daemon.start()
        assert daemon.battery.ChargeCycles == FIXTURE_CYCLES, line
        daemon.kill()
        assert not contents(daemon, "*.tmp"), line

    assert outcomes == sorted(outcomes) and (outcomes[0], outcomes[-1]) == ([1, 212], [212, 213])
    assert complaints(daemon) == []


def test_a_save_that_fails_at_any_step_loses_nothing(daemon, aged, save_calls):
    before = contents(daemon)
    steps = [call for call in save_calls if re.match("write|fsync|rename|.*O_CREAT", call[2])]
    assert len(steps) == 5
    for count, (name, nth, line) in enumerate(steps, 1):
        restore(before)
        daemon.start(**traced(daemon, aged, f"--inject={name}:error=EIO:when={nth}"))
        assert saves(daemon) == 0 and aged[1].read_bytes() == before[aged[1]], line
        assert daemon.log.count("Input/output error") == count, line
        daemon.gauge.call("Save")
        assert saves(daemon) == 1 and generations(daemon)[-1]["generation"] > 212, line
        daemon.kill()
