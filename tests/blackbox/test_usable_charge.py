"""The gauge and the voltage disagree, and what discharges teach."""

import json

import pytest
from pytest import approx

from discharging import Board
from harness import INTERRUPT, State, WarningLevel, battery, mains, section
from harness.chips import KEYS
from harness.saved import generations
from onsemi import VOLTAGE

STUCK = [("gg25l", {"firmware": "st"}), ("lc709203f", {"converge": False})]
TOLD = {"cutoff_voltage": "3 V"}


def status(daemon):
    return " ".join(daemon.ctl("status").stdout.split())


@pytest.mark.parametrize("model, options", STUCK)
@pytest.mark.parametrize("action", [2, 10])
def test_a_gauge_that_drops_to_nothing_on_a_full_cell_is_overruled(world, daemon, logind, model,
                                                                   options, action):
    world.cell.set(charge=99, load="200mA")
    chip = world.add(model, **options)
    daemon.start(battery(model, **KEYS.get(model, {}))
                 + section("policy", critical=action + 3, action=action))
    world.advance("2min")
    chip.charge = 0

    for _ in range(2):
        world.holds(lambda: daemon.display.Percentage > 85, during="3min")
        assert daemon.display.WarningLevel == WarningLevel.NONE and logind.actions == []
        assert "reads far less than the voltage" in status(daemon)
        daemon.restart()
    assert "gaugerctl recalibrate BAT0" in daemon.log

    assert daemon.ctl("recalibrate").returncode == 0
    assert daemon.battery.Percentage == daemon.gauge.Details["GaugeCharge"] > 90
    assert "reads far less" not in status(daemon)


def test_a_gauge_that_stays_at_nothing_does_not_cost_the_shutdown(world, daemon, logind):
    board = Board(world, daemon, logind, "gg25l")
    board.chip.charge = 0
    run = board.run_flat(load="500mA")
    assert run.margin_s >= 60 and run.warning_s >= 120 and run.stranded < 8
    assert "\nmap " not in generations(daemon)[-1]["path"].read_text()


@pytest.mark.parametrize("stale, true", [(0.3, 96), (90, 10)])
def test_a_gauge_that_slept_through_a_change_is_reseeded(world, bus, daemon, logind, stale, true):
    world.cell.charge = true
    chip = world.add("lc709204f", converge=False)
    chip.charge = stale
    signals = bus.record()
    daemon.start(battery("lc709204f"))
    world.advance("3min")

    assert daemon.battery.Percentage == approx(true, abs=1) and logind.actions == []
    assert all(abs(each - true) < 1 for each in signals.values(daemon.display, "Percentage"))
    assert chip.reseeds == 1 and "was asleep" in daemon.log


def test_a_gauge_that_slept_through_nothing_keeps_its_charge(world, daemon):
    world.cell.charge = 50
    chip = world.add("lc709204f", converge=False)
    world.cell.load = "1A"
    daemon.start(battery("lc709204f"))
    assert daemon.battery.Percentage == 50 and chip.reseeds == 0


@pytest.mark.parametrize("model", ["lc709203f", "lc709204f"])
def test_one_deep_dip_leaves_nothing_lasting(world, daemon, logind, model):
    world.cell.set(charge=29, resistance="150mOhm", temperature=5)
    world.add(model)
    daemon.start(battery(model, interrupt=INTERRUPT))
    world.cell.load = "200mA"
    world.advance("20min")
    world.cell.load = "3A"
    world.advance("2s")
    assert daemon.battery.Voltage < 3
    world.cell.load = "200mA"
    world.holds(lambda: daemon.battery.Percentage == approx(world.cell.charge, abs=1), "30min")
    assert logind.actions == [] and "LearnedLoads" not in daemon.gauge.Details


@pytest.mark.parametrize("charge, load", [(50, "600mA"), (30, "2A")])
def test_a_reseed_under_load_is_neither_a_charger_nor_the_end(world, bus, daemon, logind, charge,
                                                              load):
    world.cell.set(charge=charge, load=load)
    world.add("lc709203f")
    daemon.start(battery("lc709203f"))
    signals = bus.record()
    assert daemon.battery.Percentage < charge - 15 and "is settling" in status(daemon)

    world.wait_for(lambda: logind.actions, within="2h", step="10s")
    assert 1 < world.cell.charge < 14
    assert signals.values(daemon.battery, "State") == []


