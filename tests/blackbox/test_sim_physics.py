"""Real physics, the protection and constant-power loads."""

import collections

import pytest
from pytest import approx

Run = collections.namedtuple("Run", "seconds knee_s collapse_s")
COLD = {"ambient": 0, "temperature": 0}


def discharge(world, **settings):
    """Runs a new, full pack down. Returns the times to 3.0 V, from 3.4 to 3.0 and on to 2.7 V."""
    cell = world.add("cell", f"cell{world.time + 1:.0f}", physics="real", charge=100, **settings)
    times = [world.time]
    for volts, step in ((3.55, "20s"), (3.4, "3s"), (3.0, "3s"), (2.7, "1s")):
        world.wait_for(lambda: cell.voltage <= volts, within="12h", step=step, grace=0)
        times.append(world.time)
    return Run(times[3] - times[0], times[3] - times[2], times[4] - times[3])


@pytest.mark.parametrize("curve, knee_s, collapse_s", [("lco", (140, 240), (20, 35)),
                                                       ("nmc", (550, 1050), (65, 150))])
def test_a_new_pack_at_1c_ends_as_measured_cells_do(world, curve, knee_s, collapse_s):
    run = discharge(world, curve=curve, load="2A")
    assert 3200 < run.seconds < 3600
    assert knee_s[0] < run.knee_s < knee_s[1]
    assert collapse_s[0] < run.collapse_s < collapse_s[1]


@pytest.mark.parametrize("curve", ["lco", "nmc"])
@pytest.mark.parametrize("hardship", [{"load": 4}, COLD, {"health": 60}], ids=str)
def test_load_cold_and_age_bring_the_knee_earlier_and_round_it(world, curve, hardship):
    def shares(load=1, health=100, **settings):
        run = discharge(world, curve=curve, load=load, health=health, **settings)
        return run.seconds * load / (2 * 36 * health), run.knee_s / run.seconds

    (delivered, knee), (hard_delivered, hard_knee) = shares(), shares(**hardship)
    assert hard_delivered < delivered - 0.005 and hard_knee > 1.3 * knee


def test_the_voltage_relaxes_over_seconds_and_minutes(world):
    cell = world.cell
    cell.set(physics="real", load="2A")
    assert cell.open_circuit - cell.voltage == approx(0.1)
    world.advance("15min")
    cell.load = 0
    sags = []
    for rest in (0, "30s", "5min", "1h"):
        world.advance(rest)
        sags.append(cell.open_circuit - cell.voltage)
    assert sags == approx([0.118, 0.055, 0.013, 0], rel=0.2, abs=1e-4)


def test_a_pack_relaxes_on_the_shelf_and_when_its_charge_is_set(world):
    cell, pack = world.cell, world["cell0-pack"]
    cell.set(physics="real", load="2A")
    world.advance("5min")
    cell.set(load=0, charge=50)
    assert cell.voltage == cell.open_circuit

    cell.load = "2A"
    world.advance("5min")
    cell.pack = None
    assert pack.voltage < pack.open_circuit - 0.05
    world.advance("1h")
    assert pack.voltage == approx(pack.open_circuit, abs=1e-4)


@pytest.mark.parametrize("state, factor", [({"temperature": 0}, 1.85), ({"health": 50}, 1.62),
                                           ({"temperature": 45}, 0.66)], ids=str)
def test_the_resistance_follows_temperature_and_age(world, state, factor):
    world.cell.set(physics="real", load="1A", **state)
    assert world.cell.open_circuit - world.cell.voltage == approx(0.05 * factor, rel=0.01)


def test_a_load_warms_the_pack_and_it_cools_to_the_ambient(world):
    cell = world.cell
    cell.set(physics="real", load="2A")
    world.advance("40min")
    assert 30 < cell.temperature < 35
    cell.set(load=0, ambient=5)
    world.advance("1min")
    assert cell.temperature > 25
    world.advance("3h")
    assert cell.temperature == approx(5, abs=0.01)


def test_the_protection_trips_and_a_charger_resets_it(world):
    cell, chip = world.cell, world.add("lc709204f")
    cell.set(physics="real", charge=3, load="200mA")
    world.wait_for(lambda: cell.voltage < 2.8, within="1h", step="2s")
    assert (cell.current, cell.tripped, cell.protection) == (-0.2, False, 2.5)
    world.advance("1h")
    assert (cell.tripped, cell.current, cell.voltage) == (True, 0, 0)
    assert cell.charge == approx(0, abs=0.2)
    with pytest.raises(OSError):
        world.transfer(0x0B, b"")

    cell.set(charger=True, charger_current="100mA")
    world.advance("1min")
    assert cell.tripped, "the load takes all that this charger gives"
    cell.charger_current = "1A"
    assert not cell.tripped and chip.resets == 1
    world.wait_for(lambda: cell.charged, within="4h", step="1min")
    assert cell.charge > 99


@pytest.mark.parametrize("physics", ["ideal", "real"])
def test_the_protection_trips_at_the_voltage_that_is_set(world, physics):
    world.cell.set(protection="3.5V", physics=physics, load="4A")
    assert not world.cell.tripped
    world.cell.load = "12A"
    assert world.cell.tripped


@pytest.mark.parametrize("load", [{"load": "50A"}, {"load": "1A"}, {"power": "5W"}], ids=str)
def test_a_pack_with_no_protection_is_drained_to_nothing(world, load):
    cell = world.cell
    cell.set(physics="real", protection=0, **load)
    world.advance("1d")
    assert not cell.tripped and -3 < cell.charge < 0
    assert (cell.voltage, cell.current) == approx((0, 0), abs=0.01)


@pytest.mark.parametrize("curve", ["lco", "nmc"])
def test_charging_holds_the_voltage_and_then_stops(world, curve):
    cell = world.cell
    cell.set(physics="real", curve=curve, charge=20, charger=True)
    world.wait_for(lambda: cell.current < 0.5, within="3h", step="1min")
    assert cell.voltage == approx(4.2) and cell.charge < 98
    world.wait_for(lambda: cell.charged, within="2h", step="1min")
    world.holds(lambda: cell.current == 0 and cell.charge > 99, during="2h", step="5min")


@pytest.mark.parametrize("physics", ["ideal", "real"])
def test_a_constant_power_draws_more_as_the_voltage_falls(world, physics):
    cell = world.cell
    cell.set(physics=physics, power="4W", load="500mA")
    first = cell.current
    world.advance("50min")
    assert cell.current < first - 0.05
    assert (-cell.current - 0.5) * cell.voltage == approx(4)
    cell.set(charger=True, charger_current="2A")
    assert (2 - cell.current - 0.5) * cell.voltage == approx(4)


def test_a_power_beyond_the_pack_halves_its_voltage(world):
    world.cell.power = "100W"
    assert world.cell.voltage == approx(world.cell.open_circuit / 2)


def test_bursts_of_power_come_on_top_of_the_steady_power(world):
    world.cell.set(power="1W", burst_power="2W")
    watts = set()
    for _ in range(100):
        world.advance("5s")
        watts.add(round(-world.cell.current * world.cell.voltage, 3))
    assert watts == {1, 3}
