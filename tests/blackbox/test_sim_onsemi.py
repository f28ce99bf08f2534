"""The LC709203F and LC709204F models against their vendor's documents."""

import contextlib
import functools

import pytest
from pytest import approx

from harness import INTERRUPT

both = pytest.mark.parametrize("model", ["lc709203f", "lc709204f"])


def crc(data):
    def shift(value, _):
        return (value << 1 ^ (7 if value & 0x80 else 0)) & 0xFF
    return functools.reduce(lambda value, byte: functools.reduce(shift, range(8), value ^ byte),
                            data, 0)


def send(world, data):
    world.transfer(0x0B, [*data, crc([0x16, *data])])


def write(world, code, value):
    send(world, [code, value & 0xFF, value >> 8])


def read(world, code):
    reply = world.transfer(0x0B, [code], 3)
    assert crc([0x16, code, 0x17, *reply]) == 0
    return reply[0] | reply[1] << 8


def answers(world):
    try:
        return world.transfer(0x0B, b"") == b""
    except OSError:
        return False


def operating(world, model, **settings):
    """With the profile that suits the world's 4.2 V cell."""
    chip = world.add(model, **settings)
    write(world, 0x12, int(model == "lc709203f"))
    world.advance("90ms")
    write(world, 0x15, 1)
    return chip


def alarmed(world):
    return world[INTERRUPT].level == "low"


@pytest.mark.parametrize("code, reply", [(0x09, "c20e86"), (0x0D, "6200ec"), (0x0F, "c403af"),
                                         (0x11, "172775"), (0x08, "a60b2a"), (0x0B, "320094")])
def test_replies_match_published_bytes(world, code, reply):
    world.add("lc709203f").poke(code, int.from_bytes(bytes.fromhex(reply[:4]), "little"))
    assert world.transfer(0x0B, [code], 3).hex() == reply


@pytest.mark.parametrize("model, values", [
    ("lc709203f", {0x06: 0x0D34, 0x08: 0x0BA6, 0x0A: 0, 0x0C: 0x1E, 0x12: 0, 0x13: 8, 0x14: 0,
                   0x15: 1, 0x16: 0, 0x1A: 0x0301}),
    ("lc709204f", {0x03: 0xFFFF, 0x05: 0xFFFF, 0x0E: 0x0D34, 0x13: 0, 0x15: 2, 0x19: 0xC0,
                   0x1A: 0x1001, 0x1C: 2, 0x2B: 0x1388, 0x2C: 0x0980, 0x2D: 0x0DCC, 0x32: 100}),
])
def test_a_reset_brings_the_power_on_values(world, model, values):
    chip = operating(world, model)
    write(world, 0x13, 20)
    chip.reset()
    world.advance("89ms")
    assert not answers(world)
    world.advance("1ms")
    assert {code: read(world, code) for code in values} == values


@both
def test_a_stop_before_the_read_gives_ones(world, model):
    world.add(model)
    world.transfer(0x0B, [0x09])
    assert world.transfer(0x0B, read=3) == b"\xff\xff\xff"


@both
@pytest.mark.parametrize("written, length, complaint", [
    ("131400", None, "write to 0x13 without a CRC"),
    ("13140000", None, "write to 0x13 with a wrong CRC"),
    ("0955aa3b", None, "write to 0x09, which cannot be written"),
    ("136500" + f"{crc(bytes.fromhex('16136500')):02x}", None, "0x0065 to 0x13, outside its range"),
    ("09", 2, "read of 0x09 without its CRC"),
    ("07", 3, "read of 0x07, which cannot be read"),
    ("80", 3, "read of 0x80, which cannot be read"),
])
def test_forbidden_accesses_are_caught_and_change_nothing(world, model, written, length, complaint):
    chip = world.add(model, bad_crc="drop")
    before = chip.peek(0x13)
    world.transfer(0x0B, bytes.fromhex(written), length)
    [line] = world.take_forbidden()
    assert complaint in line and chip.peek(0x13) == before


@both
def test_the_charge_follows_the_cell_except_in_sleep(world, model):
    operating(world, model, converge=False)
    world.cell.set(health=50, load="500mA")
    world.advance("30min")
    assert (read(world, 0x0F), read(world, 0x0D)) == (550, 55)
    assert read(world, 0x09) == round(world.cell.voltage * 1000)
    write(world, 0x15, 2)
    world.advance("30min")
    answers(world)
    world.advance("1ms")
    assert read(world, 0x0D) == 55


