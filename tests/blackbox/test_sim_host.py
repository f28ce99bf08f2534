"""The simulated host: its boot ID, its brown-outs and its reboots."""

import signal
import sys
import uuid

import pytest
from pytest import approx

from harness import ControlError, World, battery

BOOT_ID_FILE = "/proc/sys/kernel/random/boot_id"
SOME_ID = "01234567-89ab-4cde-8f01-23456789abcd"

ASK_LIBSYSTEMD = """
import ctypes, uuid
boot_id = ctypes.create_string_buffer(16)
assert ctypes.CDLL("libsystemd.so.0").sd_id128_get_boot(boot_id) == 0
print(uuid.UUID(bytes=boot_id.raw))
"""
# libsystemd 252 calls open(), and later releases openat(). Either may be the fortified form.
OPEN_WITH = """
import ctypes, os, sys
function, path = sys.argv[1:]
directory = [-100] if "openat" in function else []  # AT_FDCWD
print(os.read(ctypes.CDLL(None)[function](*directory, path.encode(), os.O_RDONLY), 99).decode())
"""
READ_CLOCKS = """
import time
print(*map(time.clock_gettime, (time.CLOCK_MONOTONIC, time.CLOCK_BOOTTIME, time.CLOCK_REALTIME)))
"""
# It never talks to the simulator, and nor does its child.
SILENT_FAMILY = """
import os, signal
if os.fork() == 0:
    print("forked", flush=True)
    signal.pause()
os.wait()
print("saw the child die", flush=True)
"""


@pytest.fixture
def other_world(tmp_path):
    world = World(tmp_path / "other")
    yield world
    world.close()


def test_every_world_starts_with_the_same_boot_id(world, other_world):
    assert world.output("cat", BOOT_ID_FILE) == world.boot_id == other_world.boot_id


def test_libsystemd_gets_the_boot_id_that_is_set(world):
    world.boot_id = SOME_ID.upper()
    assert world.output(sys.executable, "-c", ASK_LIBSYSTEMD) == SOME_ID


@pytest.mark.parametrize("function", ["open64", "__open64_2", "openat64", "__openat64_2"])
def test_each_way_to_open_the_boot_id_finds_it(world, function):
    assert world.output(sys.executable, "-c", OPEN_WITH, function, BOOT_ID_FILE) == world.boot_id


@pytest.mark.parametrize("text", ["", SOME_ID[:-1], SOME_ID.replace("-", "0"),
                                  SOME_ID.replace("a", "g"),
                                  "00000000-0000-0000-0000-000000000000"])
def test_a_boot_id_that_libsystemd_would_reject_is_refused(world, text):
    before = world.boot_id
    with pytest.raises(ControlError, match="UUID"):
        world.boot_id = text
    assert world.boot_id == before


def expect_killed(process):
    assert process.wait().returncode == -signal.SIGKILL


def test_a_brown_out_kills_the_daemon_and_spares_the_bus_and_the_chip(world, daemon, logind):
    chip, cell = world.add("lc709204f"), world.cell
    cell.set(physics="real", brownout="3.4V")
    daemon.start(battery("lc709204f"))
    cell.set(charge=30, load="1A", power="2W")
    world.advance("1h")

    assert daemon.end() == -signal.SIGKILL and world.clients == []
    assert (cell.browned_out, cell.current, cell.tripped, chip.resets) == (True, 0, False, 0)
    assert cell.voltage > 3.5 and 3 < cell.charge < 15

    cell.charger = True
    cell.charger_current = "3A"
    assert cell.browned_out, "the board stays off until it is started"
    calls = len(logind.calls)
    world.reboot()
    daemon.start()
    world.wait_for(lambda: len(logind.calls) > calls)


def test_a_program_does_not_run_in_the_moment_of_the_brown_out(world):
    world.cell.set(brownout="3.8V")
    process = world.spawn(sys.executable, "-c", "import time; time.sleep(10); print('woke')")
    world.wait_for(lambda: world.clients, within=0)
    world.control("at", "+10s", "set", "cell0", load="5A")
    world.advance("1min")
    expect_killed(process)
    assert process.stdout == ""


@pytest.mark.parametrize("options", [(), ("--real-clock",)], ids=["virtual", "real-clock"])
def test_a_reboot_kills_every_program_of_its_world_and_no_other(tmp_path, other_world, options):
    world = World(tmp_path / "world", *options)
    try:
        ours, theirs = (each.spawn(sys.executable, "-c", SILENT_FAMILY)
                        for each in (world, other_world))
        world.wait_for(lambda: ours.stdout and theirs.stdout, within=0)
        world.reboot()
        expect_killed(ours)
        assert ours.stdout == "forked\n" and theirs.running
    finally:
        other_world.reboot()
        world.close()


@pytest.mark.parametrize("loss", [{"tripped": True}, {"pack": None}, {"load": "10A"}], ids=str)
@pytest.mark.parametrize("board, survives", [
    ({"brownout": 0}, True),
    ({"brownout": "3.3V"}, False),
    ({"brownout": "3.3V", "charger": True, "charger_current": "11A"}, True),
    ({"brownout": "3.3V", "charger": True, "charger_current": "100mA"}, False)], ids=str)
def test_a_board_browns_out_unless_a_charger_carries_it(world, loss, board, survives):
    world.cell.set(load="500mA", **board)
    assert not world.cell.browned_out
    world.cell.set(**loss)
    assert world.cell.browned_out != survives


def test_a_trip_browns_out_a_board_that_would_run_lower(world):
    world.cell.set(physics="real", charge=5, load="1A", brownout="2V")
    world.advance("20min")
    assert world.cell.tripped and world.cell.browned_out


def test_a_reboot_draws_the_load_again(world):
    cell = world.cell
    cell.set(charge=2, load="2A", brownout="3.4V")
    world.reboot()
    assert cell.browned_out, "the pack is still too weak"
    cell.charge = 50
    world.reboot()
    assert (cell.browned_out, cell.current) == (False, -2)
    with pytest.raises(ControlError, match="can only be read"):
        cell.browned_out = True


def test_a_reboot_starts_the_clocks_again_but_for_the_wall_clock(world):
    world.date = 2_000_000_000
    world.sleep("1h")
    world.reboot()
    world.advance("2s")
    clocks = [*map(float, world.output(sys.executable, "-c", READ_CLOCKS).split())]
    assert clocks == approx([7, 7, 2_000_003_602], abs=0.001)


def test_each_reboot_brings_a_new_boot_id_that_follows_from_the_last(world, other_world):
    seen = {world.boot_id}
    for _ in range(5):
        world.reboot()
        other_world.reboot()
        assert world.output("cat", BOOT_ID_FILE) == other_world.boot_id
        assert uuid.UUID(world.boot_id).version == 4
        seen.add(world.boot_id)
    assert len(seen) == 6
