"""gaugerctl history, recalibrate, forget, cancel and reload."""

import csv
import re
from datetime import datetime

import pytest

from harness import GAUGERCTL, battery, mains
from harness.terminal import UTF8


@pytest.fixture
def chip(world, daemon):
    chip = world.add("lc709204f")
    daemon.start(battery("lc709204f") + mains())
    return chip


@pytest.fixture
def cycled(world, chip):
    """From 80 % down to 30 % in two hours, and back to 55 % in one."""
    world.cell.load = "500mA"
    world.advance("2h")
    world.cell.charger = True
    world.advance("1h")


def history(world, *arguments, **options):
    return world.output(GAUGERCTL, "history", *arguments, **options)


def test_csv_has_every_sample_oldest_first(world, daemon, cycled):
    for kind, column in (("charge", "percentage"), ("voltage", "voltage"), ("rate", "power")):
        rows = list(csv.DictReader(history(world, "--csv", "--type", kind).splitlines()))
        points = daemon.history(kind)
        assert [float(row[column]) for row in rows] == pytest.approx([point[1] for point in points])
        assert {row["state"] for row in rows} == {"discharging", "charging"}
    assert datetime.strptime(rows[0]["time"], "%Y-%m-%dT%H:%M:%S%z").timestamp() == int(
        rows[0]["unix_time"])

    recent = history(world, "--csv", "--last", "30min")
    assert ",charging" in recent and "discharging" not in recent
    assert history(world, "--csv", "--last", "0,5 days") == history(world, "--csv")


def test_the_plot_has_the_shape_of_the_cycle(world, cycled):
    title, *rows, axis, times, legend = history(world, env={**UTF8, "COLUMNS": "68"}).splitlines()
    heights = [sum(" ▁▂▃▄▅▆▇█".index(row[7 + x]) for row in rows) * 1.25 for x in range(60)]
    assert title.startswith("BAT0: charge in % over the last 3 h 00 min")
    assert heights == pytest.approx([80 - 1.25 * x if x < 40 else 30 + 1.25 * (x - 40)
                                     for x in range(60)], abs=3)
    assert re.fullmatch(r" +0 └─{39,41}\+{19,21}", axis) and legend.strip() == "+ charging"
    assert len(times) == len(axis) and len(times.split()) > 2


def test_the_axis_fits_the_values_and_a_gap_is_shaded(world, daemon, cycled):
    daemon.stop()
    world.advance("5h")
    daemon.start()
    plot = history(world, "--type", "voltage", env=UTF8)
    labels = [float(label) for label in re.findall(r"([\d.]+) [┤└]", plot)]
    assert 3.4 <= labels[-1] < 3.75 and world.cell.voltage <= labels[0] <= 4.7
    assert "░" * 30 in plot and "no sample" in plot


def test_history_with_little_to_show(world, daemon, chip):
    assert "latest 80" in history(world)
    assert "no time-full sample" in history(world, "--type", "time-full")
    daemon.restart(battery("lc709204f", bus=9), until="absent")
    result = daemon.ctl("history")
    assert result.returncode == 1 and "no reading yet" in result.stderr


def test_recalibrate(world, daemon, chip):
    world.clear()
    world.output(GAUGERCTL, "recalibrate")
    world.output(GAUGERCTL, "recalibrate", "BAT0", "--from", "sample-3")
    assert [each.written[:3].hex() for each in chip.log if each.written[0] in (4, 7)
            ] == ["0755aa", "0457aa"]

    chip.present = False
    daemon.wait_for_status("silent", within="1h")
    result = daemon.ctl("recalibrate")
    assert (result.returncode, result.stdout) == (1, "") and "wiring" in result.stderr


def test_forget(world, cycled):
    assert len(history(world, "--csv").splitlines()) > 20
    world.output(GAUGERCTL, "forget")
    assert len(history(world, "--csv").splitlines()) <= 2


def test_one_of_several_batteries_has_to_be_named(world, daemon):
    chips = world.add("lc709204f"), world.add("gg25l")
    daemon.start(battery("lc709204f", "main-1") + battery("gg25l", "spare"))
    world.clear()
    result = daemon.ctl("recalibrate")
    assert result.returncode == 64 and "name one" in result.stderr
    world.output(GAUGERCTL, "recalibrate", "main-1")
    assert [chip.reseeds for chip in chips] == [1, 0]


def test_cancel(world, daemon, logind, chip):
    assert world.output(GAUGERCTL, "cancel") == "No critical action is pending."
    world.cell.charge = 1
    world.wait_for(lambda: daemon.manager.ActionPending, within="10min", step="2s")
    assert "sudo gaugerctl cancel" in world.output(GAUGERCTL, "status")
    assert world.output(GAUGERCTL, "cancel") == "The critical action is cancelled."
    world.advance("25s")
    assert not logind.actions


def test_reload(world, daemon, chip):
    daemon.configure(battery("lc709204f", modle="x", removable="perhaps"))
    result = daemon.ctl("reload")
    assert result.returncode == 78 and "stays in force" in result.stderr
    assert re.findall(r"^.*gaugerd.conf:(\d): ", result.stderr, re.M) == ["5", "6"]

    daemon.configure(battery("lc709204f", model="new"))
    world.output(GAUGERCTL, "reload")
    world.wait_for(lambda: daemon.battery.Model == "new")


def test_a_refused_command_says_who_may(world, daemon, bus):
    bus.reconfigure('<policy context="mandatory"><deny send_interface="org.gaugerd.Gauger1"/>'
                    '</policy>')
    daemon.start("")
    result = daemon.ctl("reload")
    assert result.returncode == 77 and "sudo" in result.stderr
