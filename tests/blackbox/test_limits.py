"""The smallest and the largest battery that can be configured, where micro-units could overflow."""

import pytest
from pytest import approx

from harness import State, battery
from harness.chips import MODELS, add_gauge

NOMINAL_V = 3.7


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("capacity_ah, hours, sense_resistor",
                         [(0.025, 4, "500mOhm"), (100, 10, "1mOhm")])
def test_energy_current_and_time_hold(world, daemon, model, capacity_ah, hours, sense_resistor):
    if model == "ffg1040":
        capacity_ah = min(capacity_ah, 60)  # the most that its model gauges
    load_a, resistance = capacity_ah / hours, f"{min(10, max(0.005, 0.2 / capacity_ah))}Ohm"
    world.cell.set(capacity=f"{capacity_ah}Ah", resistance=resistance, charge=80)
    if model == "gg25l":
        world.add(model, sense_resistor=sense_resistor)
        keys = {"sense_resistor": sense_resistor, "internal_resistance": resistance}
    else:
        _, keys = add_gauge(world, model)

    daemon.start(battery(model, design_capacity=f"{capacity_ah:.4f} Ah", **keys))
    world.cell.set(load=f"{load_a}A")
    world.advance(0.2 * hours * 3600)

    shown = daemon.battery.all()
    assert shown["State"] == State.DISCHARGING
    assert shown["Percentage"] == approx(60, abs=10)
    assert shown["EnergyFullDesign"] == approx(capacity_ah * NOMINAL_V)
    assert shown["Energy"] == approx(shown["EnergyFull"] * shown["Percentage"] / 100, rel=0.01)
    assert shown["EnergyRate"] == approx(load_a * NOMINAL_V, rel=0.2)
    assert shown["TimeToEmpty"] == approx(0.6 * hours * 3600, rel=0.2)
    assert daemon.gauge.Current == approx(-load_a, rel=0.2)
