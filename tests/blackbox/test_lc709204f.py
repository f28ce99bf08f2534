"""What the LC709204F adds."""

import pytest

from harness import INTERRUPT, State, battery, mains
from onsemi import (APA, CYCLE_COUNT, EMPTY_VOLTAGE, ITE, ITE_OFFSET, MODE, OPERATE, PROFILE, RSOC,
                    RSOC_SUM, RUN_TIME, STATUS, TERMINATION_RATE, TIME_TO_EMPTY, TIME_TO_FULL,
                    VOLTAGE)

INITIALIZED, ALARM_FLAGS = 0x0080, 0x9B00


def start(daemon, **keys):
    daemon.start(battery("lc709204f", **keys))


def test_initialized_is_cleared_after_every_setting_is_in_place(world, daemon):
    chip = world.add("lc709204f")
    start(daemon, termination_current="160 mA", empty_voltage="3.2 V", charge_voltage="4.35 V",
          rescale_at_empty_voltage="yes")
    assert [chip.peek(each) for each in (TERMINATION_RATE, EMPTY_VOLTAGE, PROFILE)] == [8, 3200, 3]
    assert not chip.peek(STATUS) & INITIALIZED

    written = [each.written[0] for each in chip.log if each.read is None]
    assert written.index(APA) < written.index(PROFILE) < written.index(MODE) < written.index(STATUS)


def test_a_gauge_that_firmware_started_and_left_initialized_keeps_its_charge(world, daemon):
    chip = world.add("lc709204f", converge=False)
    chip.poke(MODE, OPERATE)
    world.cell.load = "1A"
    world.advance("30min")
    start(daemon)
    assert chip.reseeds == 0 and not chip.peek(STATUS) & INITIALIZED
    assert daemon.battery.Percentage == pytest.approx(55, abs=0.3)
    assert daemon.gauge.Details["RunTimeMinutes"] == pytest.approx(30, abs=1)


def test_a_new_profile_does_not_bring_back_the_charge_of_power_on(world, daemon):
    world.cell.charge = 1
    chip = world.add("lc709204f", converge=False)
    start(daemon)
    assert chip.reseeds == 0
    daemon.stop()
    world.cell.charge = 70
    start(daemon, cell="ur18650zy")
    assert daemon.battery.Percentage == pytest.approx(70, abs=0.3)


def test_a_charge_that_the_gauge_slept_through_is_no_reason_to_power_off(world, daemon, logind):
    chip = world.add("lc709204f")
    chip.charge = 0
    daemon.start(battery("lc709204f") + mains())
    world.cell.load = "500mA"
    assert daemon.battery.Percentage == 80 and chip.reseeds == 1
    world.advance("10min")
    assert logind.actions == [] and daemon.battery.Percentage > 20


def test_a_log_that_cannot_be_written_back_costs_only_itself(world, daemon):
    chip = world.add("lc709204f")
    start(daemon)
    world.advance("11min")
    chip.fault("drop", only="writes", register=RUN_TIME)
    chip.reset()
    world.wait_for(lambda: daemon.gauge.Alarms == ["chip-reset"])
    assert daemon.gauge.Status == "running" and daemon.gauge.Details["LogRefused"]
    assert daemon.gauge.Details["AccumulatedCharge"] >= 80 * 9


def test_a_termination_current_under_the_chips_least_is_raised_to_it(world, daemon):
    chip = world.add("lc709204f")
    start(daemon, termination_current="20 mA")
    assert chip.peek(TERMINATION_RATE) == 2


def test_details_hold_both_thermistors_the_logs_and_the_user_id(world, daemon):
    world.cell.set(temperature=30, ambient=18.5)
    chip = world.add("lc709204f", user_id=0x92345678)
    start(daemon, temperature="thermistor", ambient_thermistor_b=3380)
    resting = world.cell.voltage
    world.advance("5min")
    world.cell.set(temperature=35, load="1A")
    world.advance("25min")
    daemon.gauge.call("Save")

    details = daemon.gauge.Details
    assert details.items() >= {"UserId": 0x92345678, "AmbientTemperature": 18.5,
                               "MaxTemperature": 35, "MinTemperature": 30}.items()
    assert details["RunTimeMinutes"] == pytest.approx(30, abs=1)
    assert details["MaxVoltage"] == pytest.approx(resting, abs=0.002)
    assert details["MinVoltage"] == pytest.approx(world.cell.voltage, abs=0.002)
    assert details["AccumulatedTemperature"] == pytest.approx(307 * 30, abs=310)
    assert details["AccumulatedCharge"] == chip.peek(RSOC_SUM) > 2000
    assert daemon.battery.Temperature == 35


