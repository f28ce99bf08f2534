"""The GG25L model against ST's documents, through i2ctransfer."""

import pytest
from pytest import approx

from harness.tools import Refused, Wire, assert_forbidden

MODE, CTRL, SOC, COUNTER, CURRENT, VOLTAGE, TEMPERATURE, OCV = 0, 1, 2, 4, 6, 8, 10, 13
CC_CNF, VM_CNF, ALARM_SOC, RELAX_COUNT, RAM, OCVTAB = 15, 17, 19, 22, 32, 48
MIXED, VOLTAGE_MODE, FORCE_CC = 0x18, 0x19, 0x20
PIN_HIGH, GG_VM, BATFAIL, PORDET, ALM_SOC, ALM_VOLT = 0x01, 0x04, 0x08, 0x10, 0x20, 0x40


@pytest.fixture
def wire(world):
    return Wire(world, 0x70, "little")


def test_power_on_values(world, wire):
    world.add("gg25l").reset()
    assert wire.read(0, 31) == bytes.fromhex(
        "0915 0000 0000 0000 0000 00 0000 0000 8B01 4101 02 AA 0A 78 78 14 0000 0000 0000")


@pytest.mark.parametrize("variant, percent", [("4.2V", 100), ("4.35V", 89.4)])
def test_the_power_up_sample_tells_the_variants_apart(world, wire, variant, percent):
    world.cell.charge = 100
    world.add("gg25l", variant=variant)
    assert wire[OCV] * 0.55 == approx(4190, abs=0.3)
    assert wire[SOC] / 512 == approx(percent, abs=0.1)


@pytest.mark.parametrize("bits, cell, expected", [
    ("zero", {"load": "100mA"}, "563F"),
    ("sign", {"load": "100mA"}, "56FF"),
    ("zero", {"charger": True, "charger_current": "100mA"}, "AA00"),
    ("zero", {"load": "6A"}, "0020"),
])
def test_current_and_temperature_come_with_the_fifth_conversion(world, wire, bits, cell, expected):
    world.cell.set(temperature=-10, resistance="10mOhm", **cell)
    world.add("gg25l", current_bits=bits)
    wire.write(MODE, MIXED)
    world.advance("2.2s")
    assert (wire[COUNTER], wire[CURRENT], wire.read(TEMPERATURE, 1)) == (4, 0, b"\0")
    world.advance("0.5s")
    assert wire.read(CURRENT, 2) + wire.read(TEMPERATURE, 1) == bytes.fromhex(expected + "F6")
    assert wire[VOLTAGE] * 2.2e-3 == approx(world.cell.voltage, abs=2e-3)


@pytest.mark.parametrize("overflow, count", [("wrap", 6464), ("saturate", 65535)])
def test_counter_overflow(world, wire, overflow, count):
    world.add("gg25l", counter_overflow=overflow)
    wire.write(MODE, VOLTAGE_MODE)
    world.advance("10h")
    assert wire[COUNTER] == approx(count, abs=1)


@pytest.mark.parametrize("batfail, returns", [("level", BATFAIL), ("edge", 0)])
def test_batd_stalls_the_counter(world, wire, batfail, returns):
    chip = world.add("gg25l", firmware="st", batfail=batfail)
    chip.batd = True
    count = wire[COUNTER]
    world.advance("0.9s")
    assert not chip.peek(CTRL) & BATFAIL
    world.advance("10s")
    assert (wire[COUNTER], chip.peek(CTRL) & BATFAIL) == (count, BATFAIL)
    wire.write(CTRL, 0x01)
    world.advance("3s")
    assert chip.peek(CTRL) & BATFAIL == returns


def test_a_written_ocv_is_looked_up_on_the_adjusted_curve(world, wire):
    chip = world.add("gg25l")
    wire.write(OCVTAB, *[20] * 16)
    wire.write(MODE, VOLTAGE_MODE)
    wire[OCV] = 0x1B01 + 20
    assert wire[SOC] / 512 > 70
    world.advance("0.1s")
    assert (wire[SOC] / 512, chip.reseeds) == (approx(50, abs=0.1), 1)


def test_a_low_ocv_locks_it_up_until_a_reset(world, wire):
    world.add("gg25l", firmware="st")
    wire[OCV] = 6000
    assert_forbidden(world, "locks up")
    wire[SOC] = 0x6400
    assert wire[SOC] == 0
    wire.write(CTRL, 0x11)
    world.advance("1s")
    assert wire[SOC] / 512 > 70


@pytest.mark.parametrize("resistor, cc_cnf, fall", [("10mOhm", 404, 25), ("10mOhm", 202, 50),
                                                    ("5mOhm", 404, 12.5)])
def test_the_coulomb_counter_is_only_as_right_as_its_setting(world, wire, resistor, cc_cnf, fall):
    chip = world.add("gg25l", sense_resistor=resistor)
    wire[CC_CNF] = cc_cnf
    wire.write(MODE, MIXED | FORCE_CC)
    wire[SOC] = 80 * 512
    world.cell.load = "1A"
    world.advance("30min")
    assert 80 - wire[SOC] / 512 == approx(fall, abs=0.1)
    assert chip.peek(MODE) == MIXED


def test_voltage_mode_is_only_as_right_as_its_setting(world):
    world.cell.set(charge=90, load="500mA")
    chips = [world.add("gg25l", address=0x70 + i, firmware="st", sense_resistor=0) for i in (0, 1)]
    chips[1].poke(VM_CNF, 20)
    world.advance("1h")
    assert chips[0].charge == approx(world.cell.charge, abs=2)
    assert chips[1].charge < world.cell.charge - 4
    assert chips[0].peek(CURRENT) == 0


