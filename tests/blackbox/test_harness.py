"""The harness notices what it is there to notice, and runs the daemon the same way each time."""

import signal

import pytest

from harness import INTERRUPT, Daemon, World, battery


def test_a_forbidden_access_fails_the_test(tmp_path):
    world = World(tmp_path)
    world.add("registers")
    world.transfer(0x38, [1, 2])
    with pytest.raises(AssertionError, match="write to 0x01"):
        world.close()


def test_a_sanitizers_report_fails_the_test(tmp_path):
    world = World(tmp_path)
    world.run("sh", "-c", "echo '==1==ERROR: LeakSanitizer: detected memory leaks' >&2")
    with pytest.raises(AssertionError, match="LeakSanitizer"):
        world.close()


def test_a_daemon_that_has_died_fails_the_test(world, bus, tmp_path):
    daemon = Daemon(world, bus, tmp_path)
    daemon.start("")
    daemon.process.popen.send_signal(signal.SIGKILL)
    with pytest.raises(AssertionError, match="status -9"):
        daemon.close()


def test_waiting_gives_up_at_its_limit(world):
    with pytest.raises(AssertionError, match="still False after 1h"):
        world.wait_for(lambda: world.cell.charge < 80, within="1h", grace=0)
    assert world.time == pytest.approx(3600)
    world.cell.load = "1A"
    with pytest.raises(AssertionError, match="stopped holding"):
        world.holds(lambda: world.cell.charge > 70, during="1h")


def test_logind_sees_an_inhibitor_come_and_go(world, daemon, logind):
    world.add("lc709204f")
    daemon.start(battery("lc709204f"))
    world.wait_for(lambda: logind.modes() == ["delay"])
    daemon.kill()
    world.wait_for(lambda: not logind.inhibitors, within=0)


def test_two_runs_make_the_same_transfers(bus, tmp_path):
    def run(folder):
        world = World(folder)
        world.cell.set(charge=30, load="500mA", burst="1A")
        world.add("lc709203f", package="xe").fault("flip", one_in=20, only="reads")
        daemon = Daemon(world, bus, folder)
        daemon.launch(battery("lc709203f", interrupt=INTERRUPT))
        world.advance("1h")
        log = world.log
        daemon.close()
        world.close()
        return log

    first = run(tmp_path / "first")
    assert len(first) > 100 and first == run(tmp_path / "second")
