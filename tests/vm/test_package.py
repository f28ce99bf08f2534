"""The package, and the way from upowerd to gaugerd and back."""

import re
import subprocess

import pytest

from board import GIVE_BACK, TAKE_OVER, battery
from guest import eventually
from harness import section
from harness.daemon import GAUGER, UPOWER

# How a machine gets into each state that a user may start from.
STATES = {
    "upowerd-running": "systemctl start upower",
    "upowerd-enabled": "systemctl enable --now upower",
    "upowerd-stopped": "true",
    "upower-absent": "dpkg --purge upower",
    "enabled-over-upowerd": "systemctl start upower; systemctl enable --now gaugerd",
    "started-beside-upowerd": "systemctl start upower gaugerd",
    "started-then-enabled": "systemctl start upower gaugerd; systemctl enable gaugerd",
    "already-done": TAKE_OVER,
}


@pytest.fixture
def wired(board):
    board.add("lc709204f")
    board.configure(battery("lc709204f"))


def obey(guest, commands, state):
    """With both daemons merged into one unit, systemd forgets one of them, at random.

    If that is gaugerd, the restart fails, which clears it away, and the next try succeeds.
    """
    status, output = guest.attempt(commands)
    assert status == 0 or state == "started-then-enabled", output


def assert_taken_over(guest, board):
    eventually(lambda: guest.unit("SubState") == "running")
    assert guest.owner(UPOWER) == "gaugerd"
    eventually(lambda: guest.attempt("pidof gaugerd upowerd")[1] == guest.unit("MainPID"))
    assert guest.unit("UnitFileState") == "enabled"
    board.wait_for_status("running")
    assert board.device("DisplayDevice")["Percentage"] == pytest.approx(80, abs=1)


def assert_given_back(guest, board):
    assert board.answering() == "upowerd"
    assert guest.call(GAUGER, "/", "org.freedesktop.DBus.Peer", "Ping") is None
    assert guest.attempt("pidof gaugerd")[1] == ""


def test_lintian_has_no_error_but_for_the_licence(package):
    report = subprocess.run(["lintian", "--allow-root", package], capture_output=True, text=True)
    assert report.returncode in (0, 2), report.stderr
    assert not [line for line in report.stdout.splitlines()
                if line.startswith("E:") and not re.search("copyright|licen[cs]e", line)]


def test_installing_leaves_upowerd_alone(guest, board):
    guest.run("dpkg --purge gaugerd; systemctl start upower")
    upowerd = guest.unit("MainPID", "upower")
    guest.run("dpkg -i /root/gaugerd.deb; gaugerd --check")

    assert guest.unit("UnitFileState") == "disabled"
    assert "systemctl enable gaugerd" in guest.attempt("gaugerctl status")[1]
    assert_given_back(guest, board)
    assert guest.unit("MainPID", "upower") == upowerd
    assert guest.run("dpkg --verify upower; dpkg-divert --list '*[Uu][Pp]ower*'") == ""


@pytest.mark.parametrize("state", STATES)
def test_the_readmes_commands_take_over(guest, board, wired, state):
    guest.run(STATES[state])
    obey(guest, TAKE_OVER, state)
    assert_taken_over(guest, board)
    if state != "upower-absent":
        assert re.search(r"percentage: +(79|80)", guest.run("upower --dump"))


@pytest.mark.parametrize("state", sorted(STATES.keys() - {"upowerd-enabled", "already-done"}))
def test_the_remedy_that_gaugerctl_names_takes_over(guest, board, wired, state):
    guest.run(STATES[state])
    advice = guest.attempt("gaugerctl status")[1]
    remedy = re.findall(r"^ +sudo (systemctl .*)", advice, re.M)
    assert remedy, advice
    obey(guest, "; ".join(remedy), state)
    assert_taken_over(guest, board)
    assert "systemctl" not in guest.run("gaugerctl status")


@pytest.mark.parametrize("name", [UPOWER, GAUGER])
def test_a_call_starts_the_enabled_daemon(guest, board, wired, name):
    guest.run(f"{TAKE_OVER}; systemctl stop gaugerd")
    assert guest.attempt("pidof gaugerd")[1] == ""
    assert guest.call(name, "/", "org.freedesktop.DBus.Peer", "Ping") == []
    assert_taken_over(guest, board)


@pytest.mark.parametrize("state", ["upowerd-running", "enabled-over-upowerd"])
def test_disabling_gives_upowerd_back(guest, board, wired, state):
    guest.run(f"{STATES[state]}; {TAKE_OVER}")
    assert board.answering() == "gaugerd"
    guest.run(GIVE_BACK)
    assert_given_back(guest, board)


def test_removing_gives_upowerd_back_and_purging_leaves_nothing(guest, board):
    board.add("lc709204f")
    board.start(battery("lc709204f"), how=TAKE_OVER)
    guest.run("dpkg --remove gaugerd")
    assert guest.owner(UPOWER) == "upowerd"
    assert_given_back(guest, board)
    assert guest.run("find /etc/systemd -lname '*gaugerd*'") == ""
    guest.run("test -s /etc/gaugerd.conf; ls /var/lib/gaugerd/*")

    guest.run("dpkg --purge gaugerd")
    assert guest.run("find /etc /var/lib -name '*gauger*'") == ""


def test_an_upgrade_keeps_the_configuration_and_restarts_the_daemon(guest, board, wired):
    guest.run(TAKE_OVER)
    before = guest.unit("MainPID")
    guest.run("dpkg -i /root/gaugerd.deb")
    assert guest.run("cat /etc/gaugerd.conf") == battery("lc709204f").strip()
    assert guest.unit("MainPID") != before
    assert_taken_over(guest, board)


def test_installing_upower_later_does_not_displace_gaugerd(guest, board, wired):
    guest.run(f"dpkg --purge upower; {TAKE_OVER}; dpkg -i /root/upower_*.deb")
    assert_taken_over(guest, board)


def test_it_can_run_beside_upowerd(guest, board, wired):
    board.configure(battery("lc709204f") + section("daemon", upower="no"))
    guest.run("systemctl add-wants multi-user.target gaugerd; systemctl start multi-user.target")
    board.wait_for_status("running")
    assert board.answering() == "upowerd"
    assert "systemctl" not in guest.run("gaugerctl status")
