"""A running GG25L: its settings, readings, alarms and corrections."""

import pytest
from pytest import approx

from config_check import refused
from gg25l import (ALARM_SOC, ALARM_VOLTAGE, CC_CNF, COUNTER, CTRL, CURRENT, CURRENT_THRES,
                   MIXED_MODE, MODE, OCVTAB, SOC, TABLE, VM_CNF, VOLTAGE_MODE, VOLTAGE_ONLY, block,
                   both_modes, gg25l, near, pair, poll, writes)
from harness import INTERRUPT, DBusError, State, WarningLevel, battery, mains
from harness.saved import stamps

OFFSETS = [-127, -127, -104, -91, -91, -76, -62, -51, -36, -16, -51, -40, -27, -13, -11, 42]


def test_settings_reach_the_registers(world, daemon):
    chip = world.add("gg25l")
    daemon.start(gg25l(design_capacity="1650 mAh", internal_resistance="190 mOhm", ocv_table=TABLE,
                       alarm_voltage_low="3.6 V"))

    assert (pair(chip, CC_CNF), pair(chip, VM_CNF)) == (333, 321)
    assert [chip.peek(each) for each in (MODE, ALARM_SOC, ALARM_VOLTAGE, CURRENT_THRES)] == [
        MIXED_MODE, 40, 0xCC, 17]
    assert block(chip, OCVTAB) == bytes(offset % 256 for offset in OFFSETS)


def test_table_is_relative_to_the_variant(world, daemon):
    table = "3300 3571 3651 3675 3710 3743 3761 3770 3790 3825 3925 3980 4040 4150 4260 4380"
    chip = world.add("gg25l", variant="4.35V")
    daemon.start(gg25l(charge_voltage="4.35 V", ocv_table=table))
    assert list(block(chip, OCVTAB)) == [0] * 10 + [20, 49, 91, 113, 115, 122]


def test_check_names_the_line_and_the_point(tmp_path):
    table = TABLE.replace("3758", "3730").replace("4199", "4300")
    first, second = refused(tmp_path, gg25l(ocv_table=table))
    assert first.startswith("7: point 9 (40 %) of ocv_table, 3730 mV, is not above")
    assert second.startswith("7: point 16 (100 %) of ocv_table, 4300 mV, is too far")


@pytest.mark.parametrize("bits, high", [("zero", 0x3F), ("sign", 0xFF)])
def test_discharge_current_with_either_kind_of_upper_bits(world, daemon, bits, high):
    world.cell.load = "100mA"
    chip = world.add("gg25l", current_bits=bits)
    daemon.start(gg25l())
    world.advance("2min")

    assert (chip.peek(CURRENT), chip.peek(CURRENT + 1)) == (0x56, high)
    assert daemon.gauge.Current == approx(-0.09996)
    assert daemon.battery.State == State.DISCHARGING
    assert daemon.battery.TimeToEmpty == approx(chip.charge / 100 * 20 * 3600, rel=0.05)


def test_stc3115_with_no_resistor_works_from_the_voltage(world, daemon):
    world.cell.set(load="500mA", temperature=31)
    chip = world.add("gg25l", sense_resistor=0)
    daemon.start(battery("stc3115", internal_resistance="100 mOhm"))
    world.advance("1h")
    poll(world, daemon)

    assert chip.peek(MODE) == VOLTAGE_MODE
    assert daemon.gauge.Details["Mode"] == "voltage"
    assert daemon.battery.Percentage == approx(world.cell.charge, abs=8)
    assert daemon.battery.Voltage == approx(world.cell.voltage, abs=0.003)
    assert daemon.battery.Temperature == 31
    assert daemon.battery.State == State.DISCHARGING and daemon.battery.TimeToEmpty > 0


