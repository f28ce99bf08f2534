"""gaugerctl dump, and its way back into the simulator."""

import re

import pytest

from ffg import both_layouts, ffg1040
from harness import GAUGERCTL, World, battery
from onsemi import VOLTAGE

BOARDS = {
    "lc709203f": ({}, {}),
    "lc709204f": ({}, {}),
    "gg25l": ({}, {"sense_resistor": "10 mOhm"}),
    "ffg1040": ({"firmware": True}, {}),
}


def content(dump):
    return [line for line in dump.splitlines() if not line.startswith("#")]


def reloaded(dump, folder):
    """The dump of a world that has loaded this one."""
    (folder / "dump").write_text(dump + "\n")
    replay = World(folder / "replay")
    try:
        replay.load(folder / "dump")
        return replay.output(GAUGERCTL, "dump", "--bus", "1")
    finally:
        replay.close()


@pytest.mark.parametrize("monitor", [None, "direct"])
@pytest.mark.parametrize("model", BOARDS)
def test_every_way_gives_the_same_dump_and_it_loads(world, daemon, tmp_path, model, monitor):
    world.cell.set(charge=61, load="300mA")
    chip = world.add(model, **BOARDS[model][0])
    if monitor:
        world.add("ffg3105", id0=0x1122334455667788)
    daemon.start(battery(model, pack_monitor=monitor, **BOARDS[model][1]))
    world.advance("10min")

    dump = world.output(GAUGERCTL, "dump")
    assert "# BAT0 is running" in dump
    assert re.findall(r"^chip (\w+)", dump, re.M) == [model] + ["ffg3105"] * bool(monitor)
    rows = re.findall(r"^(0x\w+) (0x\w+) +\S", dump.split("chip ffg3105")[0], re.M)
    assert len(rows) > 12
    assert content(reloaded(dump, tmp_path)) == content(dump)
    assert [row[:4] for row in content(world.output(GAUGERCTL, "dump", "--bus", "1"))] == [
        row[:4] for row in content(dump)]

    daemon.stop()
    writes = chip.writes
    direct = world.output(GAUGERCTL, "dump", "--config", daemon.config_file)
    assert [row[:4] for row in content(direct)] == [row[:4] for row in content(dump)]
    assert chip.writes == writes


def test_values_are_the_chips_and_are_decoded(world):
    chip = world.add("lc709204f")
    chip.pin(VOLTAGE, 3778)
    assert re.search(r"^0x09 0x0EC2 +Cell Voltage +3778 mV$",
                     world.output(GAUGERCTL, "dump", "--bus", "1"), re.M)


def test_a_dump_shows_the_same_battery_to_the_daemon(world, daemon, tmp_path):
    field = World(tmp_path / "field")
    try:
        field.cell.charge = 37
        field.add("lc709204f")
        (tmp_path / "dump").write_text(field.output(GAUGERCTL, "dump", "--bus", "1"))
    finally:
        field.close()
    world.load(tmp_path / "dump", frozen=False)
    daemon.start(battery("lc709204f"))
    assert daemon.battery.Percentage == pytest.approx(37, abs=1)


def test_a_chip_in_trouble_is_dumped_with_the_cause(world, daemon):
    world.add("lc709203f", code=0x0706)
    daemon.start(battery("lc709203f"), until="fault")
    dump = world.output(GAUGERCTL, "dump")
    assert "# BAT0 is fault. no matching profile" in dump and "0x1A 0x0706" in dump


@both_layouts
def test_a_pack_monitor_behind_the_relay(world, daemon, tmp_path, layout):
    gauge = world.add("ffg1040", layout=layout)
    world.add("ffg3105", behind=gauge, id0=0xBEEF)
    daemon.start(ffg1040(layout, pack_monitor="relay"))
    dump = world.output(GAUGERCTL, "dump")
    assert "0x20 0xBEEF" in dump.split("chip ffg3105")[1]
    assert content(reloaded(dump, tmp_path)) == content(dump)


def test_a_lone_pack_monitor(world, tmp_path):
    world.add("ffg3105", id1=0xBEEF)
    dump = world.output(GAUGERCTL, "dump", "--bus", "1")
    assert "0x24 0xBEEF" in dump
    assert reloaded(dump, tmp_path) == dump


def test_the_chip_has_to_be_clear(world, tmp_path):
    def dump(*arguments):
        result = world.run(GAUGERCTL, "dump", *arguments)
        return result.returncode, result.stdout + result.stderr

    assert dump("--bus", "1") == (1, "gaugerctl: no supported chip was found; gaugerctl probe "
                                     "says why\n")
    world.add("lc709204f")
    world.add("gg25l")
    assert dump("--bus", "1")[0] == 64
    assert "\nchip gg25l\n" in dump("--bus", "1", "--chip", "stc3115")[1]
    assert dump("--config", tmp_path / "missing")[0] == 78
