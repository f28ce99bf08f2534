"""Injected faults, the back door, the records, foreign devices and dumps."""

import errno

import pytest

from harness import ControlError

GOOD = bytes.fromhex("011053")  # an LC709204F's register 0x1A
OPERATE = bytes.fromhex("15010064")


@pytest.fixture
def chip(world):
    return world.add("lc709204f")


def attempt(world, write=b"\x1a", read=3):
    try:
        return world.transfer(0x0B, write, read)
    except OSError as error:
        return errno.errorcode[error.errno]


def hits(world, count):
    return [index + 1 for index in range(count) if attempt(world) != GOOD]


@pytest.mark.parametrize("kind, settings, result", [
    ("refuse", {}, "EREMOTEIO"),
    ("refuse", {"errno": "EIO"}, "EIO"),
    ("timeout", {}, "ETIMEDOUT"),
    ("bad-crc", {}, b"\x01\x10\xac"),
    ("constant", {}, b"\xff\xff\xff"),
    ("constant", {"byte": 0}, b"\0\0\0"),
    ("drop", {}, GOOD),
    ("reset", {}, "EREMOTEIO"),
])
def test_each_kind_on_a_read(world, chip, kind, settings, result):
    chip.fault(kind, **settings)
    assert attempt(world) == result
    assert chip.resets == (kind == "reset")
    chip.heal()
    world.advance("90ms")
    assert attempt(world) == GOOD


@pytest.mark.parametrize("kind, result", [("drop", b""), ("constant", b""), ("flip", "EREMOTEIO"),
                                          ("bad-crc", "EREMOTEIO")])
def test_a_spoilt_write_is_lost_and_is_not_the_hosts_fault(world, chip, kind, result):
    chip.fault(kind)
    assert attempt(world, OPERATE, None) == result
    assert (chip.peek(0x15), chip.faults, world.take_forbidden()) == (2, 1, [])


def test_a_flip_is_one_bit_anywhere(world, chip):
    chip.fault("flip")
    flips = {int(attempt(world).hex(), 16) ^ int(GOOD.hex(), 16) for _ in range(200)}
    assert flips == {1 << bit for bit in range(24)}


@pytest.mark.parametrize("settings, expected", [
    ({"nth": 3}, [3]), ({"count": 2}, [1, 2]), ({"nth": 2, "count": 3}, [2, 3, 4]),
    ({"register": 0x1A, "nth": 6}, [6]), ({"register": 0x09}, []), ({"only": "writes"}, []),
])
def test_which_transfers_are_hit(world, chip, settings, expected):
    chip.fault("refuse", **settings)
    assert hits(world, 6) == expected


def test_random_faults_follow_their_seed(world, chip):
    runs = []
    for seed in (7, 7, 8):
        chip.heal()
        chip.fault("refuse", one_in=5, seed=seed)
        runs.append(hits(world, 200))
    assert runs[0] == runs[1] != runs[2] and 25 < len(runs[0]) < 55


def test_a_fault_for_a_time(world, chip):
    chip.fault("refuse", for_="11s")
    world.advance(10.999)
    assert hits(world, 1) == [1]
    world.advance("1ms")
    assert hits(world, 1) == []


def test_a_pin_outlasts_the_model_and_a_poke_does_not(world, chip):
    world.transfer(0x0B, OPERATE)
    chip.poke(0x09, 1234)
    chip.pin(0x0D, 0x62)
    assert chip.peek(0x09) == 1234
    world.advance(1)
    assert (chip.peek(0x09), attempt(world, [0x0D])) == (4000, b"\x62\x00\xec")
    chip.unpin(0x0D)
    assert chip.peek(0x0D) == 80


def test_the_log_and_the_counts(world, chip):
    attempt(world)
    world.advance(2)
    attempt(world, OPERATE, None)
    chip.present = False
    attempt(world)
    assert world.log == [(0, "chip0", 0x0B, "ok", b"\x1a", GOOD),
                         (2, "chip0", 0x0B, "ok", OPERATE, None),
                         (2, "none", 0x0B, "EREMOTEIO", b"\x1a", b"")]
    assert (chip.transfers, chip.reads_of, chip.writes_of) == (2, {0x1A: 1}, {0x15: 1})
    world.clear()
    assert (world.log, chip.transfers, chip.reads_of) == ([], 0, {})


def test_a_smart_battery_looks_like_a_gauge_but_forbids_writes(world):
    world.add("smart-battery")
    assert attempt(world) == bytes.fromhex("3100da")
    assert attempt(world, [0x0D])[0] == 80
    world.transfer(0x0B, OPERATE)
    assert "write to 0x15 of a device that is not a gauge" in world.take_forbidden()[0]


def test_a_multiplexer_takes_a_register_number_as_its_mask(world):
    multiplexer = world.add("multiplexer", mask=1)
    assert world.transfer(0x70, [0x18], 1) == b"\x18"
    assert multiplexer.mask == 0x18


DUMP = """# from a bug report
chip lc709203f
address 0x0c
0x09 0x1035 Cell Voltage: 4149 mV
0x0d 0x0060 RSOC
0x0f 0x03c4 ITE
0x12 0x0001
0x1a 0x0601

chip registers
0x02 0x34
0x04 0xbeef a pair
"""


@pytest.mark.parametrize("frozen", [True, False])
def test_a_dump(world, tmp_path, frozen):
    (tmp_path / "dump").write_text(DUMP)
    chip = world.load(tmp_path / "dump", frozen)
    assert (chip.model, chip.address, chip.peek(0x1A)) == ("lc709203f", 0x0C, 0x0601)
    assert world.transfer(0x38, [2], 4) == b"\x34\x00\xef\xbe"
    world.cell.load = "200mA"
    world.advance("1h")
    assert chip.peek(0x0F) == (964 if frozen else 864)


@pytest.mark.parametrize("text, complaint", [
    ("0x09 0x1035", ":1: a dump starts with"),
    ("chip max17048", ":1: there is no model called 'max17048'"),
    ("chip lc709203f\n0x30 0x0ba6", ":2: a lc709203f has no register 0x30"),
    ("chip lc709203f\n0x09 ----", ":2: '----' is not a whole number"),
    ("# nothing", "names no chip"),
])
def test_a_bad_dump(world, tmp_path, text, complaint):
    (tmp_path / "dump").write_text(text)
    with pytest.raises(ControlError, match=complaint):
        world.load(tmp_path / "dump")


def test_a_fault_for_no_time_hits_nothing(world, chip):
    chip.fault("refuse", for_=0)
    assert hits(world, 3) == []