@pytest.mark.parametrize("alarm, key, register, word, provoke, relieve", [
    ("voltage-high", {"alarm_voltage_high": "4.05 V"}, 0x1F, 4050, {"charger": True},
     {"charger": False}),
    ("temperature-high", {"alarm_temperature_high": "45 C"}, 0x21, 3182, {"temperature": 50},
     {"temperature": 25}),
    ("temperature-low", {"alarm_temperature_low": "-5 C"}, 0x20, 2682, {"temperature": -10},
     {"temperature": 25})])
def test_alarms_interrupt_and_their_flags_are_cleared(
        world, daemon, alarm, key, register, word, provoke, relieve):
    chip = world.add("lc709204f")
    start(daemon, interrupt=INTERRUPT, poll_interval="2 min", temperature="thermistor", **key)
    assert chip.peek(register) == word

    world.cell.set(**provoke)
    world.wait_for(lambda: daemon.gauge.Alarms == [alarm], within="20s")
    world.advance("5s")
    assert world[INTERRUPT].level == "high" and not chip.peek(STATUS) & ALARM_FLAGS

    world.cell.set(**relieve)
    world.wait_for(lambda: daemon.gauge.Alarms == [], within="3min")
    assert chip.peek(register) == word


def test_a_dip_between_two_polls_is_reported_from_its_latched_flag(world, bus, daemon):
    world.add("lc709204f")
    start(daemon, poll_interval="2 min", alarm_voltage_low="3.8 V")
    signals = bus.record()
    world.cell.load = "3A"
    world.advance("10s")
    world.cell.load = 0
    world.advance("5min")
    assert [each.body for each in signals.signals("Alarm")] == [
        ("voltage-low", True), ("voltage-low", False)]


def test_a_low_charge_flag_from_before_a_recharge_is_no_alarm(world, daemon):
    chip = world.add("lc709204f")
    start(daemon)
    daemon.stop()
    world.cell.charge = 15
    world.cell.charge = 90
    assert chip.peek(STATUS) & ALARM_FLAGS
    daemon.start()
    assert daemon.gauge.Alarms == [] and not chip.peek(STATUS) & ALARM_FLAGS


def test_the_discharging_flag_shows_a_charger_with_no_mains_line(world, daemon):
    world.add("lc709204f", converge=False)
    start(daemon)
    world.cell.set(charger=True, charger_current="200mA")
    world.wait_for(lambda: daemon.battery.State == State.CHARGING, within="40s")
    assert daemon.battery.Percentage < 80.2, "too soon for the trend to tell"


def test_no_estimate_is_never_45_days(world, bus, daemon):
    chip = world.add("lc709204f")
    signals = bus.record()
    start(daemon)
    assert (chip.peek(TIME_TO_EMPTY), chip.peek(TIME_TO_FULL)) == (0xFFFF, 0xFFFF)
    assert (daemon.battery.TimeToEmpty, daemon.battery.TimeToFull) == (0, 0)

    world.cell.load = "1A"
    world.advance("5min")
    assert chip.peek(TIME_TO_EMPTY) == 0xFFFF
    assert daemon.battery.TimeToEmpty == pytest.approx(world.cell.charge * 72, rel=0.05)
    assert max(signals.values(daemon.battery, "TimeToEmpty")) < 3 * 3600


@pytest.mark.parametrize("charger, register, name", [
    (False, TIME_TO_EMPTY, "TimeToEmpty"), (True, TIME_TO_FULL, "TimeToFull")])
def test_the_chips_own_times_are_used_until_the_daemon_has_measured_one(
        world, daemon, charger, register, name):
    chip = world.add("lc709204f")
    chip.pin(register, 123)
    start(daemon, poll_interval="1 s")
    world.cell.charger = charger
    world.wait_for(lambda: getattr(daemon.battery, name) == 123 * 60, within="20s")


def test_health_and_cycles_come_from_the_chip(world, daemon):
    world.cell.health = 85
    world.add("lc709204f").pin(CYCLE_COUNT, 212)
    start(daemon)
    shown = daemon.battery.all()
    assert (shown["Capacity"], shown["ChargeCycles"]) == (85, 212)
    assert (shown["EnergyFull"], shown["EnergyFullDesign"]) == (pytest.approx(6.29), 7.4)


def test_rsoc_is_the_charge_once_the_empty_voltage_has_rescaled_it(world, daemon):
    chip = world.add("lc709204f")
    chip.pin(ITE, 300)
    chip.pin(RSOC, 24)
    start(daemon)
    assert daemon.battery.Percentage == 24


