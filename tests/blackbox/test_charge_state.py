"""Charge state, rate and times through whole cycles, on every chip and with or without mains."""

import pytest

from harness import INTERRUPT, State, battery, mains
from harness.chips import MODELS, add_gauge

every_chip = pytest.mark.parametrize("model", MODELS)
mains_or_not = pytest.mark.parametrize("line", [mains(), ""], ids=["mains line", "no line"])


@every_chip
@mains_or_not
def test_a_cycle_is_three_changes_of_state(world, bus, daemon, model, line):
    world.cell.charge = 60
    _, keys = add_gauge(world, model)
    daemon.start(battery(model, **keys) + line)
    signals = bus.record()

    world.cell.set(load="300mA", burst="600mA")
    world.advance("30min")
    world.cell.set(burst=0, charger=True, charger_current="1.3A")
    world.wait_for(lambda: daemon.battery.State == State.CHARGING, within="7s" if line else "3min")
    world.wait_for(lambda: world.cell.charged, within="4h")
    world.advance("1h")
    assert daemon.display.IconName == "battery-full-charged-symbolic"
    assert (daemon.battery.EnergyRate, daemon.battery.TimeToFull) == (0, 0)
    assert not daemon.upower.OnBattery

    world.cell.charger = False
    world.wait_for(lambda: daemon.upower.OnBattery, within="1s" if line else "5min")
    world.advance("30min")
    assert signals.values(daemon.display, "State") == [
        State.CHARGING, State.FULLY_CHARGED, State.DISCHARGING]


@every_chip
def test_rate_and_both_times_match_the_cell(world, daemon, model):
    _, keys = add_gauge(world, model)
    daemon.start(battery(model, **keys) + mains())
    world.cell.load = "1A"
    world.advance("1h")
    assert daemon.battery.TimeToEmpty == pytest.approx(world.cell.charge * 72, rel=0.1)
    assert daemon.battery.EnergyRate == pytest.approx(3.65, rel=0.06)
    assert daemon.gauge.Current == pytest.approx(-1, rel=0.06)
    assert daemon.gauge.CurrentIsMeasured == (not model.startswith("lc"))
    assert daemon.display.TimeToEmpty == daemon.battery.TimeToEmpty

    world.cell.set(load=0, charger=True)
    world.advance("10min")
    promised, since = daemon.battery.TimeToFull, world.time
    assert daemon.battery.TimeToEmpty == 0 and daemon.gauge.Current > 0.9
    world.wait_for(lambda: world.cell.charged, within="4h", step="1min")
    assert promised == pytest.approx(world.time - since, rel=0.15)


@every_chip
def test_a_weak_charger_is_discharging_on_mains_and_does_not_flap(world, bus, daemon, model):
    _, keys = add_gauge(world, model)
    daemon.start(battery(model, **keys) + mains())
    world.cell.set(load="400mA", burst="1.2A", charger=True, charger_current="500mA")
    world.advance("15min")
    signals = bus.record()
    world.advance("2h")
    assert daemon.battery.State == State.DISCHARGING and not daemon.upower.OnBattery
    assert len(signals.values(daemon.battery, "State")) <= 2
    assert signals.changes(daemon.upower) == []


def test_a_measured_current_outranks_a_charger_that_feeds_another_battery(world, bus, daemon):
    world.add("cell", "other", charge=14)
    _, keys = add_gauge(world, "gg25l", cell="other")
    daemon.start(battery("gg25l", **keys) + mains())
    world["other"].load = "100mA"
    world.advance("1min")
    signals = bus.record()
    world.cell.charger = True
    world.advance("5min")
    assert signals.values(daemon.battery, "State") == [] and not daemon.upower.OnBattery


@every_chip
def test_mains_that_charges_nothing_is_pending(world, daemon, model):
    world.cell.set(charge=50, charger=True, charger_current=0)
    _, keys = add_gauge(world, model)
    daemon.start(battery(model, **keys) + mains())
    world.wait_for(lambda: daemon.battery.State == State.PENDING_CHARGE, within="15min")


@every_chip
def test_polls_are_rare_at_rest_and_keep_up_with_a_load(world, daemon, model):
    chip, keys = add_gauge(world, model)
    daemon.start(battery(model, interrupt=INTERRUPT, **keys) + mains())
    world.advance("1h")
    polls = daemon.gauge.Counters["polls"]
    world.advance("1h")
    assert 28 <= daemon.gauge.Counters["polls"] - polls <= 32

    world.cell.load = "2A"
    world.advance("3min")
    world.holds(lambda: daemon.battery.Percentage - chip.charge <= 1.5, during="15min", step="7s")


@every_chip
@pytest.mark.parametrize("announced", [True, False])
def test_the_estimate_ignores_a_night_of_sleep(world, daemon, logind, model, announced):
    _, keys = add_gauge(world, model)
    daemon.start(battery(model, **keys) + mains())
    world.cell.load = "1A"
    world.advance("20min")

    world.cell.load = "20mA"
    (logind if announced else world).sleep("8h")
    world.cell.load = "1A"
    world.wait_for(lambda: daemon.battery.Percentage < 59, within="2s")
    assert daemon.battery.UpdateTime == pytest.approx(world.date, abs=3)
    assert logind.modes() == ["delay"]

    world.advance("10min")
    assert daemon.battery.TimeToEmpty == pytest.approx(daemon.battery.Percentage * 72, rel=0.12)