@both
def test_an_error_converges_unless_a_direction_is_forced(world, model):
    chip = operating(world, model)
    write(world, 0x0D, 49)
    assert read(world, 0x0F) == 494
    write(world, 0x0A, 0xFFFF)
    world.advance("1h")
    assert read(world, 0x0D) == 49
    write(world, 0x0A, 0)
    world.advance("1h")
    assert (chip.charge, chip.reseeds) == (approx(80, abs=2), 2)


@both
def test_initial_rsoc_under_load_reads_low(world, model):
    operating(world, model)
    world.cell.load = "700mA"
    write(world, 0x07, 0xAA55)
    assert read(world, 0x0D) == 70


@both
def test_the_three_sources_of_temperature(world, model):
    chip = operating(world, model, thermistor_b=3435)
    world.cell.temperature = 45
    write(world, 0x08, 2832)
    world.advance(5)
    assert read(world, 0x08) == 2832
    write(world, 0x16, 1)
    assert read(world, 0x08) == 3185  # with the wrong B constant
    write(world, 0x06, 3435)
    assert read(world, 0x08) == 3182
    chip.thermistor = False
    world.advance(1)
    write(world, 0x08, 2832)
    assert (read(world, 0x08), len(world.take_forbidden())) == (2813, 1)


@pytest.mark.parametrize("code, charges", [(0x0301, [67, 80]), (0x0601, [67, 80]),
                                           (0x0504, [80, 80]), (0x0706, [63, 67])])
def test_203f_profiles_differ_by_part(world, code, charges):
    world.add("lc709203f", code=code)
    for profile, charge in enumerate(charges):
        write(world, 0x12, profile)
        assert not answers(world)
        world.advance("90ms")
        assert (read(world, 0x1A), read(world, 0x0D)) == (code, charge)


def test_203f_xe_misses_the_first_transfer_after_half_a_second(world):
    world.add("lc709203f", package="xe")
    for pause, heard in [(0, False), ("399us", False), ("1us", True), ("499ms", True),
                         ("500ms", False), ("1ms", True)]:
        world.advance(pause)
        assert answers(world) == heard, pause
    write(world, 0x15, 1)
    world.advance("1h")
    assert answers(world)


@pytest.mark.parametrize("package, mode", [("xe", 2), ("qh", 1)])
def test_203f_xe_goes_to_sleep_after_its_profile_is_written(world, package, mode):
    chip = world.add("lc709203f")
    chip.package = package
    write(world, 0x12, 1)
    world.advance("90ms")
    write(world, 0x15, 1)
    world.advance("1199ms")
    assert chip.peek(0x15) == 1
    world.advance("1ms")
    assert chip.peek(0x15) == mode


def test_203f_alarms_start_under_the_threshold_and_end_over_it(world):
    operating(world, "lc709203f")
    for charge, expected in [(8, False), (7, True), (8, True), (9, False)]:
        world.cell.charge = charge
        assert alarmed(world) == expected, charge
    write(world, 0x14, 3700)
    assert alarmed(world)
    write(world, 0x14, 0)
    assert not alarmed(world)


def test_203f_before_rsoc_uses_the_highest_voltage(world):
    operating(world, "lc709203f")
    world.cell.load = "2A"
    world.advance("10min")
    write(world, 0x04, 0xAA55)
    assert read(world, 0x0D) == 80
    world.cell.set(load=0, charger=True)
    world.advance(1)
    write(world, 0x04, 0xAA55)
    assert "after the cell has been charged" in world.take_forbidden()[0]


def test_203f_has_no_test_mode(world):
    world.add("lc709203f")
    write(world, 0x15, 0)
    assert (read(world, 0x15), len(world.take_forbidden())) == (1, 1)


def test_204f_goes_back_to_its_power_on_samples(world):
    operating(world, "lc709204f", sag1="130mV", sag2="70mV", sag4="180mV")
    world.cell.load = "1A"
    world.advance("1h")
    for code, value, charge in [(0x04, 0xAA56, 70), (0x04, 0xAA57, 80), (0x04, 0xAA58, 50),
                                (0x12, 0, 60)]:
        write(world, code, value)
        assert read(world, 0x0D) == charge


@pytest.mark.parametrize("code, threshold, bit", [(0x1F, 3900, 15), (0x21, 2900, 12),
                                                  (0x14, 4100, 11), (0x13, 90, 9), (0x20, 3000, 8)])
def test_204f_alarm_bits_latch_and_the_pin_does_not(world, code, threshold, bit):
    operating(world, "lc709204f")
    write(world, code, threshold)
    assert alarmed(world) == (bit not in (8, 12))  # those need the thermistor
    write(world, 0x16, 1)
    write(world, 0x19, 0)
    assert (alarmed(world), read(world, 0x19)) == (True, 1 << bit | 0x40)
    write(world, 0x15, 2)
    assert not alarmed(world)
    write(world, code, 0)
    write(world, 0x15, 1)
    assert (alarmed(world), read(world, 0x19)) == (False, 1 << bit | 0x40)
    write(world, 0x19, 0)
    assert read(world, 0x19) == 0x40