@pytest.mark.parametrize("adapter, transfers", [
    ({"kind": "i2c"}, 2), ({"kind": "smbus"}, 2), ({"kind": "smbus", "i2c_block": False}, 32),
], ids=["i2c", "smbus", "smbus-words"])
def test_transfers_of_a_poll(world, daemon, adapter, transfers):
    world.i2c.set(**adapter)
    world.cell.load = "1A"
    chip = world.add("gg25l")
    daemon.start(gg25l(poll_interval="30 s", ocv_table=TABLE))
    world.advance("45s")
    world.clear()
    world.advance("5min")

    assert chip.transfers == 10 * transfers
    assert daemon.battery.Percentage == near(chip.charge)
    assert daemon.gauge.Current == approx(-1, abs=0.001)


def test_idle_hour_writes_nothing_and_signals_nothing(world, bus, daemon):
    chip = world.add("gg25l", current_offset=3)
    daemon.start(gg25l(interrupt=INTERRUPT) + mains())
    world.advance("70min")
    before, signals = stamps(daemon), bus.record()
    world.clear()
    world.advance("1h")
    assert len(before) > 1 and stamps(daemon) == before
    assert signals.changes(daemon.display) == []
    assert chip.transfers > 0 and writes(chip) == []


def test_each_charge_level_arrives_by_interrupt(world, daemon):
    world.cell.load = "1A"
    chip = world.add("gg25l", firmware="st")
    daemon.start(gg25l(interrupt=INTERRUPT, poll_interval="1 h", cutoff_voltage="3 V"))

    for charge, level, then in ((20.4, WarningLevel.LOW, 10), (5.4, WarningLevel.CRITICAL, 4)):
        world.cell.charge = charge
        poll(world, daemon)
        assert daemon.display.WarningLevel < level
        world.wait_for(lambda: daemon.display.WarningLevel == level, within="1min")
        assert chip.peek(ALARM_SOC) == then
        assert world[INTERRUPT].level == "high"

    assert daemon.gauge.Counters["interrupts"] == 2
    assert {data for register, data in writes(chip) if register == CTRL} == {b"\x09"}
    assert chip.reseeds == 0


def test_low_voltage_arrives_by_interrupt(world, daemon):
    world.add("gg25l")
    daemon.start(gg25l(interrupt=INTERRUPT, poll_interval="1 h", alarm_voltage_low="3.85 V"))
    world.cell.load = "2A"
    world.wait_for(lambda: "voltage-low" in daemon.gauge.Alarms, within="10s")
    assert world[INTERRUPT].level == "high"


def test_pin_that_firmware_forced_low_is_released(world, daemon):
    world.add("gg25l", firmware="st")
    world.transfer(0x70, write=bytes([CTRL, 0]))
    assert world[INTERRUPT].level == "low"
    daemon.start(gg25l(interrupt=INTERRUPT))
    assert world[INTERRUPT].level == "high" and daemon.gauge.Alarms == []


def test_auto_mode_saves_power_while_the_host_sleeps(world, logind, daemon):
    world.cell.load = "500mA"
    chip = world.add("gg25l", firmware="st")
    daemon.start(gg25l(mode="auto"))
    assert chip.peek(MODE) == MIXED_MODE

    logind.prepare_for_sleep(True)
    assert chip.peek(MODE) == VOLTAGE_MODE
    world.cell.load = "50mA"
    world.sleep("8h")
    logind.prepare_for_sleep(False)
    world.advance("1.5s")

    assert chip.peek(MODE) == MIXED_MODE and chip.reseeds == 0
    assert daemon.battery.Percentage == near(chip.charge) and chip.charge < 70
    assert daemon.gauge.Current != approx(-0.5, abs=0.01), "the current from before the sleep"
    world.wait_for(lambda: daemon.gauge.Current == approx(-0.05, abs=0.001))


def test_mixed_mode_counts_through_sleep_and_exit(world, logind, daemon):
    chip = world.add("gg25l")
    daemon.start(gg25l())
    world.clear()
    logind.sleep("1h")
    daemon.stop()
    assert chip.peek(MODE) == MIXED_MODE and chip.writes_of[MODE] == 0