def test_a_rescaling_is_known_while_the_scales_agree_and_can_be_forgotten(world, daemon):
    world.cell.charge = 100
    chip = world.add("lc709204f")
    chip.poke(ITE_OFFSET, 200)
    start(daemon)
    world.cell.charge = 60
    world.wait_for(lambda: daemon.battery.Percentage == 50)
    daemon.gauge.call("Forget")
    assert (chip.peek(ITE_OFFSET), daemon.battery.Percentage) == (0, 60)


def dip_a_cold_cell(world, daemon, **keys):
    """Draws 3 A for 2 s at 29 %, which pulls the cell just under the default empty voltage."""
    world.cell.set(charge=29, resistance="150mOhm", temperature=5)
    chip = world.add("lc709204f", converge=False)
    start(daemon, **keys)
    world.advance("2min")
    world.cell.load = "3A"
    world.advance("2s")
    assert 2900 < chip.peek(VOLTAGE) < 3000
    world.cell.load = 0
    world.advance("15min")
    return chip


def test_a_dip_under_the_empty_voltage_leaves_nothing_lasting(world, daemon, logind):
    chip = dip_a_cold_cell(world, daemon)
    assert (chip.peek(EMPTY_VOLTAGE), chip.peek(ITE_OFFSET), chip.peek(RSOC)) == (0, 0, 29)
    assert daemon.battery.Percentage == pytest.approx(29, abs=0.5) and logind.actions == []


def test_the_chip_rescales_when_asked_and_stops_when_no_longer_asked(world, daemon):
    chip = dip_a_cold_cell(world, daemon, rescale_at_empty_voltage="yes")
    offset = chip.peek(ITE_OFFSET)
    assert (chip.peek(EMPTY_VOLTAGE), chip.peek(RSOC)) == (3000, 0) and 285 < offset < 295
    daemon.restart()
    assert chip.peek(ITE_OFFSET) == offset

    daemon.reload(battery("lc709204f"))
    world.wait_for(lambda: chip.peek(EMPTY_VOLTAGE) == 0)
    assert (chip.peek(ITE_OFFSET), chip.peek(RSOC), chip.reseeds) == (0, 29, 0)


def running_with_offset(world, daemon, empty_voltage):
    """A configured chip at 60 %, whose RSOC reads 0 at an ITE of 20 %."""
    world.cell.charge = 60
    chip = world.add("lc709204f", converge=False)
    start(daemon)
    daemon.stop()
    chip.poke(EMPTY_VOLTAGE, empty_voltage)
    chip.poke(ITE_OFFSET, 200)
    world.advance("10s")
    assert chip.peek(RSOC) == 50
    world.clear()
    return chip


def test_an_offset_from_the_chips_rescaling_is_cleared_without_a_reseed(world, daemon):
    chip = running_with_offset(world, daemon, empty_voltage=3000)
    daemon.start()
    assert (chip.peek(EMPTY_VOLTAGE), chip.peek(ITE_OFFSET), chip.reseeds) == (0, 0, 0)
    assert daemon.battery.Percentage == pytest.approx(60, abs=0.3)


def test_an_offset_that_firmware_set_with_the_rescaling_off_is_kept(world, daemon):
    chip = running_with_offset(world, daemon, empty_voltage=0)
    daemon.start()
    assert (chip.peek(ITE_OFFSET), chip.writes_of[ITE_OFFSET]) == (200, 0)
    assert daemon.battery.Percentage == 50


@pytest.mark.parametrize("register", [ITE_OFFSET, EMPTY_VOLTAGE])
def test_a_daemon_killed_at_either_write_finishes_at_its_next_start(world, daemon, register):
    chip = running_with_offset(world, daemon, empty_voltage=3000)
    chip.fault("drop", only="writes", register=register, for_="1h")
    daemon.start(until="fault")
    daemon.kill()
    assert chip.peek(register) != 0

    chip.heal()
    daemon.start()
    assert (chip.peek(EMPTY_VOLTAGE), chip.peek(ITE_OFFSET), chip.reseeds) == (0, 0, 0)


def test_before_rsoc_takes_the_highest_sample_or_the_one_asked_for(world, daemon):
    world.add("lc709204f", converge=False, sag1="150mV", sag2="100mV", sag3=0, sag4="50mV")
    start(daemon)
    first = daemon.battery.Percentage

    daemon.gauge.call("RecalibrateFrom", "s", "power-on")
    assert daemon.battery.Percentage == pytest.approx(80, abs=0.3)
    daemon.gauge.call("RecalibrateFrom", "s", "sample-4")
    assert first + 5 < daemon.battery.Percentage < 78