def test_204f_learns_its_times_over_ten_points(world):
    operating(world, "lc709204f")
    world.cell.load = "1A"
    world.advance("11min")
    assert read(world, 0x03) == 0xFFFF
    world.advance("13min")
    assert (read(world, 0x03), read(world, 0x05)) == (72, 0xFFFF)
    world.cell.set(load=0, charger=True)
    world.advance("13min")
    assert (read(world, 0x03), read(world, 0x19) & 0x40) == (0xFFFF, 0)
    estimate, start = read(world, 0x05), world.time
    world.wait_for(lambda: world.cell.charged, within="2h", step="1min")
    assert estimate == approx((world.time - start) / 60, rel=0.2)


def test_204f_logs(world):
    operating(world, "lc709204f")
    world.cell.set(ambient=15, temperature=35, health=90)
    write(world, 0x16, 3)
    write(world, 0x24, 0xFFFF)
    world.advance("10min")
    assert [read(world, code) for code in (0x24, 0x25, 0x26, 0x28)] == [9, 1, 1540, 800]
    assert [read(world, code) for code in (0x2C, 0x2D, 0x30, 0x32)] == [3082, 3082, 2882, 90]
    for cycles in (0, 1):
        world.cell.set(charge=80, load="1.8A")
        world.advance("36min")
        assert read(world, 0x17) == cycles
    assert (read(world, 0x2A), read(world, 0x2B)) == (4000, approx(3540, abs=1))


def test_204f_empty_voltage_becomes_zero_rsoc(world):
    operating(world, "lc709204f")
    write(world, 0x1D, 3640)
    world.cell.load = "1A"
    world.wait_for(lambda: read(world, 0x0D) == 0, within="2h", step=30)
    assert read(world, 0x1E) == approx(200, abs=5)


# The application note's tables 14 to 22, for the ID 0x12345678; a number is a wait in seconds.
SET_DATA = "028081ce008abc" + "00" * 124 + "8d"
EXECUTE = [SET_DATA, "03aa5598", "04a000a0", "05aa55e5"]
PROGRAM = ["15000071", "00aa5525", "01aa554e", 0.3, *EXECUTE, 0.04, "0680810082f5", *EXECUTE]
RESET = ["08aa5574", 1.5]


def perform(world, steps):
    for step in steps:
        if isinstance(step, str):
            world.transfer(0x0B, bytes.fromhex(step))
        else:
            world.advance(step)


def test_204f_user_id_is_written_after_a_failure_and_outlives_power(world):
    chip = world.add("lc709204f", nvm_writable=True, nvm_failures=1)
    perform(world, PROGRAM)
    assert world.transfer(0x0B, [0x07], 3).hex() == "0000af"
    perform(world, PROGRAM[1:])
    assert world.transfer(0x0B, [0x07], 3).hex() == "0100ba"
    perform(world, RESET[:1] + [1.499])
    assert not answers(world)
    world.advance("1ms")
    assert (chip.write_mode, chip.nvm_writes, read(world, 0x15)) == (False, 2, 2)
    world.cell.pack = "cell0-pack"
    world.advance(1)
    assert (read(world, 0x37), read(world, 0x36)) == (0x1234, 0x5678)


@pytest.mark.parametrize("chip, cell, complaint", [
    ({"nvm_writable": False}, {}, "test mode"),
    ({"nvm_writes": 100}, {}, "more than 100 times"),
    ({}, {"ambient": 5}, "outside 10 to 55"),
    ({}, {"charge": 1, "load": "4A"}, "outside 3 to 5 V"),
])
def test_204f_user_id_conditions(world, chip, cell, complaint):
    world.add("lc709204f", **{"nvm_writable": True, **chip})
    world.cell.set(**cell)
    perform(world, PROGRAM + RESET)
    [line] = world.take_forbidden()
    assert complaint in line


@pytest.mark.parametrize("skipped, complaint", [
    (0, "cannot be written"), (1, "out of turn"), (3, "before the wait"), (4, "out of turn"),
    (5, "out of turn"), (6, "out of turn"), (8, "before the wait"),
])
def test_204f_user_id_needs_every_step(world, skipped, complaint):
    world.add("lc709204f", nvm_writable=True)
    with contextlib.suppress(OSError):
        perform(world, PROGRAM[:skipped] + PROGRAM[skipped + 1:])
    assert complaint in world.take_forbidden()[0]
