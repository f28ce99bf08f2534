"""What is learned of a battery outlives the daemon and the chip, and stays with that battery."""

import pytest
from pytest import approx

from harness import battery
from harness.chips import KEYS, MODELS
from harness.saved import contents, generations, saved_percentage
from onsemi import CYCLE_COUNT, LOG_EXTREMES, RUN_TIME

every_chip = pytest.mark.parametrize("model", MODELS)
NO_CYCLES = -1


def config(model, **keys):
    return battery(model, **{**KEYS.get(model, {}), **keys})


def use_a_cycle(world):
    """Takes some 130 % out of the battery, and leaves it at about 45 % under its load."""
    world.cell.set(load="1A")
    world.wait_for(lambda: world.cell.charge < 15, within="3h", step="2min")
    world.cell.set(load=0, charger=True, charger_current="2A")
    world.wait_for(lambda: world.cell.charge > 95, within="3h", step="2min")
    world.cell.set(load="1A", charger=False)
    world.wait_for(lambda: world.cell.charge < 45, within="3h", step="2min")


@pytest.fixture
def chip(world, daemon, model):
    """A running gauge whose battery has been through one cycle."""
    world.cell.charge = 95
    chip = world.add(model)
    daemon.start(config(model))
    assert daemon.battery.ChargeCycles == NO_CYCLES
    use_a_cycle(world)
    assert daemon.battery.ChargeCycles == 1
    return chip


def reset(world, daemon, chip):
    resets = daemon.gauge.Counters["resets"]
    chip.reset()
    world.wait_for(lambda: daemon.gauge.Counters["resets"] > resets, within="10min")
    world.advance("1min")


def cut_power(world, chip):
    """The gauge too loses its supply while the daemon is not running."""
    chip.reset()
    world.advance("5s")


@every_chip
def test_learning_survives_a_restart_a_kill_and_a_chip_reset(world, daemon, model, chip):
    def check():
        assert daemon.battery.ChargeCycles == 1
        assert daemon.battery.TimeToEmpty == approx(daemon.battery.Percentage * 72, rel=0.2)

    daemon.restart()
    check()
    daemon.kill()
    daemon.start()
    check()
    reset(world, daemon, chip)
    check()
    daemon.kill()
    cut_power(world, chip)
    daemon.start()
    check()

    world.cell.charge = 95
    use_a_cycle(world)
    assert daemon.battery.ChargeCycles == 2


@every_chip
def test_a_running_gauge_wins_over_the_file(world, daemon, model):
    chip = world.add(model)
    daemon.start(config(model))
    daemon.stop()
    world.cell.load = "1A"
    world.advance("30min")
    reseeds, saved = chip.reseeds, saved_percentage(daemon)
    daemon.start()
    assert daemon.battery.Percentage == approx(saved - 25, abs=5)
    assert chip.reseeds == reseeds


@every_chip
def test_a_saved_charge_needs_the_voltage_to_agree(world, daemon, model):
    world.cell.charge = 45
    chip = world.add(model)
    daemon.start(config(model))
    daemon.stop()
    world.cell.charge = 90
    cut_power(world, chip)
    daemon.start()
    assert daemon.battery.Percentage == approx(90, abs=8)


@every_chip
def test_learning_does_not_reach_a_different_battery(world, daemon, model, chip):
    daemon.stop()
    world.cell.load = 0
    files = contents(daemon, "*.state")
    for keys in ({"design_capacity": "2100 mAh"}, {"serial": "2"}, {"removable": "yes"}):
        cut_power(world, chip)
        daemon.start(config(model, **keys))
        assert (daemon.battery.ChargeCycles, daemon.battery.TimeToEmpty) == (NO_CYCLES, 0), keys
        daemon.stop()
        assert contents(daemon).items() >= files.items(), keys

    cut_power(world, chip)
    daemon.start(config(model))
    assert daemon.battery.ChargeCycles == 1
    assert daemon.battery.TimeToEmpty > 0 or daemon.gauge.CurrentIsMeasured

    daemon.reload(config(model, serial="3"))
    world.wait_for(lambda: daemon.battery.Serial == "3")
    assert daemon.battery.TimeToEmpty == 0


@every_chip
def test_forget_is_for_good(world, daemon, model, chip):
    world.cell.load = 0
    daemon.gauge.call("Forget")
    daemon.wait_for_status("running")
    world.wait_for(lambda: daemon.battery.ChargeCycles == NO_CYCLES)
    assert all(fields["discharged_ppm"] < 20000 for fields in generations(daemon))
    assert len(daemon.history()) <= 2

    daemon.kill()
    daemon.start()
    assert daemon.battery.ChargeCycles == NO_CYCLES
    reset(world, daemon, chip)
    assert daemon.battery.ChargeCycles == NO_CYCLES


@pytest.mark.parametrize("model", ["lc709204f"])
def test_the_log_registers_go_back_only_into_a_chip_that_was_reset(world, daemon, model, chip):
    daemon.stop()
    world.advance("10min")
    world.clear()
    daemon.start()
    assert not chip.writes_of.keys() & range(RUN_TIME, LOG_EXTREMES.stop)

    world.cell.load = 0
    daemon.stop()
    minutes, extremes = chip.peek(RUN_TIME), [chip.peek(register) for register in LOG_EXTREMES]
    cut_power(world, chip)
    assert chip.peek(RUN_TIME) == 0
    daemon.start()
    assert chip.peek(RUN_TIME) == daemon.gauge.Details["RunTimeMinutes"] == minutes > 150
    assert [chip.peek(register) for register in LOG_EXTREMES] == extremes
    assert (chip.peek(CYCLE_COUNT), daemon.battery.ChargeCycles) == (0, 1)