@both_modes
def test_vm_cnf_follows_the_temperature(world, daemon, keys):
    chip = world.add("gg25l", firmware="st")
    daemon.start(gg25l(**keys))

    for temperature, vm_cnf in ((27, 205), (0, 656), (2, 656), (-20, 1722), (60, 174)):
        world.cell.temperature = temperature
        world.advance("2min")
        assert pair(chip, VM_CNF) == vm_cnf

    world.clear()
    daemon.restart()
    assert chip.writes_of[MODE] == 0
    daemon.restart(gg25l(temperature="none", **keys))
    assert pair(chip, VM_CNF) == 205 and chip.reseeds == 0


@pytest.mark.parametrize("believed", [97, 84], ids=["ahead", "behind"])
def test_full_exactly_when_the_charge_ends(world, daemon, believed):
    world.cell.set(charge=90, charger=True)
    chip = world.add("gg25l", firmware="st")
    chip.charge = believed
    daemon.start(gg25l() + mains())

    while not world.cell.charged:
        assert daemon.battery.Percentage <= 99 and daemon.battery.State == State.CHARGING
        world.advance("1min")
    world.wait_for(lambda: daemon.battery.State == State.FULLY_CHARGED, within="2min")
    assert daemon.battery.Percentage == 100 and chip.charge == near(100)


def start_near_the_cut_off(world, daemon, **keys):
    """A worn cell at 15 %, which 2 A pulls under the 3 V of empty_voltage."""
    world.cell.set(charge=15, resistance="400mOhm", load="50mA")
    chip = world.add("gg25l", firmware="st")
    daemon.start(gg25l(internal_resistance="400 mOhm", poll_interval="2 s", **keys))
    world.advance("2min")
    return chip


def test_a_load_spike_takes_nothing_off_the_charge(world, bus, logind, daemon):
    chip = start_near_the_cut_off(world, daemon)
    signals = bus.record()
    world.cell.load = "2A"
    world.advance("12s")
    world.cell.load = "50mA"
    world.advance("5min")

    assert min(signals.values(daemon.battery, "Voltage")) < 3
    assert min(signals.values(daemon.battery, "Percentage")) == near(chip.charge)
    assert logind.actions == []


def test_lasting_load_empties_the_battery_early(world, logind, daemon):
    chip = start_near_the_cut_off(world, daemon)
    world.cell.load = "2A"
    world.wait_for(lambda: daemon.battery.Percentage == 0, within="1min")
    assert daemon.gauge.Details["RawCharge"] == near(chip.charge) and chip.charge > 10
    world.wait_for(lambda: logind.actions == ["PowerOff"])


@both_modes
def test_bursty_discharge_ends_neither_early_nor_late(world, logind, daemon, keys):
    world.cell.charge = 12
    world.add("gg25l", firmware="st")
    daemon.start(gg25l(**keys))
    world.cell.set(load="300mA", burst="2A", burst_time="5s", burst_gap="20s")
    world.wait_for(lambda: logind.actions, within="1h", step="10s")
    assert 0.3 < world.cell.charge < 5


def test_early_empty_rescues_a_gauge_that_reads_too_high(world, logind, daemon):
    world.cell.set(charge=5, load="500mA")
    world.add("gg25l", firmware="st").charge = 11
    daemon.start(gg25l(empty_voltage="3.3 V"))
    world.wait_for(lambda: daemon.display.WarningLevel == WarningLevel.CRITICAL, within="15min",
                   step="10s")
    assert world.cell.voltage > 3.35
    world.wait_for(lambda: logind.actions, within="10min", step="10s")
    assert world.cell.charge > 1


def discharge_to(world, daemon, chip, percent):
    """At 1 A, from where the end of a charge leaves both."""
    daemon.stop()
    world.cell.set(charge=100, load="1A")
    chip.charge = 100
    world.advance("5s")  # for the chip to measure the voltage that goes with it
    daemon.start()
    world.wait_for(lambda: daemon.battery.Percentage <= percent, within="3h", step="30s")


