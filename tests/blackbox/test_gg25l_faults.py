"""The GG25L has no CRC, yet no fault of the bus or of the chip becomes a published value."""

import pytest
from pytest import approx

from gg25l import (ALARM_SOC, CC_CNF, COUNTER, CTRL, CURRENT_THRES, MIXED_MODE, MODE, OCVTAB, RAM,
                   SOC, TABLE, VM_CNF, VOLTAGE, block, gg25l, near, pair, poll, start_with_a_bias)
from harness import State


def setup_of(chip):
    return [chip.peek(each) for each in (MODE, *range(CC_CNF, CURRENT_THRES + 1), OCVTAB + 15)]


@pytest.mark.parametrize("count", [1, 4])
def test_damaged_write_of_the_full_charge_is_put_right(world, bus, daemon, count):
    chip = world.add("gg25l", firmware="st")
    world.cell.charge = 100
    daemon.start(gg25l())
    signals = bus.record()

    for seed in range(1, 9):
        chip.poke(SOC + 1, 103 * 2)
        chip.fault("flip", only="writes", register=SOC, count=count, seed=seed)
        poll(world, daemon)
        world.advance("45s")
        chip.heal()
        assert chip.charge == approx(100, abs=0.5)
    assert chip.faults >= 8 and min(signals.values(daemon.battery, "Percentage") + [100]) >= 99.5


@pytest.mark.parametrize("byte", [0x00, 0x14, 0xFF])
def test_stuck_bus_is_neither_a_value_nor_a_reset(world, bus, daemon, byte):
    chip = world.add("gg25l", firmware="st")
    daemon.start(gg25l())
    signals = bus.record()
    world.clear()
    chip.fault("constant", byte=byte, only="reads")
    daemon.wait_for_status("silent")
    world.advance("5min")
    chip.heal()
    daemon.wait_for_status("running")

    assert signals.values(daemon.battery, "Percentage") == []
    assert chip.reseeds == 0 and daemon.gauge.Alarms == []


def test_jump_is_published_only_if_it_lasts(world, bus, daemon):
    world.cell.set(charge=64, load="500mA")
    chip = world.add("gg25l", firmware="st")
    daemon.start(gg25l(cutoff_voltage="3 V"))
    signals = bus.record()
    world.advance("2s")

    chip.pin(SOC + 1, 0)
    daemon.battery.call("Refresh")
    chip.unpin()
    world.advance("1min")
    assert min(signals.values(daemon.battery, "Percentage")) > 63

    world.cell.charge = 5
    world.advance("5s")  # for the chip to measure the voltage that goes with it
    poll(world, daemon)
    assert daemon.battery.Percentage == near(5)
    assert daemon.battery.TimeToEmpty == approx(720, rel=0.1)


def test_chip_that_keeps_its_old_values_is_a_fault(world, daemon):
    chip = world.add("gg25l", firmware="st")
    chip.fault("drop")
    daemon.start(gg25l(), until="fault")
    world.holds(lambda: "register 0x00 (REG_MODE) reads 0x18 after 0x08 was written"
                in daemon.gauge.StatusDetail, during="5min", step="1min")
    assert not daemon.battery.exists


@pytest.mark.parametrize("kind", ["refuse", "drop"])
def test_each_write_of_a_start_may_fail_for_good(world, daemon, kind):
    chip, learned = start_with_a_bias(world, daemon, {"ocv_table": TABLE})
    setup = setup_of(chip), block(chip, OCVTAB)

    for register in (RAM, OCVTAB, CURRENT_THRES, CC_CNF, VM_CNF, CTRL, MODE, SOC):
        daemon.stop()
        chip.reset()
        chip.fault(kind, only="writes", register=register)
        daemon.start(until="fault" if kind == "drop" else "silent")
        assert not daemon.battery.exists
        assert kind != "drop" or f"register 0x{register:02X}" in daemon.gauge.StatusDetail

        # A half-configured chip must not look configured to the next start either.
        daemon.kill()
        chip.heal()
        daemon.start()
        assert (setup_of(chip), block(chip, OCVTAB)) == setup
        assert daemon.battery.Percentage == near(learned)


def test_alarm_that_cannot_be_set_is_a_steady_fault(world, daemon):
    chip = world.add("gg25l")
    chip.fault("drop", register=ALARM_SOC)
    daemon.start(gg25l(), until="fault")
    world.holds(lambda: "REG_ALARM_SOC" in daemon.gauge.StatusDetail, during="5min")
    assert chip.peek(MODE) == MIXED_MODE


def test_settings_that_another_program_changed_are_put_back(world, daemon):
    chip = world.add("gg25l", firmware="st")
    daemon.start(gg25l())
    chip.poke(CC_CNF, 0)
    poll(world, daemon)
    assert pair(chip, CC_CNF) == 404 and chip.reseeds == 0 and daemon.gauge.Alarms == []


def test_stalled_counter_is_a_fault_and_earns_one_soft_reset(world, daemon):
    chip, learned = start_with_a_bias(world, daemon, {"poll_interval": "5 s"})
    for register in (COUNTER, COUNTER + 1):
        chip.pin(register, chip.peek(register))
    daemon.wait_for_status("fault")
    assert "the conversion counter is stalled" in daemon.gauge.StatusDetail
    assert daemon.battery.State == State.UNKNOWN and chip.soft_resets == 0

    world.advance("10min")
    assert chip.soft_resets == 1
    chip.unpin()
    daemon.wait_for_status("running")
    assert daemon.battery.Percentage == near(learned)


def test_counter_that_never_starts_gives_no_reading(world, daemon):
    world.add("gg25l", batd=True, batfail="edge")
    daemon.start(gg25l(), until="fault")
    assert "BATD/CD" in daemon.gauge.StatusDetail and not daemon.battery.exists


def test_charge_is_not_seeded_from_an_impossible_voltage(world, daemon):
    chip = world.add("gg25l")
    chip.pin(VOLTAGE + 1, 0x08)
    daemon.start(gg25l(), until="fault")
    assert "VIN" in daemon.gauge.StatusDetail and chip.writes_of[SOC] == 0