def test_a_charger_is_noticed_while_the_gauge_settles(world, daemon):
    world.cell.set(charge=50, load="600mA")
    world.add("lc709203f")
    daemon.start(battery("lc709203f"))
    world.advance("5min")
    world.cell.charger = True
    world.wait_for(lambda: daemon.battery.State == State.CHARGING, within="3min")
    world.wait_for(lambda: daemon.gauge.Notices == [], within="1h")


@pytest.mark.parametrize("load", [{"load": "700mA"}, {"power": "2.5W"}], ids=["current", "power"])
def test_a_worn_cell_is_learned_with_its_kind_of_load(world, daemon, logind, load):
    board = Board(world, daemon, logind, "gg25l", health=70)
    first = board.run_flat(**load)
    assert first.charge_error > 20

    board.recharge()
    assert daemon.battery.Capacity == approx(70, abs=3)
    assert daemon.battery.EnergyFull == approx(0.7 * daemon.battery.EnergyFullDesign, rel=0.05)
    assert ("constant power" in status(daemon)) == ("power" in load)
    learned = json.loads(daemon.ctl("status", "--json").stdout)["batteries"][0]["details"]
    assert f"Learned capacity {1000 * learned['LearnedCapacity']:.0f} mAh" in status(daemon)

    second = board.run_flat(**load)
    assert second.charge_error < 4 and second.time_error < 5 and second.margin_s >= 60
    low = next(look for look in second.looks if look.warning >= WarningLevel.LOW)
    assert second.usable(low) == approx(20, abs=3)


@pytest.mark.parametrize("gauge", ["lc709203f", "lc709204f", "gg25l-voltage"])
def test_the_error_of_a_gauge_with_another_cells_curve_is_learned(world, daemon, logind, gauge):
    board = Board(world, daemon, logind, gauge, TOLD, curve="nmc")
    first = board.run_flat(load="400mA")
    assert first.charge_error > 15 and "waits for the voltage" in daemon.log

    board.recharge()
    second = board.run_flat(load="400mA")
    assert second.charge_error < 8 and second.time_error < 10


@pytest.mark.parametrize("keys", [{}, TOLD], ids=["cautious", "told"])
def test_a_change_of_load_is_not_taken_for_the_gauges_error(world, daemon, logind, keys):
    board = Board(world, daemon, logind, "lc709204f", keys, physics="ideal", brownout=0)
    world.cell.load = "100mA"
    world.advance("8h")
    board.run_until_off(load="1A")

    board.recharge()
    world.cell.load = "500mA"
    world.holds(lambda: daemon.battery.Percentage == approx(world.cell.charge, abs=1), "3h", "5min")


@pytest.mark.parametrize("gauge, cell", [("gg25l", {"health": 70}),
                                         ("lc709204f", {"curve": "nmc"})])
def test_sleeps_do_not_cost_the_lesson(world, daemon, logind, gauge, cell):
    board = Board(world, daemon, logind, gauge, TOLD, mains(), **cell)
    while world.cell.charge > 30:
        world.cell.load = "500mA"
        world.advance("20min")
        world.cell.load = "200mA"
        logind.sleep("30min")
    board.run_flat(load="500mA")

    board.recharge()
    assert board.run_flat(load="500mA").charge_error < 10, "it is over 25 with no lesson"


def test_a_cell_larger_than_configured_is_counted_past_the_gauges_zero(world, daemon, logind):
    board = Board(world, daemon, logind, "gg25l", TOLD, mains(), capacity="2.6Ah")
    board.run_flat(load="700mA")
    board.recharge()
    world.cell.load = "700mA"
    world.wait_for(lambda: daemon.battery.Percentage < 10, within="5h", step="1min")
    assert daemon.gauge.Details["GaugeCharge"] == 0 and world.cell.charge == approx(10, abs=3)

    daemon.restart()
    logind.sleep("10s")
    world.cell.set(charger=True, charger_current="1.5A")
    world.holds(lambda: 8 < daemon.battery.Percentage < 12, during="2min")
    world.cell.load = 0
    world.wait_for(lambda: daemon.battery.Percentage == 100, within="5h", step="5min")


