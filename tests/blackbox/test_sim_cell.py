"""The simulated cell, its load and its charger."""

import pytest
from pytest import approx

from harness import ControlError


def test_a_load_drains_the_aged_capacity_and_sags_the_voltage(world):
    world.cell.set(capacity="4Ah", health=50, resistance="50mOhm", load="1A")
    world.advance("30min")
    assert (world.cell.charge, world.cell.current) == (approx(55), -1)
    assert world.cell.open_circuit - world.cell.voltage == approx(0.1)


def test_cold_raises_the_resistance(world):
    world.cell.set(load="1A", temperature=0)
    assert world.cell.open_circuit - world.cell.voltage == approx(0.2)


def test_an_empty_pack_gives_no_more(world):
    world.cell.set(load="2A", wear=10)
    world.advance("2h")
    assert (world.cell.charge, world.cell.current, world.cell.voltage) == (0, 0, 3)
    assert (world.cell.cycles, world.cell.health) == approx((0.8, 92), abs=0.01)


@pytest.mark.parametrize("curve, volts", [("lco", 4.2), ("nmc", 4.2), ("lipo", 4.2),
                                          ("lco-4.35", 4.35), ("lco-4.4", 4.4)])
def test_charging_is_constant_current_then_constant_voltage(world, curve, volts):
    cell = world.cell
    cell.set(curve=curve, charge=20, load="200mA", charger=True, charger_current="1.2A")
    world.advance("30min")
    assert (cell.current, cell.charge) == approx((1, 45))
    world.wait_for(lambda: cell.current < 0.5, within="2h", step="1min")
    assert cell.voltage == approx(volts)
    world.advance("2h")
    assert (cell.charged, cell.current, cell.charge) == (True, 0, approx(100, abs=0.1))


def test_a_weak_charger_only_slows_the_drain(world):
    world.cell.set(load="700mA", charger=True, charger_current="500mA")
    world.advance("1h")
    assert world.cell.charge == approx(70)


def test_bursts_follow_their_seed(world):
    cells = [world.add("cell", f"c{index}", capacity="20Ah", burst="2A", seed=seed)
             for index, seed in enumerate((1, 1, 2))]
    world.advance("20h")
    first, same, other = (cell.charge for cell in cells)
    assert first == same != other
    assert 80 - first == approx(50, rel=0.1)  # a quarter of the time


def test_a_swap_resets_the_gauge_and_each_pack_keeps_its_charge(world):
    chip = world.add("lc709204f")
    world.cell.pack = world.add("pack", "spare", charge=30)
    assert (chip.resets, chip.charge) == (1, approx(30))
    world.cell.pack = None
    world.advance(1)
    with pytest.raises(OSError):
        world.transfer(0x0B, b"")
    world.cell.pack = "cell0-pack"
    assert (chip.resets, chip.charge) == (2, approx(80))


def test_a_chip_inside_a_pack_travels_with_it(world):
    spare = world.add("pack", "spare")
    world.add("smart-battery").poke(0x1C, 1)
    world.add("smart-battery", pack=spare).poke(0x1C, 2)
    assert world.transfer(0x0B, [0x1C], 1) == b"\x01"
    world.cell.pack = spare
    assert world.transfer(0x0B, [0x1C], 1) == b"\x02"
    spare.tripped = True
    with pytest.raises(OSError):
        world.transfer(0x0B, [0x1C], 1)


def test_a_pack_is_in_one_cell_at_a_time(world):
    with pytest.raises(ControlError, match="is in cell0; take it out first"):
        world.add("cell", "cell1", pack="cell0-pack")
    assert world.add("cell", "cell1").pack == "cell1-pack"


def test_forty_batteries(world):
    for index in range(2, 42):
        cell = world.add("cell", f"cell{index}", charge=index + 20)
        world.add("lc709204f", cell=cell, bus=world.add("bus", f"i2c-{index}"))
    assert [world.transfer(0x0B, [0x0D], 3, bus)[0] for bus in range(2, 42)] == [*range(22, 62)]
