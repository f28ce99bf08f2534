"""The simulator's virtual clock, and its lock-step with the programs inside."""

import sys
import time

import pytest
from jeepney import HeaderFields, new_method_return

from harness import World
from harness.probe import probe


def start_loop(world, *arguments):
    process = probe(world, "loop", *arguments)
    world.wait_for(lambda: (process.pid, "idle", 0) in world.clients, within=0)
    return process


def firings(process):
    """Expiries, and the monotonic, boot and wall clocks."""
    return [tuple(map(int, line.split())) for line in process.stdout.splitlines()]


def test_time_waits_for_a_slow_client(world):
    process = start_loop(world, "monotonic", 30, 0.02)
    world.advance("100s")
    assert firings(process) == [(1, 30, 30, 30), (1, 60, 60, 60), (1, 90, 90, 90)]
    assert (world.time, world.wakeups, world.clients[0].wakeups) == (100, 3, 3)


def test_no_timer_is_missed_in_a_day(world):
    process = start_loop(world, "boottime", 60)
    world.advance("1d")
    assert [firing[:2] for firing in firings(process)] == [(1, t) for t in range(60, 86401, 60)]


@pytest.mark.parametrize("clock, firing", [("monotonic", (1, 30, 3630, 3630)),
                                           ("boottime", (120, 10, 3610, 3610))])
def test_host_sleep_stops_only_the_monotonic_clock(world, clock, firing):
    world.cell.load = "200mA"
    process = start_loop(world, clock, 30)
    world.advance(10)
    world.sleep("1h")
    assert world.cell.charge == pytest.approx(70, abs=0.1)
    world.advance(20)
    assert firings(process)[0] == firing


def test_a_jump_moves_only_the_wall_clock(world):
    process = start_loop(world, "monotonic", 30)
    world.jump("-1h")
    world.advance(30)
    assert firings(process) == [(1, 30, 30, -3570)]
    world.date = 86400
    assert world.output("date", "-u", "+%F") == "1970-01-02"


def test_a_slow_transfer_blocks_its_caller_but_not_the_clock(world):
    world.add("multiplexer").fault("timeout", time="5s")
    process = start_loop(world, "monotonic", 30)
    world.advance(32)
    assert (world.clients[0].state, firings(process)) == ("blocked", [])
    assert world.unblock()
    assert (world.time, firings(process)) == (35, [(1, 35, 35, 35)])


@pytest.mark.parametrize("nanoseconds, time_after", [(0, 7200), (1, 7200.000001)])
def test_a_sleep_takes_virtual_time_and_never_ends_early(world, nanoseconds, time_after):
    """sleep(1) would not do, since some versions ask for a nanosecond more than they are told."""
    assert probe(world, "nanosleep", 7200, nanoseconds).wait().stdout == "0\n"
    assert world.time == time_after


def test_a_signal_ends_a_sleep(world):
    process = world.spawn("sleep", "2h")
    world.wait_for(lambda: world.clients, within=0)
    process.popen.terminate()
    assert (process.popen.wait(), world.time) == (-15, 0)


def test_a_program_that_blocks_elsewhere_does_not_stop_time(world):
    world.spawn(sys.executable, "-IS", "-c", "import signal, time; time.sleep(1); signal.pause()")
    world.wait_for(lambda: world.clients, within=0)
    world.advance("1min")
    assert (world.time, world.clients[0].state) == (60, "free")


def test_time_waits_for_the_answer_to_a_dbus_call(world, bus):
    peer = bus.connect()
    process = probe(world, "call", peer.unique_name)
    while (call := peer.receive(timeout=60)).header.fields.get(HeaderFields.member) != "Ponder":
        continue
    world.speed = 100000
    time.sleep(0.1)  # nearly three hours, were the clock to run
    peer.send(new_method_return(call))
    assert process.wait().stdout == "answered\n"


def test_speed_runs_the_clock_and_zero_stops_it_even_when_it_lags(world):
    process = start_loop(world, "monotonic", 30, 0.02)
    world.speed = 100000
    world.wait_for(lambda: len(firings(process)) > 2, within=0)
    world.settle()  # answered, although the client now never catches up
    world.speed = 0
    stopped = world.time
    world.settle()
    assert world.time == stopped


def test_real_clock_leaves_the_programs_alone(tmp_path):
    world = World(tmp_path, "--real-clock")
    world.cell.load = "1A"
    world.advance("1h")
    before = time.time()
    seen = float(world.output("date", "+%s.%N"))
    assert before <= seen <= time.time()
    assert world.cell.charge == pytest.approx(30)
    world.close()
