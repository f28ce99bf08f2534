"""Gauges that are read in one wake-up are added up once."""

from harness import battery, section
from onsemi import VOLTAGE

COUNT = 3


def start(world, daemon, charge, poll_interval):
    world.cell.set(charge=charge)
    chips = [world.add("lc709204f", bus=world.add("bus", f"i2c-{2 + i}")) for i in range(COUNT)]
    daemon.start(section("policy", startup_grace=0) + "".join(
        battery("lc709204f", f"BAT{i}", bus=2 + i, poll_interval=poll_interval)
        for i in range(COUNT)))
    return chips


def test_the_sum_is_never_shown_half_done(world, bus, daemon):
    start(world, daemon, 80, "1 min")
    signals = bus.record()
    world.cell.load = "1A"
    world.advance("10min")

    each = signals.values(daemon.battery, "Percentage")
    assert len(each) >= 9
    assert signals.values(daemon.display, "Percentage") == each


def test_a_sum_at_the_empty_voltage_brings_the_next_polls_forward(world, daemon, logind):
    for chip in start(world, daemon, 30, "1 h"):
        chip.pin(VOLTAGE, 2950)
    world.wait_for(lambda: daemon.battery.Voltage < 3, within="61min", step="20s")
    world.wait_for(lambda: logind.actions == ["PowerOff"], within="30s")
