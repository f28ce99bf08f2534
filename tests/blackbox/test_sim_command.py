"""gaugerd-sim's command line, its control language and its manual."""

import os
import re
import signal
import socket
import struct
import subprocess

import pytest

from harness import SIMULATOR, SOURCE, ControlError, wire
from harness.programs import PATIENCE, spawn

MANUAL = (SOURCE / "man/gaugerd-sim.1").read_text().replace("\\-", "-")
MANUAL = re.sub(r"\\f[BIR]", " ", MANUAL)


def simulate(*arguments, **options):
    return subprocess.run([SIMULATOR, *map(str, arguments)], capture_output=True, text=True,
                          timeout=PATIENCE, **options)


def test_the_short_way_leaves_nothing_behind(tmp_path_factory):
    folder = tmp_path_factory.mktemp("t")
    result = simulate("--chip", "lc709204f", "--trace", "--", "i2cget", "-y", 1, 0x0B, 0x09, "wp",
                      env={**os.environ, "TMPDIR": folder})
    assert (result.returncode, result.stdout) == (0, "0x0fa0\n")
    assert result.stderr.endswith(" chip0 0x0b ok write=09 read=a00f5e\n")
    assert not list(folder.iterdir())


@pytest.mark.parametrize("command, status", [
    (["sh", "-c", "exit 7"], 7), (["sh", "-c", "kill -9 $$"], 137), (["/"], 126),
    (["/no/such/program"], 127), ([SIMULATOR, "true"], 125),
])
def test_the_exit_status_is_the_commands(command, status):
    assert simulate("--", *command).returncode == status