def test_mixed_mode_relaxes_and_corrects_the_counter(world, wire):
    chip = world.add("gg25l", firmware="st")
    wire[SOC] = 60 * 512
    world.advance("7min")
    assert (chip.peek(CTRL) & GG_VM, wire[SOC]) == (0, 60 * 512)
    world.advance("2h")
    assert chip.peek(CTRL) & GG_VM and chip.charge == approx(81, abs=0.5)
    assert wire.read(11, 1)[0] / 2 == approx(chip.charge - 60, abs=0.5)

    world.cell.load = "1A"
    world.advance("59s")
    assert (chip.peek(CTRL) & GG_VM, chip.peek(RELAX_COUNT)) == (GG_VM, 2)
    world.advance("1s")
    assert not chip.peek(CTRL) & GG_VM and wire[27] / 512 == approx(21, abs=1)
    wire.write(MODE, MIXED | 0x04)
    assert (chip.peek(MODE), chip.peek(11), wire[27]) == (MIXED, 0, 0)


def test_ram_outlasts_a_soft_reset_but_not_the_power(world, wire):
    world.cell.set(charge=50, capacity="1957mAh", resistance="160.4mOhm")
    chip = world.add("gg25l", firmware="st")
    record = bytes.fromhex("A9 53 00 64 8B 01 41 01 32 52 00 00 00 00 00 A2")
    assert wire.read(RAM, 16) == record
    wire.write(CTRL, 0x10)
    assert (wire.read(MODE, 2), wire.read(RAM, 16), chip.reseeds) == (b"\x09\x15", record, 1)
    chip.reset()
    assert len(set(wire.read(RAM, 16)) - set(record)) > 8


def test_alarms_latch_and_fire_once(world, wire):
    chip = world.add("gg25l", firmware="st")

    def alarms_at(charge):
        world.cell.charge = charge
        world.advance("5s")
        return wire.read(CTRL, 1)[0] & (PIN_HIGH | ALM_SOC | ALM_VOLT)

    assert [alarms_at(0.9), alarms_at(50), alarms_at(0.9)] == [ALM_SOC] * 3
    wire.write(CTRL, 0x01)
    assert [alarms_at(0.8), alarms_at(50), alarms_at(0.9)] == [PIN_HIGH, PIN_HIGH, ALM_SOC]
    chip.poke(20, 0xCC)
    assert alarms_at(0.9) == ALM_SOC | ALM_VOLT
    wire.write(CTRL, 0x00)
    assert alarms_at(50) == 0


def test_a_swap_sets_batfail_and_takes_a_new_sample(world, wire):
    chip = world.add("gg25l", firmware="st")
    record = wire.read(RAM, 16)
    world.cell.pack = world.add("pack", "spare", charge=20)
    world.advance("2s")
    assert (chip.peek(MODE), chip.charge) == (0x08, approx(23, abs=1))
    wire.write(CTRL, 0x09)
    assert (chip.peek(CTRL) & (BATFAIL | PORDET), wire.read(RAM, 16)) == (BATFAIL, record)
    wire.write(CTRL, 0x01)
    assert not chip.peek(CTRL) & BATFAIL


def test_a_swap_resets_a_chip_that_the_battery_feeds(world, wire):
    world.add("gg25l", firmware="st", supply="battery")
    world.cell.pack = None
    with pytest.raises(Refused):
        wire.read(MODE, 2)
    world.cell.pack = "cell0-pack"
    assert wire.read(MODE, 2) == b"\x09\x15"


def test_a_dump_lasts(world, wire, tmp_path):
    (tmp_path / "dump").write_text("chip gg25l\n0x00 0x18\n0x01 0x01\n0x02 0x6400\n0x16 0x00\n")
    world.load(tmp_path / "dump", frozen=False)
    world.advance("1min")
    assert (wire.read(MODE, 4), world.cell.charge) == (b"\x18\x01\x00\x64", 50)


@pytest.mark.parametrize("options, written, length, text", [
    ({}, [SOC], 1, "one half of REG_SOC"),
    ({}, [CC_CNF + 1, 1], 0, "one half of REG_CC_CNF"),
    ({}, [24], 9, "0x1F, which is outside"),
    ({}, [0x45, 1], 0, "0x45, which is outside"),
    ({}, [11, 0], 0, "read-only"),
    ({}, [CTRL, 0x05], 0, "written back"),
    ({}, [CTRL, 0x21], 0, "written back"),
    ({}, [VM_CNF, 0x4F, 0x12], 0, "4687, above 4095"),
    ({}, [21, 0x80], 0, "REG_CURRENT_THRES"),
    ({"sense_resistor": 0}, [MODE, MIXED], 0, "no sense resistor"),
    ({"id": 0x16}, [RAM, 0], 0, "ID is 0x16"),
    ({"firmware": "st"}, [CC_CNF, 1, 1, 1, 1, 2, 3, 4], 0, "while GG_RUN"),
    ({"firmware": "other"}, [OCVTAB, 1], 0, "while GG_RUN"),
])
def test_forbidden(world, wire, options, written, length, text):
    world.add("gg25l", **options)
    wire.transfer(written, length)
    assert_forbidden(world, text)


def test_a_probe_may_find_the_pointer_anywhere(world, wire):
    world.add("gg25l")
    wire.write(0x45)
    assert (wire.transfer(length=1), world.take_forbidden()) == (b"\xff", [])


def test_a_curve_that_falls_is_forbidden(world, wire):
    world.add("gg25l")
    wire.write(OCVTAB + 6, 30)
    wire.write(MODE, VOLTAGE_MODE)
    assert_forbidden(world, "does not rise at 0x37")
