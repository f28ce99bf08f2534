"""The FFG3105 model against its datasheet, through i2c-tools."""

import pytest
from pytest import approx

from harness.tools import Refused, Wire, assert_forbidden

CONTROL, STATUS, VOLTAGE, TEMPERATURE, KEYWORD, SPARE, USER, ID0 = 1, 2, 3, 4, 6, 0x0A, 0x10, 0x20
WAKE, PROGRAM, UNLOCK, RESET, MEASURE = 0x0001, 0x0003, 0x0016, 0x0007, 0x0304
BUSY, VALID, LOCKS, ID0_PASSED, ID1_PASSED = 0x0003, 0x0018, 0x00C0, 0x0100, 0x0200
ID_BYTES = bytes.fromhex("CDEF 89AB 4567 0123")


@pytest.fixture
def wire(world):
    return Wire(world, 0x37, "big")


def test_power_on_values(world, wire):
    world.add("ffg3105")
    assert wire.read(0, 22) == bytes.fromhex("6E80 0000 00C0 0000 0000 0000 FFFF" + "0000" * 4)


def test_a_measurement_takes_its_time(world, wire):
    world.cell.temperature = -10
    chip = world.add("ffg3105")
    wire[CONTROL] = MEASURE
    world.advance("20ms")
    assert (wire[STATUS], wire[VOLTAGE]) == (LOCKS | BUSY, 0)
    world.advance("8ms")
    assert (wire[STATUS], wire[VOLTAGE], wire[TEMPERATURE]) == (LOCKS | VALID, 4 * 8192, 0xF600)

    chip.temperature_zero = -30
    wire[CONTROL] = MEASURE
    assert (wire[STATUS], wire[TEMPERATURE]) == (LOCKS | VALID | BUSY, 0xF600)
    world.advance("28ms")
    assert wire[TEMPERATURE] == 20 * 256
    chip.valid_bits = "clear"
    wire[CONTROL] = MEASURE
    assert wire[STATUS] == LOCKS | BUSY


def test_memory_travels_with_the_pack_until_it_trips(world, wire):
    world.add("ffg3105", id0=0x0123456789ABCDEF)
    spare = world.add("pack", "spare")
    world.add("ffg3105", pack=spare, id0=1, id1=2, id0_check=False)
    wire.write(USER, *range(24))
    wire[SPARE] = 0x1234
    world.cell.pack = spare
    assert (wire[STATUS], wire[ID0 + 4], wire[USER + 1]) == (LOCKS | ID1_PASSED, 2, 0)
    world.cell.pack = "cell0-pack"
    assert (wire.read(USER, 24), wire[SPARE]) == (bytes(range(24)), 0x1234)

    world.cell.tripped = True
    with pytest.raises(Refused):
        wire.read(USER, 2)
    world.cell.tripped = False
    assert (wire.read(USER, 24), wire[SPARE], wire.read(ID0, 8)) == (bytes(24), 0, ID_BYTES)


def test_the_edges_of_the_map(world, wire):
    world.add("ffg3105")
    with pytest.raises(Refused):
        wire.read(0x0B, 2)
    assert_forbidden(world, "outside the map")
    with pytest.raises(Refused):
        wire.write(USER + 11, 1, 2, 3, 4)
    assert_forbidden(world, "outside the map")
    assert wire.read(USER + 11, 4) == b"\x01\x02\xff\xff"
    assert_forbidden(world, "outside the map")


def test_an_smbus_word_write_turns_measure_into_program(world):
    world.add("ffg3105")
    world.output("i2cset", "-y", "1", "0x37", "1", "0x0304", "w")
    assert "byte-swapped measure command" in world.take_forbidden()[0]


@pytest.mark.parametrize("written, length, text", [
    ([CONTROL, 0, 0x03], 0, "fuse-program command (0x0003)"),
    ([CONTROL, 0, 0x15], 0, " lock command"),
    ([CONTROL, 0, 0x16], 0, "unlock command"),
    ([CONTROL, 0, 0x0F], 0, "test command"),
    ([CONTROL, 0, 0x08], 0, "reserved command"),
    ([CONTROL, 4, 0x01], 0, "reserved bits"),
    ([CONTROL, 7, 0x04], 0, "asks for the current"),
    ([KEYWORD, 1, 2, 3, 4], 0, "keyword"),
    ([8, 0, 1], 0, "test word"),
    ([ID0, 0, 1], 0, "locked"),
    ([STATUS, 0, 0], 0, "read-only"),
    ([USER, 1], 0, "half a word"),
    ([STATUS], 1, "one byte"),
])
def test_forbidden(world, wire, written, length, text):
    world.add("ffg3105")
    wire.transfer(written, length)
    assert_forbidden(world, text)


def prepare(world, wire, read_back=True, **options):
    chip = world.add("ffg3105", **{"fixture": True, "keyword": 0x11223344, "supply": "5.75V",
                                   **options})
    wire.write(KEYWORD, 0x33, 0x44, 0x11, 0x22)
    wire[CONTROL] = UNLOCK
    wire[CONTROL] = WAKE
    wire.write(ID0, *ID_BYTES)
    if read_back:
        wire.read(ID0, 8)
    return chip


def burn(world, wire, wait="6ms"):
    wire[CONTROL] = PROGRAM
    world.advance(wait)
    wire[CONTROL] = RESET
    world.advance("10ms")


def test_programming(world, wire):
    chip = prepare(world, wire)
    wire[CONTROL] = MEASURE
    world.advance("28ms")
    assert wire[VOLTAGE] / 8192 == approx(5.75)
    burn(world, wire)
    assert (wire[STATUS], wire.read(ID0, 8), chip.burns) == (LOCKS | ID0_PASSED, ID_BYTES, 1)


@pytest.mark.parametrize("options, text", [
    ({"supply": "5V"}, "outside 5.5 to 6.0 V"),
    ({"supply_current": "50mA"}, "61 mA"),
    ({"read_back": False}, "read back"),
    ({"keyword": 1}, "locked"),
    ({"id0": 5}, "another ID"),
])
def test_a_burn_under_the_wrong_conditions_fails(world, wire, options, text):
    chip = prepare(world, wire, **options)
    burn(world, wire)
    assert_forbidden(world, text)
    assert (wire[ID0], chip.burns) == (options.get("id0", 0), 0)


def test_a_burn_that_is_cut_short_fails_its_check(world, wire):
    prepare(world, wire)
    burn(world, wire, wait="3ms")
    assert_forbidden(world, "while the fuses are burning")
    assert wire[STATUS] == LOCKS
