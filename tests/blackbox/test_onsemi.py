"""What the LC709203F and the LC709204F have in common, and what the LC709203F alone does."""

import pytest

from harness import INTERRUPT, DBusError, battery, mains, section
from onsemi import (APA, APT, BEFORE_RSOC, INITIAL_RSOC, MODE, OPERATE, PROFILE, RSOC_ALARM, SLEEP,
                    TEMPERATURE, THERMISTORS, VOLTAGE_ALARM, both_chips)


@pytest.mark.parametrize("model, keys, profile, apa", [
    ("lc709203f", {}, 1, 0x2D),
    ("lc709203f", {"design_capacity": "3000 mAh", "parallel_cells": 3}, 1, 0x19),
    ("lc709203f", {"charge_voltage": "4.35 V"}, 0, 0x2D),
    ("lc709203f", {"profile": 0, "apa": "0x20"}, 0, 0x20),
    ("lc709204f", {}, 0, 0x3A3A),
    ("lc709204f", {"design_capacity": "1500 mAh"}, 0, 0x3434),
    ("lc709204f", {"charge_voltage": "4.4 V"}, 4, 0x1919),
    ("lc709204f", {"cell": "ur18650zy"}, 1, 0x1010),
    ("lc709204f", {"apa": "0x3534"}, 0, 0x3534)])
def test_profile_and_apa_follow_the_cell(world, daemon, model, keys, profile, apa):
    chip = world.add(model)
    daemon.start(battery(model, apt=400, **keys))
    assert [chip.peek(each) for each in (PROFILE, APA, APT, MODE)] == [profile, apa, 400, OPERATE]
    assert daemon.gauge.Details.items() >= {"Profile": profile, "Apa": apa}.items()


@pytest.mark.parametrize("code, detail", [
    (0x0706, "no matching profile: the battery is type-01"),
    (0xF901, "no matching profile: onsemi has not published")])
def test_a_part_with_no_profile_for_the_cell_is_left_alone(world, daemon, code, detail):
    chip = world.add("lc709203f", package="xe", code=code)
    daemon.start(battery("lc709203f"), until="fault")
    assert detail in daemon.gauge.StatusDetail and f"0x{code:04X}" in daemon.gauge.StatusDetail
    assert chip.writes == 0 and not daemon.battery.exists
    world.advance("800ms")  # and it has stopped listening
    assert (0x1A, code) in [row[1:3] for row in daemon.gauge.call("ReadRegisters")]

    daemon.reload(battery("lc709203f", profile=1))
    daemon.wait_for_status("running")


@pytest.mark.parametrize("found, configured, detail", [
    ("smart-battery", "lc709203f", "perhaps a smart battery"),
    ("smart-battery", "lc709204f", "perhaps a smart battery"),
    ("lc709204f", "lc709203f", "set chip = lc709204f"),
    ("lc709203f", "lc709204f", "set chip = lc709203f")])
def test_nothing_is_written_to_another_device(world, daemon, found, configured, detail):
    device = world.add(found)
    daemon.start(battery(configured), until="fault")
    world.advance("10min")
    assert detail in daemon.gauge.StatusDetail
    assert device.writes == 0 and daemon.log.count("BAT0") == 1


def test_a_chip_left_in_test_mode_is_not_taken_for_another_device(world, daemon):
    chip = world.add("lc709204f")
    chip.poke(MODE, 0)
    daemon.start(battery("lc709204f"), until="fault")
    assert "left in test mode" in daemon.gauge.StatusDetail and chip.writes == 0


def test_a_sleeping_chip_that_refuses_the_first_transfer_is_woken(world, daemon):
    chip = world.add("lc709203f", package="xe")
    assert chip.peek(MODE) == SLEEP
    daemon.start(battery("lc709203f"))
    assert chip.log[0].result != "ok"
    assert chip.peek(MODE) == OPERATE


def test_a_chip_that_dozes_off_after_its_profile_ends_up_operating(world, daemon):
    chip = world.add("lc709203f", package="xe")
    daemon.start(battery("lc709203f"))
    world.holds(lambda: chip.peek(MODE) == OPERATE, during="5s", step="100ms")
    assert chip.writes_of[PROFILE] == 1


@both_chips
def test_a_chip_that_was_put_to_sleep_is_woken_without_a_reseed(world, daemon, model):
    chip = world.add(model)
    daemon.start(battery(model))
    reseeds = chip.reseeds
    chip.poke(MODE, SLEEP)
    world.wait_for(lambda: chip.peek(MODE) == OPERATE)
    assert chip.reseeds == reseeds and daemon.gauge.Counters["resets"] == 0


