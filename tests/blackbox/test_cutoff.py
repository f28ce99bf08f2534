"""Learning the voltage at which the board stops working."""

import pytest
from pytest import approx

from discharging import GAUGES, Board
from harness import battery
from harness.saved import saves

LOAD = "700mA"


def learned(daemon):
    return daemon.gauge.Details.get("LearnedCutoffVoltage")


def dying_board(world, daemon, logind, gauge="gg25l"):
    """It dies at 3.4 V, where its worn cell's gauge is far from empty."""
    return Board(world, daemon, logind, gauge, curve="nmc", health=70, brownout=3.4)


def run_down_to(world, volts):
    world.cell.load = LOAD
    world.wait_for(lambda: world.cell.voltage < volts, within="3h", step="30s")


def boot(world, daemon):
    world.reboot()
    daemon.end()
    daemon.start()


@pytest.mark.parametrize("gauge", ["gg25l", "ffg1040"])
def test_a_board_dies_only_once(world, daemon, logind, gauge):
    board = dying_board(world, daemon, logind, gauge)
    assert board.run_flat(load=LOAD).margin_s == 0 and logind.actions == []

    for _ in range(2):
        board.recharge()
        assert learned(daemon) == approx(3.41, abs=0.015)
        assert "cut-off 3.4" in daemon.ctl("status").stdout
        run = board.run_flat(load=LOAD)
        assert run.margin_s >= 60 and run.warning_s >= 120 and run.stranded < 12


def test_a_loss_of_power_is_only_suspected_until_the_battery_is_charged(world, daemon, logind):
    dying_board(world, daemon, logind).run_flat(load=LOAD)
    world.cell.set(load="100mA", charger=True)
    world.reboot()
    daemon.start()
    assert learned(daemon) is None and "The board lost power at 34" in daemon.gauge.Notices[0]
    world.wait_for(lambda: learned(daemon), within="30min")
    assert daemon.gauge.Notices == []


def kill_the_daemon(world, daemon, board):
    daemon.kill()
    world.cell.charge = 100
    daemon.start()


def shut_down(world, daemon, board):
    daemon.stop()
    board.recharge()


def crash_and_go_on(world, daemon, board):
    boot(world, daemon)
    run_down_to(world, 3.46)
    daemon.stop()
    board.recharge()


def pull_the_battery(world, daemon, board):
    world.reboot()
    daemon.end()
    board.chip.reset()
    board.recharge()


def die_asleep(world, daemon, board):
    board.logind.prepare_for_sleep(True)
    world.reboot()
    daemon.end()
    board.recharge()


@pytest.mark.parametrize("mishap", [kill_the_daemon, shut_down, crash_and_go_on, pull_the_battery,
                                    die_asleep])
def test_other_ends_at_a_low_voltage_teach_nothing(world, daemon, logind, mishap):
    board = dying_board(world, daemon, logind)
    run_down_to(world, 3.52)
    mishap(world, daemon, board)
    world.advance("5min")
    assert learned(daemon) is None and "lost power" not in str(daemon.gauge.Notices)


@pytest.mark.parametrize("volts, discharges", [(3.6, 0), (3.5, 1)], ids=["healthy", "survived"])
def test_a_pulled_plug_at_a_voltage_known_to_be_safe_teaches_nothing(world, daemon, logind, volts,
                                                                     discharges):
    board = Board(world, daemon, logind, "gg25l", curve="nmc")
    for _ in range(discharges):
        board.run_flat(load=LOAD)
        board.recharge()
    run_down_to(world, volts)
    world.reboot()
    daemon.end()
    board.recharge()
    assert learned(daemon) is None


def test_a_low_voltage_that_does_not_fall_is_not_at_risk(world, daemon, logind):
    Board(world, daemon, logind, "gg25l", curve="nmc", charge=15)
    world.advance("1h")
    before = saves(daemon)
    world.advance("12h")
    assert saves(daemon) <= before + 12, "more than the hourly ones for a voltage that drifts"


@pytest.mark.parametrize("gauge", GAUGES)
def test_calibrate_measures_the_cutoff_in_one_discharge(world, daemon, logind, gauge):
    board = Board(world, daemon, logind, gauge, curve="nmc", brownout=3.2)
    assert "will lose power" in daemon.ctl("calibrate").stdout and daemon.gauge.Notices == []
    result = daemon.ctl("calibrate", "--yes")
    assert result.returncode == 0 and "will lose power" in result.stdout
    assert "being measured" in daemon.gauge.Notices[-1]
    assert board.run_flat(load=LOAD).margin_s == 0 and logind.actions == []

    board.recharge()
    assert learned(daemon) == approx(3.22, abs=0.025) and "being measured" not in str(
        daemon.gauge.Notices)
    run = board.run_flat(load=LOAD)
    assert run.margin_s >= 60 and run.stranded < 5


def test_calibrate_does_not_take_the_cell_far_under_its_empty_voltage(world, daemon, logind):
    board = Board(world, daemon, logind, "lc709204f", curve="nmc", brownout=2.5)
    daemon.ctl("calibrate", "--yes")
    board.run_until_off(load=LOAD)
    assert logind.actions == ["PowerOff"] and 2.8 < world.cell.voltage < 3
    board.recharge()
    assert learned(daemon) == approx(2.97, abs=0.04)


def cancel(world, daemon, board):
    assert daemon.ctl("calibrate", "--cancel").returncode == 0


def charge_again(world, daemon, board):
    run_down_to(world, 3.8)
    world.cell.set(load=0, charger=True)
    world.advance("10min")


def charge_asleep(world, daemon, board):
    run_down_to(world, 3.8)
    board.logind.prepare_for_sleep(True)
    world.cell.set(load=0, charger=True)
    world.sleep("5h")
    world.cell.charger = False
    board.logind.prepare_for_sleep(False)
    world.advance("1min")


@pytest.mark.parametrize("ending", [cancel, shut_down, charge_again, charge_asleep])
def test_a_calibration_that_is_given_up_leaves_the_board_protected(world, daemon, logind, ending):
    board = Board(world, daemon, logind, "gg25l")
    daemon.ctl("calibrate", "--yes")
    ending(world, daemon, board)
    assert daemon.gauge.Notices == [] and learned(daemon) is None
    assert board.run_flat(load=LOAD).margin_s >= 60


def test_calibrate_refuses_a_battery_whose_state_is_not_kept(world, daemon):
    world.add("lc709204f")
    daemon.start(battery("lc709204f", removable="yes"))
    result = daemon.ctl("calibrate", "--yes")
    assert result.returncode == 1 and "set cutoff_voltage" in " ".join(result.stderr.split())