@pytest.mark.parametrize("number", [signal.SIGHUP, signal.SIGINT, signal.SIGTERM, signal.SIGUSR1])
def test_signals_are_passed_on(number):
    command = ["env", "--default-signal", "sh", "-c", "echo up; exec sleep 1d"]
    with spawn([SIMULATOR, "--", *command], stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        process.send_signal(number)
        assert process.wait(PATIENCE) == 128 + number


def test_the_hosts_system_bus_is_not_the_default(monkeypatch):
    monkeypatch.delenv("DBUS_SYSTEM_BUS_ADDRESS")
    assert simulate("printenv", "DBUS_SYSTEM_BUS_ADDRESS").stdout.startswith("unix:path=/dev/null/")


def test_the_manuals_scenario(tmp_path):
    (tmp_path / "day.sim").write_text(re.search(r"\.EX\n(set .*?)\.EE", MANUAL, re.S)[1])
    result = simulate("--scenario", tmp_path / "day.sim", "-e", "advance 11h")
    assert (result.returncode, result.stdout.split()[0]) == (0, "yes")


def test_timed_lines_run_in_order_while_the_command_runs():
    result = simulate("-c", "multiplexer,mask=1", "-e", 'at 2h set chip0 mask=3 # a "comment',
                      "-e", "at 1h set chip0 mask=2", "-e", "at 2h get chip0 mask", "-e",
                      "at 3h quit", "--speed", 1e6, "--", "sleep", "1d")
    assert (result.returncode, result.stdout) == (128 + signal.SIGTERM, "3\n")


def test_joining_a_world(world, tmp_path):
    (tmp_path / "dump").write_text("chip lc709203f\n0x09 0x0ec2\n")
    result = simulate("--join", world.directory, "--dump", tmp_path / "dump", "-e",
                      "get chip0 model address", "i2cget", "-y", 1, 0x0B, 0x09, "wp")
    assert result.stdout.split() == ["lc709203f", "0x0b", "0x0ec2"]
    assert "nothing is called 'x'" in simulate("--join", world.directory, "-e", "get x").stderr


def test_a_folder_in_use_is_left_alone(tmp_path):
    (tmp_path / "precious").touch()
    result = simulate("--world", tmp_path, "true")
    assert (result.returncode, (tmp_path / "precious").exists()) == (125, True)


@pytest.mark.parametrize("arguments, complaint", [
    (["--chip", "max17048"], "no model called 'max17048'; there are: lc709203f"),
    (["--chip", "lc709203f,package=so8"], "package: 'so8' is not one of: qh xe"),
    (["--speed", "fast"], "speed: 'fast' is not a number"),
    (["--scenario", "/"], "cannot read /: Is a directory"),
    (["--scenario", __file__], "test_sim_command.py:1: "),
    (["-e", "at 0 set cell0 load=much"], "set cell0 load=much: load: 'much' is not a number of A"),
    (["--join", "/no/where", "-e", "quit"], "no world is running in /no/where"),
    (["--bogus"], "--help"),
])
def test_bad_arguments(arguments, complaint):
    result = simulate(*arguments, "sleep", "1d")
    assert result.returncode == 125 and complaint in result.stderr


def test_bad_lines_name_their_cause_and_leave_the_world_running(world):
    world.add("lc709203f")
    for line, complaint in [
        ("explode", "no command 'explode'; there are: add set get"),
        ("at 1h explode", "no command 'explode'"),
        ("peek chip0", "usage: peek CHIP REGISTER"),
        ("peek chip0 0x30", "a lc709203f has no register 0x30"),
        ("poke chip0 9 0x10000", "not a whole number from 0 to 65535"),
        ("reset cell0", "no chip called 'cell0'"),
        ("set cell0 lode=1", "this cell has no 'lode'; it has: pack ambient load"),
        ("set cell0 load", "not of the form KEY=VALUE"),
        ("set cell0 load=1V", "not a number of A"),
        ("set cell0 load=nan", "not a number of A"),
        ("set cell0 charge=101", "101 is not from 0 to 100"),
        ("set cell0 voltage=4", "can only be read"),
        ("set gpiochip0:54 busy=yes", "from 0 to 53"),
        ('set i2c-1 name="open', "not closed"),
        ("add bus other-1", "i2c-1 already has that number"),
        ("add pack cell0", "already a cell called 'cell0'"),
        ("add lc709203f g charge=5", "has been added"),
        ("add ffg1040 g event=firmware", "has been added"),
        ("advance -1s", "not a time"),
        ("advance 1e30d", "not a time"),
        ("fault chip0 melt", "not one of: refuse timeout"),
        ("fault chip0 drop only=reads", "cannot be dropped"),
        ("fault chip0 refuse errno=EWHAT", "not one of: EIO"),
        ("get " + "x" * 2000, "1023 bytes at most"),
        ("get" + " x" * 70, "64 words at most"),
    ]:
        with pytest.raises(ControlError, match=re.escape(complaint)):
            world.control(line)
    assert world.cell.charge == 80


def test_a_batch_of_lines_is_answered_after_its_sender_has_finished(world):
    with socket.socket(socket.AF_UNIX) as link:
        link.connect(str(world.directory / "control"))
        link.sendall(b"advance 1d\nget world time\n\nadvance\n")
        link.shutdown(socket.SHUT_WR)
        assert link.makefile().read() == "ok\n= 86400.000000\nok\nok\nerror: usage: advance TIME\n"


def test_malformed_requests_are_refused(world):
    with wire.connect(world.directory) as link:
        handle, _ = wire.request(link, wire.OPEN_BUS, 0, 1)
        for request in [(99, handle, 0), (wire.TRANSFER, handle + 9, 1), (wire.TRANSFER, handle, 1),
                        (wire.TRANSFER, handle, 1, struct.pack("3H", 0x0B, 0, 100)),
                        (wire.TRANSFER, handle, 1, struct.pack("3H", 0x0B, 1, 60000))]:
            with pytest.raises(OSError, match="Invalid argument|No such device"):
                wire.request(link, *request)


def offered(world, line):
    """The choices that the simulator lists when it refuses the line."""
    with pytest.raises(ControlError) as refusal:
        world.control(line)
    return str(refusal.value).rsplit(":", 1)[1].split()


def test_the_manual_names_every_option_command_model_and_key(world):
    models = offered(world, "add ? x")
    words = {*re.findall(r"--[a-z-]+", simulate("--help").stdout), *offered(world, "?"), *models}
    for name in ["world", "cell0", "i2c-1", "gpiochip0", "gpiochip0:0", *map(world.add, models)]:
        words.update(offered(world, f"get {name} ?"))
    words.update(offered(world, "fault chip0 ?"), offered(world, "fault chip0 flip ?=1"))
    assert len(words) > 100
    assert sorted(words - set(re.findall(r"[\w-]+", MANUAL))) == []