@both_chips
def test_twenty_restarts_under_load_write_nothing(world, daemon, model):
    chip = world.add(model)
    daemon.start(battery(model, temperature="thermistor", interrupt=INTERRUPT))
    world.cell.load = "1A"
    world.clear()
    for _ in range(20):
        world.advance("30s")
        daemon.restart()
    assert (chip.writes, chip.reseeds, chip.peek(MODE)) == (0, 0, OPERATE)
    assert daemon.battery.Percentage == pytest.approx(world.cell.charge, abs=0.3)


@both_chips
def test_a_thermistor_mode_left_on_with_no_thermistor_is_turned_off(world, daemon, model):
    chip = world.add(model, thermistor=False)
    chip.poke(MODE, OPERATE)
    chip.poke(THERMISTORS, 1)
    world.wait_for(lambda: chip.peek(TEMPERATURE) == 2732 + 81)
    daemon.start(battery(model))
    assert (chip.peek(THERMISTORS), chip.peek(TEMPERATURE)) == (0, 2732 + 250)
    assert daemon.battery.Temperature == 0


@both_chips
def test_the_thermistor_is_read_with_its_b_constant(world, daemon, model):
    world.cell.temperature = 41.5
    world.add(model, thermistor_b=3950)
    daemon.start(battery(model, temperature="thermistor", thermistor_b=3950))
    world.wait_for(lambda: daemon.battery.Temperature == pytest.approx(41.5, abs=0.15))


@both_chips
def test_the_temperature_registers_power_on_value_is_no_measurement(world, daemon, model):
    world.add(model).pin(TEMPERATURE, 2732 + 250)
    daemon.start(battery(model, temperature="thermistor"))
    world.holds(lambda: daemon.battery.Temperature == 0, during="1min", step="20s")
    world.wait_for(lambda: daemon.battery.Temperature == 25, within="40s")
    daemon.restart()
    assert daemon.battery.Temperature == 25


@pytest.mark.parametrize("model, hottest", [("lc709203f", 60), ("lc709204f", 80)])
def test_a_temperature_file_is_fed_to_the_chip(world, daemon, tmp_path, model, hottest):
    chip, file = world.add(model), tmp_path / "temp"
    file.write_text("31240\n")
    daemon.start(battery(model, temperature=file, alarm_temperature_high="50 C"))
    assert (daemon.battery.Temperature, chip.peek(TEMPERATURE)) == (31.2, 2732 + 312)

    file.write_text("31900\n")
    world.wait_for(lambda: daemon.battery.Temperature == 31.9)
    assert chip.writes_of[TEMPERATURE] == 1, "under a degree is not worth a write"

    file.write_text("85000\n")
    world.wait_for(lambda: daemon.gauge.Alarms == ["temperature-high"])
    assert (daemon.battery.Temperature, chip.peek(TEMPERATURE)) == (85, 2732 + 10 * hottest)

    file.write_text("hot\n")
    world.advance("5min")
    assert (daemon.battery.Temperature, daemon.gauge.Status) == (0, "running")
    assert daemon.log.count("millidegrees") == 1


@both_chips
def test_the_charge_alarm_moves_down_the_policys_levels_and_back(world, daemon, model):
    world.cell.charge = 31
    chip = world.add(model)
    daemon.start(battery(model, interrupt=INTERRUPT, poll_interval="1 h")
                 + section("policy", low=30, critical=8, action=4, critical_action="none"))
    world.cell.load = "1A"
    for level, following in ((30, 8), (8, 4), (4, 0)):
        assert chip.peek(RSOC_ALARM) == level
        world.wait_for(lambda: daemon.gauge.Details["GaugeCharge"] <= level, within="40min",
                       step="10s")
        assert world.cell.charge > level - 1.5
        assert chip.peek(RSOC_ALARM) == following and world[INTERRUPT].level == "high"
    assert daemon.gauge.Counters["resets"] == 0

    world.cell.set(load=0, charge=60)
    daemon.battery.call("Refresh")
    world.wait_for(lambda: daemon.gauge.Alarms == [])
    assert chip.peek(RSOC_ALARM) == 30


def test_the_line_is_released_when_the_next_level_is_the_present_rsoc(world, daemon):
    world.cell.charge = 5.3
    chip = world.add("lc709203f")
    chip.poke(PROFILE, 1)
    chip.charge = 5.3
    assert world[INTERRUPT].level == "low", "its alarm starts out at 8 %"
    daemon.start(battery("lc709203f", interrupt=INTERRUPT))
    assert (chip.peek(RSOC_ALARM), world[INTERRUPT].level) == (5, "high")


