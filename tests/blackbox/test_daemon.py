"""The process: its options, reloads, messages to systemd and its end."""

import os
import signal
import subprocess

import pytest

from harness import GAUGERD, DBusError, WarningLevel, battery, mains, section
from harness.saved import saved_percentage
from onsemi import APT, MODE, OPERATE, RSOC_ALARM


def run(*arguments, **options):
    return subprocess.run([GAUGERD, *arguments], capture_output=True, text=True, **options)


def test_options():
    assert run("--version").stdout.startswith("gaugerd 0.")
    assert "--state-dir DIR" in run("--help").stdout
    for wrong, remedy in (("--frobnicate", "--help"), ("gaugerd.conf", "--config")):
        result = run(wrong)
        assert result.returncode == 64 and remedy in result.stderr


def test_a_bad_file_or_no_bus_stops_it_with_the_cause(tmp_path):
    file = tmp_path / "gaugerd.conf"
    file.write_text(battery("lc709204f", termination_current="1 A"))
    result = run("--config", file)
    assert result.returncode == 78 and f"{file}:5: " in result.stderr and "600 mA" in result.stderr

    file.write_text("")
    result = run("--config", file, "--state-dir", tmp_path)
    assert result.returncode == 1 and "cannot connect to the system bus" in result.stderr


def test_the_journal_gets_priorities_and_a_terminal_does_not(tmp_path):
    with open(tmp_path / "journal", "w+") as journal:
        status = os.fstat(journal.fileno())
        for stream in (f"{status.st_dev}:{status.st_ino}", "1:1"):
            subprocess.run([GAUGERD, "--config", tmp_path / "none"], stderr=journal,
                           env={**os.environ, "JOURNAL_STREAM": stream})
        journal.seek(0)
        first, second = journal.read().splitlines()
    assert first == "<3>" + second


@pytest.fixture
def two_chips(world):
    world.add("bus", "i2c-2")
    world.add("cell", "second", charge=40)
    return world.add("lc709204f"), world.add("lc709203f", bus="i2c-2", cell="second")


FIRST, SECOND = battery("lc709204f", poll_interval="1 h"), battery("lc709203f", "BAT1", bus=2)


def test_a_reload_adds_changes_and_removes_and_spares_the_rest(world, bus, daemon, two_chips):
    first, second = two_chips
    daemon.start(FIRST)
    signals, other = bus.record(), daemon.battery_named("BAT1")
    world.clear()

    daemon.reload(SECOND + FIRST)
    world.wait_for(lambda: other.Percentage == 40)
    reseeds = second.reseeds

    daemon.reload(FIRST + SECOND + "model = Spare\napt = 77\n")
    world.wait_for(lambda: other.Model == "Spare")
    assert (second.peek(APT), second.reseeds) == (77, reseeds)

    daemon.reload(FIRST)
    assert not other.exists and not daemon.gauge_named("BAT1").exists
    assert daemon.display.Percentage == 80 and second.peek(MODE) == OPERATE

    assert first.transfers == 0 and signals.changes(daemon.battery) == []
    assert [each.member for each in signals.signals() if each.member != "PropertiesChanged"] == [
        "InterfacesAdded", "DeviceAdded", "InterfacesRemoved", "DeviceRemoved"]


def test_two_batteries_can_trade_places_in_one_reload(world, daemon, two_chips):
    daemon.start(FIRST + SECOND)
    daemon.reload(battery("lc709203f", bus=2) + battery("lc709204f", "BAT1"))
    world.wait_for(lambda: (daemon.battery.Percentage, daemon.battery_named("BAT1").Percentage)
                   == (40, 80), within="3s")
    assert "holds the chip" not in daemon.log and daemon.gauge.Chip == "lc709203f"


def test_a_new_policy_reaches_the_warning_and_the_chip(world, daemon, two_chips):
    daemon.start(FIRST + mains())
    daemon.reload(FIRST + section("policy", low=85, critical=33))
    world.wait_for(lambda: daemon.display.WarningLevel == WarningLevel.LOW, within="1s")
    assert two_chips[0].peek(RSOC_ALARM) == 33 and not daemon.mains.exists


def test_a_bad_file_leaves_the_running_configuration_in_force(world, daemon, two_chips):
    daemon.start(FIRST)
    daemon.reload("[battery BAT0]\nchip = max17048\n")
    assert "gaugerd.conf:2: " in daemon.log and "stays in force" in daemon.log
    with pytest.raises(DBusError, match="Error.Config.*gaugerd.conf:"):
        daemon.manager.call("Reload")
    assert daemon.battery.Percentage == 80
    assert [daemon.notifications.count(each) for each in ("RELOADING=1", "READY=1")] == [2, 3]

    daemon.configure("")
    daemon.manager.call("Reload")
    assert not daemon.battery.exists


def test_systemd_is_told_what_is_wrong(world, daemon):
    daemon.start(FIRST, until="absent")
    assert "STATUS=0 of 1 gauges running; BAT0: no answer" in "".join(daemon.notifications)
    world.add("lc709204f")
    daemon.wait_for_status("running")
    assert daemon.notifications[-1] == "STATUS=1 of 1 gauges running"


def test_a_stop_in_mid_start_leaves_a_sleepy_chip_operating(world, daemon):
    chip = world.add("lc709203f", package="xe")
    daemon.launch(battery("lc709203f"))
    world.advance("300ms")
    assert daemon.end(signal.SIGINT) == 0
    world.advance("5s")
    assert chip.peek(MODE) == OPERATE


@pytest.mark.parametrize("chip_answers", [True, False])
def test_losing_the_bus_saves_and_ends_with_an_error(world, bus, daemon, chip_answers):
    chip = world.add("lc709204f")
    daemon.start(battery("lc709204f"))
    world.cell.load = "100mA"
    world.advance("8min")
    shown = daemon.battery.Percentage
    history = daemon.history()
    assert saved_percentage(daemon) > shown and len(history) > 2
    if not chip_answers:
        chip.fault("timeout")

    log, transfers = daemon.log, chip.transfers
    bus.stop()
    assert daemon.end() == 1 and chip.transfers - transfers < 30
    news, = daemon.log.removeprefix(log).splitlines()
    assert "lost the system bus" in news and saved_percentage(daemon) == shown

    bus.start()
    chip.heal()
    daemon.start()
    assert daemon.history()[:len(history)] == history
