"""gaugerctl probe."""

import pytest

from config_check import accepted, refused
from harness import GAUGERCTL, battery

PARTS = {
    "LC709203F-01": ("lc709203f", {"package": "xe"}),
    "LC709203F-03": ("lc709203f", {"code": 0x0601}),
    "LC709203F-04": ("lc709203f", {"code": 0x0504}),
    "LC709203F-05": ("lc709203f", {"code": 0x0706}),
    "LC709204F": ("lc709204f", {}),
    "GG25L": ("gg25l", {}),
    "FFG1040": ("ffg1040", {"firmware": True}),
}


def probe(world, *arguments):
    return world.run(GAUGERCTL, "probe", *(arguments or ["1"]))


def settings(text):
    return [line for line in text.splitlines() if line and not line.startswith("#")]


@pytest.mark.parametrize("title", PARTS)
def test_from_wiring_to_a_reading(world, daemon, title):
    model, options = PARTS[title]
    chip = world.add(model, **options)
    world.advance("5s")
    result = probe(world, "1", "--capacity", "2 Ah")
    assert result.returncode == 0 and f"found {title}." in result.stdout
    assert chip.writes == 0
    assert ("may not suit the cell" in result.stderr) == (title[-2:] in ("04", "05"))

    daemon.start(result.stdout)
    assert daemon.gauge.Chip == model
    assert daemon.battery.Voltage == pytest.approx(world.cell.voltage, abs=0.02)


@pytest.mark.parametrize("title", PARTS)
def test_only_the_capacity_is_left_to_fill_in(world, tmp_path, title):
    world.add(PARTS[title][0], **PARTS[title][1])
    section = probe(world).stdout
    assert len(refused(tmp_path, section)) == 1
    section = section.replace("design_capacity =", "design_capacity = 400 mAh")
    assert "design_capacity = 400 mAh" in accepted(tmp_path, section)
    for suggestion in ("#temperature", "#interrupt", "#sense_resistor"):
        section = section.replace(suggestion, suggestion[1:])
    assert "design_capacity = 400 mAh" in accepted(tmp_path, section)


def test_no_profile_is_guessed_for_an_unknown_part(world):
    world.add("lc709203f", code=0xF901)
    result = probe(world, "1", "--capacity", "2Ah")
    assert "0xF901" in result.stderr and "\n#profile = 0\n" in result.stdout


def test_a_cold_ffg1040_is_found_and_needs_a_profile(world):
    world.add("ffg1040")
    assert "#vendor_profile = " in probe(world).stdout


def test_several_gauges_and_a_pack_monitor(world, daemon):
    chips = [world.add(model) for model in ("lc709204f", "gg25l", "ffg3105")]
    config = probe(world, "1", "--capacity", "2000mAh").stdout
    assert config.count("pack_monitor = direct") == 1
    assert not any(chip.writes for chip in chips)
    daemon.start(config)
    assert (daemon.gauge.Chip, daemon.gauge_named("BAT1").Chip) == ("lc709204f", "gg25l")


def test_a_lone_pack_monitor_gives_no_section(world):
    world.add("ffg3105")
    result = probe(world)
    assert result.returncode == 0 and "#pack_bus = 1" in result.stdout
    assert not settings(result.stdout)


def test_another_address_on_a_bus_given_by_name(world, daemon):
    world.i2c.name = "left #2"
    world.add("ffg1040", firmware=True, address=0x39)
    daemon.start(probe(world, "left #2", "--chip", "ffg1040", "--address", "0x39",
                       "--capacity", "2Ah").stdout)
    assert daemon.gauge.Address == 0x39


@pytest.mark.parametrize("model, address, guess", [
    ("smart-battery", 0x0B, "smart battery"), ("registers", 0x0B, "wrong CRC"),
    ("registers", 0x37, "PART_ID"), ("registers", 0x38, "not an"),
    ("multiplexer", 0x70, "multiplexer"),
])
def test_a_foreign_device_is_named_and_left_as_it_was(world, model, address, guess):
    device = world.add(model, address=address, **({"mask": 5} if model == "multiplexer" else {}))
    result = probe(world)
    line, = [line for line in result.stdout.splitlines() if "another device answers" in line]
    assert line.startswith(f"# 0x{address:02X}") and guess in line
    assert result.returncode == 1 and not settings(result.stdout)
    assert model != "multiplexer" or device.mask == 5


@pytest.mark.parametrize("keys, status, advice", [
    ({}, 1, "Check that the battery is connected"),
    ({"nack": "ENXIO"}, 1, "0x0B: nothing answers"),
    ({"present": False}, 1, "The i2c-dev module is not loaded"),
    ({"number": 4}, 1, "there is no bus 1\nThe buses of this machine:\n  4 "),
    ({"denied": True}, 77, "join the group"),
    ({"bound": 0x0B}, 1, "echo 1-000b | sudo tee /sys/bus/i2c/devices/1-000b/driver/unbind"),
], ids=["empty", "enxio", "no-module", "other-bus", "denied", "bound"])
def test_what_is_in_the_way_is_explained(world, keys, status, advice):
    if keys:
        world.i2c.set(**keys)
    result = probe(world)
    assert result.returncode == status
    assert advice in result.stdout + result.stderr


def test_a_stuck_bus_is_not_called_empty(world):
    world.add("lc709204f").fault("timeout")
    assert "the bus times out" in probe(world).stderr


def test_without_a_bus_they_are_listed_and_not_touched(world):
    chip = world.add("lc709204f")
    result = world.run(GAUGERCTL, "probe")
    assert result.returncode == 64 and world.i2c.name in result.stderr
    assert chip.transfers == 0


def test_beside_a_running_daemon(world, daemon):
    held = world.add("lc709204f")
    world.add("gg25l")
    daemon.start(battery("lc709204f", poll_interval="1 h"))
    world.advance("1min")
    transfers = held.transfers
    result = probe(world)
    assert "in use by gaugerd, as the lc709204f of BAT0, which is running" in result.stdout
    assert settings(result.stdout)[:2] == ["[battery BAT1]", "chip = gg25l"]
    assert "gaugerctl reload" in result.stderr
    assert held.transfers == transfers