@both_chips
def test_the_voltage_alarm_interrupts_and_is_armed_again(world, bus, daemon, model):
    chip = world.add(model)
    daemon.start(battery(model, interrupt=INTERRUPT, poll_interval="2 min",
                         alarm_voltage_low="3.8 V"))
    signals = bus.record()
    for _ in range(2):
        assert chip.peek(VOLTAGE_ALARM) == 3800
        world.cell.load = "3A"
        world.wait_for(lambda: daemon.gauge.Alarms == ["voltage-low"], within="10s")
        assert world[INTERRUPT].level == "high"
        world.cell.load = 0
        world.wait_for(lambda: daemon.gauge.Alarms == [], within="3min")
    assert [each.body[1] for each in signals.signals("Alarm")] == [True, False] * 2


@pytest.mark.parametrize("model, options", [
    ("lc709203f", {"package": "qh"}), ("lc709203f", {"package": "xe"}), ("lc709204f", {})])
@pytest.mark.parametrize("low", [20, 8])  # 8 is also what a reset leaves in the LC709203F
def test_a_reset_is_noticed_at_the_next_poll(world, bus, daemon, model, options, low):
    chip = world.add(model, **options)
    daemon.start(battery(model, poll_interval="10 s") + section("policy", low=low))
    setup = [chip.peek(each) for each in (APA, PROFILE, RSOC_ALARM, VOLTAGE_ALARM, MODE)]
    signals = bus.record()

    chip.reset()
    world.wait_for(lambda: daemon.gauge.Alarms == ["chip-reset"], within="13s")
    world.advance("5s")
    assert [chip.peek(each) for each in (APA, PROFILE, RSOC_ALARM, VOLTAGE_ALARM, MODE)] == setup
    assert daemon.gauge.Counters["resets"] == 1
    assert signals.changes(daemon.display) == []
    world.wait_for(lambda: daemon.gauge.Alarms == [], within="11min")


@both_chips
def test_recalibration_takes_the_charge_from_the_present_voltage(world, daemon, model):
    chip = world.add(model, converge=False)
    daemon.start(battery(model))
    chip.charge = 40
    world.wait_for(lambda: daemon.battery.Percentage == 40)

    daemon.gauge.call("Recalibrate")
    assert daemon.battery.Percentage == pytest.approx(80, abs=0.3)
    assert (chip.writes_of[INITIAL_RSOC], chip.writes_of[BEFORE_RSOC]) == (1, 0)


def test_before_rsoc_is_refused_once_the_cell_has_been_charged(world, daemon):
    chip = world.add("lc709203f", converge=False)
    daemon.start(battery("lc709203f") + mains())
    world.cell.load = "2A"
    world.advance("2s")
    daemon.gauge.call("RecalibrateFrom", "s", "power-on")
    assert chip.writes_of[BEFORE_RSOC] == 1
    assert daemon.battery.Percentage == pytest.approx(80, abs=0.3), "not from the loaded voltage"

    world.cell.set(load=0, charger=True)
    world.advance("1min")
    for source, why in (("power-on", "was charged"), ("sample-2", "no numbered samples"),
                        ("yesterday", "now, power-on, or sample-1")):
        with pytest.raises(DBusError, match=why):
            daemon.gauge.call("RecalibrateFrom", "s", source)
    assert chip.writes_of[BEFORE_RSOC] == 1 and daemon.gauge.Status == "running"


@both_chips
@pytest.mark.parametrize("adapter", [{"i2c_block": True, "pec": False}, {"i2c_block": False}])
def test_smbus_only_adapters_work_and_check_the_crc(world, daemon, model, adapter):
    world.i2c.set(kind="smbus", **adapter)
    world.add(model).fault("bad-crc", only="reads", count=1)
    daemon.start(battery(model))
    assert (daemon.battery.Percentage, daemon.gauge.Counters["crc-errors"]) == (80, 1)


def test_an_adapter_that_cannot_carry_a_crc_is_named(world, daemon):
    world.i2c.set(kind="smbus", i2c_block=False, pec=False)
    world.add("lc709203f")
    daemon.start(battery("lc709203f"), until="fault")
    assert "the adapter cannot make the transfers" in daemon.gauge.StatusDetail


@both_chips
def test_an_ordinary_poll_is_at_most_six_transfers(world, daemon, model):
    chip = world.add(model)
    daemon.start(battery(model, temperature="thermistor", poll_interval="10 s"))
    world.clear()
    polls = daemon.gauge.Counters["polls"]
    world.advance("5min")
    assert 0 < chip.transfers <= 6 * (daemon.gauge.Counters["polls"] - polls)