def test_the_time_to_empty_allows_for_a_cell_that_gave_out_early(world, daemon):
    world.cell.capacity = "1.6Ah"
    chip = world.add("gg25l", firmware="st")
    daemon.start(gg25l(empty_voltage="3.2 V"))
    discharge_to(world, daemon, chip, 60)
    assert daemon.battery.TimeToEmpty == approx(1.2 * 3600, rel=0.03), "0.8 Ah are left"

    world.wait_for(lambda: daemon.battery.Percentage <= 2, within="1h", step="10s")
    world.advance("10s")
    discharge_to(world, daemon, chip, 60)
    assert daemon.gauge.Details["StrandedCharge"] == approx(21, abs=2)
    assert daemon.battery.TimeToEmpty == approx(world.cell.charge / 100 * 1.6 * 3600, rel=0.05)
    assert world.cell.charge == approx(60, abs=2)

    world.cell.capacity = "2Ah"
    discharge_to(world, daemon, chip, 15)
    world.wait_for(lambda: chip.charge < 10, within="1h", step="30s")
    assert daemon.gauge.Details["StrandedCharge"] < 10, "it has lasted longer"


def test_a_load_that_eases_is_not_a_charger(world, bus, daemon):
    chip = start_near_the_cut_off(world, daemon, **VOLTAGE_ONLY)
    signals = bus.record()
    for milliamperes in (1600, 1600, *range(1500, 500, -100)):
        world.cell.load = f"{milliamperes}mA"
        world.advance("30s")

    assert daemon.gauge.Details["GaugeCharge"] == near(chip.charge)
    assert signals.values(daemon.battery, "State") == []


@pytest.mark.parametrize("overflow", ["wrap", "saturate"])
def test_counter_overflow_is_neither_reset_nor_stall(world, bus, daemon, overflow):
    chip = world.add("gg25l", firmware="st", counter_overflow=overflow)
    daemon.start(gg25l())
    signals = bus.record()
    world.advance("10h")

    assert pair(chip, COUNTER) < 10000
    assert signals.values(daemon.gauge, "Status") == [] and signals.signals("Alarm") == []
    assert chip.reseeds == 0


def test_adjustments_are_in_the_details(world, daemon):
    chip = world.add("gg25l")
    for register, value in zip((11, 12, *range(25, 31)), bytes.fromhex("FE 03 80 00 00 02 00 FF")):
        chip.pin(register, value)
    daemon.start(gg25l())

    details = daemon.gauge.Details
    assert [details[f"{method}Adjustment{total}"] for total in ("", "Total")
            for method in ("Cc", "Vm")] == [-0.75, 1.5, 1, -0.5]


@pytest.mark.parametrize("method", ["Recalibrate", "Forget"])
def test_reseeding_allows_for_the_load(world, daemon, method):
    chip = world.add("gg25l")
    daemon.start(gg25l())
    at_rest = chip.charge
    world.cell.load = "1A"
    world.advance("5s")
    chip.charge = 30

    daemon.gauge.call(method)
    assert daemon.battery.Percentage == approx(at_rest, abs=3)
    assert daemon.gauge.Details["ChargeFrom"] == "voltage"


def test_no_power_on_sample_to_recalibrate_from(world, daemon):
    chip = world.add("gg25l", firmware="st")
    daemon.start(gg25l())
    with pytest.raises(DBusError, match="keeps no sample from power-on; use now"):
        daemon.gauge.call("RecalibrateFrom", "s", "power-on")
    assert chip.reseeds == 0


def test_dump_has_every_register_and_decodes_pairs(world, daemon):
    world.cell.load = "100mA"
    chip = world.add("gg25l", firmware="st")
    daemon.start(gg25l(ocv_table=TABLE))
    chip.charge = 50
    rows = {row[1]: row[2:] for row in daemon.gauge.call("ReadRegisters")}

    assert {address: row[0] for address, row in rows.items()} == {
        address: chip.peek(address) for address in range(64) if address != 31}
    assert rows[MODE][1:] == ("REG_MODE", "ALM_ENA, GG_RUN")
    assert rows[SOC][1:] == ("REG_SOC", "50 %") and rows[SOC + 1][1] == "REG_SOC_HIGH"
    assert rows[CURRENT][2] == "-0.9996 mV across the resistor"
    assert rows[OCVTAB + 15][1:] == ("REG_OCVTAB15", "+23.1 mV")