def test_a_brief_charge_does_not_climb_the_steep_bottom_of_a_map(world, daemon, logind):
    board = Board(world, daemon, logind, "lc709204f", TOLD, mains(), curve="nmc")
    board.run_flat(load="700mA")
    board.recharge()
    world.cell.load = "700mA"
    world.wait_for(lambda: daemon.battery.Percentage <= 5, within="5h", step="1min")
    world.cell.set(charger=True, load="200mA")
    world.advance("4min")
    assert 5 < daemon.battery.Percentage < world.cell.charge + 7

    world.cell.load = 0
    world.wait_for(lambda: daemon.battery.State == State.FULLY_CHARGED, within="5h", step="5min")
    assert daemon.battery.Percentage > 97


@pytest.mark.parametrize("gauge", ["lc709204f", "gg25l"])
def test_a_long_countdown_does_not_outlast_the_battery(world, daemon, logind, gauge):
    board = Board(world, daemon, logind, gauge, TOLD, section("policy", action_delay="10 min"),
                  charge=50, health=80)
    assert board.run_flat(load="700mA").margin_s >= 60
    assert daemon.log.count("only 20 s of the countdown remain") == 1


def test_one_cold_day_does_not_shorten_a_warm_one(world, daemon, logind):
    board = Board(world, daemon, logind, "gg25l", TOLD, temperature=-25, ambient=-25)
    board.run_flat(load="1A")
    assert world.cell.charge > 8

    world.cell.set(temperature=25, ambient=25)
    board.recharge()
    assert daemon.battery.Capacity == 0
    warm = board.run_flat(load="1A")
    assert warm.charge_error < 4 and warm.stranded < 4


def test_what_was_learned_can_be_dropped_without_the_history(world, daemon, logind):
    board = Board(world, daemon, logind, "gg25l", health=70)
    board.run_flat(load="1A")
    board.recharge()
    points, cycles = daemon.history(), generations(daemon)[-1]["discharged_ppm"]

    assert daemon.ctl("forget", "--learned").returncode == 0
    for _ in range(2):
        assert "Learned" not in status(daemon) and daemon.battery.Capacity == 0
        assert len(daemon.history()) >= len(points) > 50
        daemon.restart()
    assert generations(daemon)[-1]["discharged_ppm"] >= cycles > 500000


def test_with_no_correction_the_chips_figure_is_shown_and_the_voltage_protects(world, daemon,
                                                                               logind):
    board = Board(world, daemon, logind, "gg25l", {"correction": "no"}, health=70)
    for _ in range(2):
        world.cell.load = "700mA"
        world.advance("1h")
        assert daemon.battery.Percentage == daemon.gauge.Details["GaugeCharge"] == approx(65, abs=1)
        run = board.run_flat()
        assert run.margin_s >= 60 and run.warning_s >= 120 and run.looks[-1].percentage > 25
        board.recharge()


def test_it_polls_fast_only_as_the_end_comes(world, daemon, logind):
    Board(world, daemon, logind, "lc709204f", {"interrupt": INTERRUPT}, mains())

    def polls_in(span):
        before = daemon.gauge.Counters["polls"]
        world.advance(span)
        return daemon.gauge.Counters["polls"] - before

    world.advance("5min")
    assert polls_in("1h") <= 31
    world.cell.load = "200mA"
    assert polls_in("8h") <= 8 * 33
    world.wait_for(lambda: daemon.battery.Percentage < 4, within="3h", step="1min")
    assert polls_in("1min") >= 4


def test_a_long_poll_interval_does_not_hide_the_end(world, daemon, logind):
    board = Board(world, daemon, logind, "gg25l", {"poll_interval": "2 min"}, health=70)
    assert board.run_flat(load="700mA").margin_s >= 60


def test_a_dip_to_the_empty_voltage_is_harmless_above_a_known_cutoff(world, daemon, logind):
    world.cell.charge = 50
    chip = world.add("lc709203f")
    daemon.start(battery("lc709203f", cutoff_voltage="2.6 V", poll_interval="1 s"))
    world.advance("2min")
    chip.pin(VOLTAGE, 2950)
    world.holds(lambda: not daemon.manager.ActionPending, during="10s", step="1s")
    world.wait_for(lambda: logind.actions == ["PowerOff"], within="1min")
