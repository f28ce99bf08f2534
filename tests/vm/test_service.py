"""The daemon under the real systemd, logind and system bus."""

import re
import subprocess

import pytest

from board import TAKE_OVER, battery, mains
from guest import PATIENCE, eventually
from harness import State, section
from harness.daemon import GAUGER, UPOWER

NOBODY = "setpriv --reuid=nobody --regid=nogroup --clear-groups"
CYCLE_COUNT = 0x17


@pytest.fixture
def chip(board):
    return board.add("lc709204f")


@pytest.mark.parametrize("upower_package", ["installed", "absent"])
def test_a_user_can_read_but_not_recalibrate(guest, board, chip, upower_package):
    if upower_package == "absent":
        guest.run("dpkg --purge upower")
    board.start(battery("lc709204f"), how=TAKE_OVER)
    assert "BAT0" in guest.run(f"{NOBODY} gaugerctl status")
    assert guest.run(f"{NOBODY} busctl get-property {UPOWER} /org/freedesktop/UPower/devices/"
                     f"DisplayDevice {UPOWER}.Device Percentage") == "d 80"

    recalibrate = f"busctl call {GAUGER} /org/gaugerd/Gauger1/battery/BAT0 {GAUGER}.Battery " \
                  "Recalibrate"
    assert guest.attempt(f"{NOBODY} {recalibrate}") == (1, "Call failed: Access denied")
    assert chip.reseeds == 0
    guest.run(recalibrate)
    assert chip.reseeds == 1


def test_the_status_text_names_the_trouble(guest, board, chip):
    chip.present = False
    board.start(battery("lc709204f"), until="absent")
    assert guest.unit("StatusText").startswith("0 of 1 gauges running; BAT0: no answer from 0x0B")
    chip.present = True
    eventually(lambda: guest.unit("StatusText") == "1 of 1 gauges running")


def test_reload(guest, board, chip):
    board.start(battery("lc709204f", model="first"))
    daemon = guest.unit("MainPID")

    board.configure(battery("lc709204f", model="second"))
    guest.run("systemctl reload gaugerd")
    eventually(lambda: board.device().get("Model") == "second")

    board.configure(battery("lc709204f", modle="third"))
    assert guest.attempt("systemctl reload gaugerd")[0] != 0
    assert "/etc/gaugerd.conf:6:" in board.log()
    assert board.device()["Model"] == "second"
    assert (guest.unit("MainPID"), guest.unit("ActiveState")) == (daemon, "active")
    assert chip.reseeds == 0


def test_a_bad_configuration_fails_once(guest, board):
    board.configure(battery("lc709204f", bus=None))
    assert guest.attempt(TAKE_OVER)[0] != 0
    assert (guest.unit("ExecMainStatus"), guest.unit("SubState")) == ("78", "failed")
    assert "gaugerd --check" in guest.attempt("gaugerctl status")[1]


def test_the_watchdog_is_fed_and_restarts_a_hung_daemon(guest, board, chip):
    guest.write("/etc/systemd/system/gaugerd.service.d/short.conf", "[Service]\nWatchdogSec=8s\n")
    guest.run("systemctl daemon-reload")
    board.start(battery("lc709204f", poll_interval="1 h"))
    daemon, began = guest.unit("MainPID"), int(guest.unit("WatchdogTimestampMonotonic"))
    eventually(lambda: int(guest.unit("WatchdogTimestampMonotonic")) > began + 2.5 * 8e6)
    assert (guest.unit("MainPID"), guest.unit("NRestarts")) == (daemon, "0")

    guest.run(f"kill -STOP {daemon}")
    eventually(lambda: guest.unit("NRestarts") == "1")
    assert "Watchdog timeout" in guest.run("journalctl -u gaugerd -n 20")
    board.wait_for_status("running")
    assert chip.reseeds == 0


def test_it_comes_back_after_the_bus_has_died(guest, board, chip):
    board.start(battery("lc709204f"))
    daemon = guest.unit("MainPID")
    guest.run("systemctl kill --signal=KILL dbus")
    eventually(lambda: guest.unit("MainPID") not in (daemon, "0"))
    board.wait_for_status("running")
    assert guest.owner(UPOWER) == "gaugerd"


def test_a_suspend_through_logind_ends_with_a_fresh_reading(guest, world, board, chip):
    """In the kernel's test mode, which freezes all processes and thaws them 5 s later."""
    board.start(battery("lc709204f", interrupt=None, poll_interval="1 h"))
    eventually(lambda: "gaugerd" in guest.run("systemd-inhibit --list --mode=delay"))
    world.cell.set(charge=70)

    guest.run("echo freezer >/sys/power/pm_test; systemctl suspend")
    eventually(lambda: guest.run("cat /sys/power/suspend_stats/success") != "0")
    eventually(lambda: board.device()["Percentage"] == pytest.approx(70, abs=1))
    assert "Delay lock is active" not in guest.run("journalctl -b -u systemd-logind")
    eventually(lambda: "gaugerd" in guest.run("systemd-inhibit --list --mode=delay"))


def test_an_empty_battery_powers_the_machine_off(guest, world, board, chip):
    world.cell.set(charge=6, load="500mA")
    chip.poke(CYCLE_COUNT, 37)
    guest.run("systemctl --no-reload enable gauge-bridge")
    board.start(battery("lc709204f") + mains()
                + section("policy", startup_grace="5 s", action_delay="5 s"), how=TAKE_OVER)
    world.cell.set(charge=4)
    eventually(lambda: board.device()["Percentage"] < 4.5)
    history = board.history()
    assert board.device()["ChargeCycles"] == 37

    world.cell.set(charge=1.5)
    guest.qemu.wait(PATIENCE)
    assert "reboot: Power down" in guest.console.read_text(errors="replace")
    assert b"needs_recovery" not in subprocess.check_output(["dumpe2fs", "-h", guest.disk])

    # The cell runs flat and the gauge forgets, so what comes back comes from the disk.
    chip.reset()
    assert chip.peek(CYCLE_COUNT) == 0
    world.cell.set(charger=True)
    guest.boot()
    assert guest.owner(UPOWER) == "gaugerd"
    board.wait_for_status("running")
    assert board.device()["ChargeCycles"] == 37
    after = board.history()
    assert after[:len(history)] == history
    assert any(value <= 2 and state == State.DISCHARGING for _, value, state in after)

    # Still under the action level, but charging: no boot loop.
    eventually(lambda: board.device()["State"] == State.CHARGING)
    assert not guest.properties(GAUGER, "/org/gaugerd/Gauger1", GAUGER)["ActionPending"]


def test_a_loss_of_power_at_a_falling_voltage_is_known_after_the_next_boot(guest, world, board,
                                                                           chip):
    world.cell.set(charge=40, load="500mA")
    guest.run("systemctl --no-reload enable gauge-bridge")
    board.start(battery("lc709204f", poll_interval="5 s") + mains()
                + section("policy", startup_grace="30 min"), how=TAKE_OVER)
    world.cell.set(resistance="500mOhm")
    last_millivolts = world.cell.voltage * 1000
    eventually(lambda: guest.attempt("grep -r '^at_risk_uv [1-9]' /var/lib/gaugerd")[0] == 0,
               seconds=PATIENCE)
    assert board.gauge()["Notices"] == []

    guest.cut_power()
    guest.boot()
    [notice] = board.wait_for_status("running")["Notices"]
    suspected = re.match(r"The board lost power at (\d+) mV", notice)
    assert int(suspected[1]) == pytest.approx(last_millivolts, abs=20)
