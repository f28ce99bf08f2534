"""Every gauge's shortest configuration, run flat on a cell with real physics."""

import pytest

from discharging import GAUGES, Board

COLD = {"temperature": 0, "ambient": 0}
HOT = {"temperature": 40, "ambient": 40}

# The cell, its load, and the most that may be stranded. A gauge that goes by voltage reads empty
# far too soon on an nmc cell, and with the cut-off unknown gaugerd stops there at 3.45 V.
DISCHARGES = {
    "new-C/10": ({}, {"load": "200mA"}, 6),
    "new-1C": ({}, {"load": "2A"}, 8),
    "hot-3W": (HOT, {"power": "3W"}, 8),
    "aged-C/4": ({"health": 90}, {"load": "500mA"}, 6),
    "aged-C/2": ({"health": 90}, {"load": "1A"}, 8),
    "worn-C/3": ({"health": 70}, {"load": "700mA"}, 8),
    "cold-C/3": (COLD, {"load": "700mA"}, 12),
    "bursts": ({}, {"load": "300mA", "burst": "1.5A", "burst_time": "5s", "burst_gap": "20s"}, 8),
    "nmc-C/2": ({"curve": "nmc"}, {"load": "1A"}, 30),
}


@pytest.mark.parametrize("gauge", GAUGES)
@pytest.mark.parametrize("discharge", DISCHARGES)
def test_it_warns_and_shuts_down_in_time(world, daemon, logind, gauge, discharge):
    cell, load, most_stranded = DISCHARGES[discharge]
    run = Board(world, daemon, logind, gauge, **cell).run_flat(**load)

    assert logind.actions == ["PowerOff"] and run.margin_s >= 60
    assert run.warning_s >= 120
    assert run.stranded <= most_stranded

    percentages = [look.percentage for look in run.looks]
    assert percentages == sorted(percentages, reverse=True) and percentages[-1] <= 2


@pytest.mark.parametrize("gauge", GAUGES)
@pytest.mark.parametrize("curve, cutoff", [("nmc", 3.0), ("nmc", 3.4), ("lco", 3.4)])
def test_a_known_cutoff_lets_it_use_the_battery(world, daemon, logind, gauge, curve, cutoff):
    board = Board(world, daemon, logind, gauge, {"cutoff_voltage": f"{cutoff} V"}, curve=curve,
                  brownout=cutoff)
    run = board.run_flat(load="500mA")
    assert run.margin_s >= 60 and run.warning_s >= 120 and run.stranded <= 8


@pytest.mark.parametrize("gauge", GAUGES)
def test_a_cold_cell_under_bursts_is_shut_down_before_it_trips(world, daemon, logind, gauge):
    board = Board(world, daemon, logind, gauge, brownout=2.7, health=80, temperature=-10,
                  ambient=-10)
    run = board.run_flat(load="200mA", burst="2.5A", burst_time="4s", burst_gap="15s")
    assert logind.actions == ["PowerOff"] and run.margin_s >= 60
    assert daemon.log.count("called off") <= 1
