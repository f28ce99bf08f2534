"""What the gauges' models measure, and how little they know, with real physics."""

import statistics

import pytest
from pytest import approx

from harness.chips import MODELS, add_started_gauge

ONSEMI = ["lc709203f", "lc709204f"]
APA, PROFILE, POWER_MODE, BATTERY_STATUS, STATE_OF_HEALTH = 0x0B, 0x12, 0x15, 0x19, 0x32
DISCHARGING = 0x40
APA_OF_2000_MAH = {"lc709203f": 0x2D, "lc709204f": 0x3A3A}
# Each model's voltage register, and the millivolts in a count.
VOLTAGE = {"lc709203f": (0x09, 1), "lc709204f": (0x09, 1), "gg25l": (8, 2.2),
           "ffg1040": (0x61, 1)}
FFG_CURRENT, FFG_CAPACITY = 0x60, 0x6A


def add_running_gauge(world, model):
    chip = add_started_gauge(world, model)
    if model in ONSEMI:
        chip.poke(POWER_MODE, 1)
        chip.poke(APA, APA_OF_2000_MAH[model])
        chip.poke(PROFILE, int(model == "lc709203f"))
        world.cell.charge = world.cell.charge  # takes the gauge along
    return chip


def sample(world, read, count=200):
    values = []
    for _ in range(count):
        world.advance("4s")
        values.append(read())
    return values


def millivolts(chip):
    register, scale = VOLTAGE[chip.model]
    high = chip.peek(register + 1) << 8 if chip.model == "gg25l" else 0
    return (chip.peek(register) | high) * scale


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("settings, deviation_mv", [
    ({}, 0), ({"physics": "real"}, 3), ({"noise": "10mV"}, 10),
    ({"noise": 0, "physics": "real"}, 0)], ids=str)
def test_each_chip_measures_the_voltage_through_the_noise(world, model, settings, deviation_mv):
    world.cell.set(**settings)
    chip = add_running_gauge(world, model)
    values = sample(world, lambda: millivolts(chip))
    assert statistics.pstdev(values) == approx(deviation_mv, rel=0.2, abs=1e-6)
    assert statistics.mean(values) == approx(4000, abs=2.5)
    assert (world.cell.voltage, world.cell.noise) == (4, approx(deviation_mv / 1000))


def test_the_measured_current_has_noise_too(world):
    world.cell.set(physics="real", load="100mA")
    chip = add_running_gauge(world, "ffg1040")
    values = sample(world, lambda: chip.peek(FFG_CURRENT) - 0x10000)
    assert (statistics.mean(values), statistics.pstdev(values)) == approx((-100, 3), abs=0.7)


def test_the_noise_follows_its_seed_however_time_is_advanced(world):
    def add(index, seed):
        cell = world.add("cell", f"c{index}", noise="20mV", seed=seed)
        return world.add("lc709203f", cell=cell, bus=world.add("bus", f"i2c-{index}"))

    first, other = add(2, seed=1), add(3, seed=2)
    values, other_values = zip(*sample(world, lambda: (millivolts(first), millivolts(other)), 10))
    same = add(4, seed=1)
    for value in values:
        for _ in range(16):
            world.advance("250ms")
        assert millivolts(same) == value
    assert values != other_values


@pytest.mark.parametrize("model", ONSEMI)
@pytest.mark.parametrize("pack, least, most", [
    ({}, -4, 4), ({"resistance": "250mOhm"}, -45, -15), ({"curve": "nmc"}, -35, -10)], ids=str)
def test_a_gauge_with_no_sense_resistor_is_right_only_about_the_cell_that_it_expects(
        world, model, pack, least, most):
    world.cell.set(physics="real", charge=100, **pack)
    chip = add_running_gauge(world, model)
    world.cell.load = "1A"
    world.advance("1h")
    assert least < chip.charge - world.cell.charge < most


@pytest.mark.parametrize("model", ONSEMI)
def test_too_large_an_apa_makes_the_gauge_lag_until_the_cell_rests(world, model):
    world.cell.set(physics="real", charge=100)
    chip = add_running_gauge(world, model)
    chip.poke(APA, 2 * APA_OF_2000_MAH[model])
    world.cell.load = "1A"
    world.advance("1h")
    assert chip.charge > world.cell.charge + 8
    world.cell.load = 0
    world.advance("8h")
    assert chip.charge == approx(world.cell.charge, abs=1)


def test_the_lc709204f_knows_neither_the_current_nor_the_health(world):
    world.cell.set(physics="real", health=60)
    chip = add_running_gauge(world, "lc709204f")
    world.cell.load = "1A"
    world.advance("10min")
    world.cell.charger = True
    world.cell.charger_current = "2A"
    world.advance("1s")
    assert chip.peek(BATTERY_STATUS) & DISCHARGING
    world.wait_for(lambda: not chip.peek(BATTERY_STATUS) & DISCHARGING, within="2min")
    assert chip.peek(STATE_OF_HEALTH) == 100


def test_the_gg25l_in_voltage_mode_is_misled_by_a_resistance_that_it_was_not_told(world):
    world.cell.set(physics="real", charge=100)
    chip = world.add("gg25l", firmware="st", sense_resistor=0)
    world.cell.set(resistance="250mOhm", load="1A")
    world.advance("1h")
    assert chip.charge < world.cell.charge - 15


def test_the_ffg1040_counts_against_the_capacity_that_it_knows_until_the_cell_rests(world):
    cell = world.cell
    cell.set(physics="real", charge=100)
    chip = add_running_gauge(world, "ffg1040")
    world.advance("15min")
    cell.set(health=70, load="1A")
    world.advance("1h")
    assert (chip.charge, cell.charge) == approx((50, 28.6), abs=0.5)
    assert chip.peek(FFG_CAPACITY) == 2000

    cell.load = 0
    world.advance("2h")
    assert chip.charge == approx(cell.charge, abs=2)
    assert 1400 < chip.peek(FFG_CAPACITY) < 1700


def test_noise_does_not_wear_the_ffg1040s_charge_down_under_a_light_load(world):
    world.cell.set(physics="real", load="20mA")
    chip = add_running_gauge(world, "ffg1040")
    world.advance("2d")
    assert chip.charge == approx(world.cell.charge, abs=1)


def test_the_ffg1040_learns_the_capacity_from_whole_cycles(world):
    cell = world.cell
    cell.set(physics="real", charge=100, termination="50mA")
    chip = add_running_gauge(world, "ffg1040")
    cell.health = 70
    for _ in range(2):
        cell.set(charger=False, load="500mA")
        world.wait_for(lambda: cell.voltage < 3.3, within="4h", step="30s")
        world.wait_for(lambda: cell.voltage < 2.7, within="10min", step="1s")
        cell.set(charger=True, load=0)
        world.advance("4h")
    assert chip.peek(FFG_CAPACITY) == approx(1400, rel=0.03)
