"""The battery as UPower's clients see it."""

import re
import subprocess

import pytest
from jeepney import HeaderFields, message_bus, new_signal

from harness import INTERRUPT, DBusError, State, WarningLevel, battery, mains, section
from harness.daemon import GAUGER, UPOWER
from onsemi import ITE, RSOC, both_chips


def client(*command):
    """The output of a stock client, which must have nothing to warn of."""
    result = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert (result.returncode, result.stderr) == (0, "")
    return result.stdout


@both_chips
def test_three_keys_give_a_battery_in_upowers_units(world, daemon, model):
    world.cell.set(charge=62.5)
    gauge = world.add(model)
    daemon.start(battery(model))

    shown = daemon.battery.all()
    assert shown["Percentage"] == gauge.peek(ITE) / 10 == pytest.approx(62.5, abs=0.2)
    assert shown["Voltage"] == pytest.approx(world.cell.voltage, abs=0.001)
    assert shown["EnergyFull"] == shown["EnergyFullDesign"] == 7.4
    assert shown["Energy"] == pytest.approx(7.4 * shown["Percentage"] / 100)
    assert shown["UpdateTime"] == pytest.approx(world.date, abs=5)
    assert shown.items() >= {
        "NativePath": "BAT0", "Type": 2, "PowerSupply": True, "IsPresent": True,
        "IsRechargeable": True, "State": State.DISCHARGING, "Technology": 1, "BatteryLevel": 1,
        "WarningLevel": WarningLevel.NONE, "IconName": "battery-full-symbolic", "Temperature": 0,
        "ChargeCycles": -1, "TimeToEmpty": 0, "TimeToFull": 0, "EnergyRate": 0, "Online": False,
        "VoltageMinDesign": 3.0, "VoltageMaxDesign": 4.2}.items()
    assert daemon.upower.call("EnumerateDevices") == [daemon.battery.path]
    assert daemon.upower.call("GetDisplayDevice") == daemon.display.path
    assert daemon.upower.OnBattery
    assert (daemon.gauge.Chip, daemon.gauge.Bus, daemon.gauge.Address) == (
        model, "/dev/i2c-1", 0x0B)


@both_chips
def test_stock_clients_show_it_with_no_warning(world, daemon, model):
    world.cell.set(charge=50, temperature=-5)
    world.add(model)
    daemon.start(battery(model, vendor="Ümit & Söhne", model="LP-2000", temperature="thermistor")
                 + mains())
    world.cell.load = "1A"
    world.advance("10min")

    dump = client("upower", "-d")
    for line in (r"native-path: +BAT0", r"model: +LP-2000", r"state: +discharging",
                 r"percentage: +4[12]([.,]\d+)?%\n", r"time to empty: +(49|50|51)[.,]\d minutes",
                 r"energy-full: +7[.,]4 Wh", r"online: +no", r"on-battery: +yes",
                 r"History \(charge\)"):
        assert re.search(line, dump), dump
    assert client(
        "busctl", "get-property", UPOWER, daemon.battery.path,
        daemon.battery.interface, "State", "Temperature") == "u 2\nd -5\n"
    assert daemon.battery.Vendor == "Ümit & Söhne"


@both_chips
def test_an_alarm_reaches_upowers_monitor_between_slow_polls(world, bus, daemon, model, tmp_path):
    world.cell.set(charge=20.6)
    world.add(model)
    daemon.start(battery(model, interrupt=INTERRUPT, poll_interval="2 min"))
    world.cell.load = "2A"
    signals = bus.record()

    output = tmp_path / "monitor"
    with output.open("w") as file, subprocess.Popen(
            ["stdbuf", "-oL", "upower", "--monitor-detail"], stdout=file, stderr=file) as monitor:
        try:
            world.wait_for(lambda: "Monitoring activity" in output.read_text(), within=0, grace=60)
            world.wait_for(lambda: daemon.gauge.Alarms == ["charge-low"], within="70s")
            world.wait_for(lambda: re.search("warning-level: +low", output.read_text()), within=0)
        finally:
            monitor.terminate()

    assert "WARNING" not in output.read_text() and "CRITICAL" not in output.read_text()
    assert [each.body for each in signals.signals("Alarm")] == [("charge-low", True)]
    assert daemon.gauge.Counters["interrupts"] == 1
    assert world[INTERRUPT].level == "high", "the line is released for the next alarm"


@pytest.mark.parametrize("charge, level, icon", [
    (60, WarningLevel.NONE, "full"), (59, WarningLevel.NONE, "good"),
    (29, WarningLevel.NONE, "low"), (20, WarningLevel.LOW, "caution"),
    (5, WarningLevel.CRITICAL, "caution"), (2, WarningLevel.ACTION, "caution")])
def test_warning_level_and_icon(world, daemon, charge, level, icon):
    world.cell.charge = charge
    world.add("lc709204f").pin(ITE, charge * 10)
    world["chip0"].pin(RSOC, charge)
    daemon.start(battery("lc709204f") + mains())
    for device in (daemon.battery, daemon.display):
        assert (device.WarningLevel, device.IconName) == (level, f"battery-{icon}-symbolic")

    world.cell.charger = True
    world.wait_for(lambda: daemon.display.State == State.CHARGING, within="1s")
    for device in (daemon.battery, daemon.display):
        assert device.WarningLevel == WarningLevel.NONE
        assert device.IconName == f"battery-{icon}-charging-symbolic"


def test_each_change_is_one_signal_with_only_what_changed(world, bus, daemon):
    world.add("lc709204f")
    daemon.start(battery("lc709204f") + mains())
    signals = bus.record()

    world.cell.charger = True
    world.advance("1s")

    assert [change["Online"] for change in signals.changes(daemon.mains)] == [True]
    assert signals.changes(daemon.upower) == [{"OnBattery": False}]
    for device in (daemon.battery, daemon.display):
        change, = signals.changes(device)
        assert change["State"] == State.CHARGING
        assert "EnergyFull" not in change


@pytest.mark.parametrize("active, online", [("high", False), ("low", True)])
def test_a_mains_line_is_line_power(world, daemon, active, online):
    daemon.start(mains(active=active))
    assert daemon.mains.all().items() >= {
        "Type": 1, "Online": online, "PowerSupply": True, "NativePath": "AC",
        "IconName": "ac-adapter-symbolic"}.items()
    assert not daemon.display.IsPresent and not daemon.upower.OnBattery


def test_display_device_weighs_batteries_by_energy(world, daemon):
    world.cell.set(charge=90)
    world.add("lc709204f")
    world.add("bus", "i2c-2")
    world.add("cell", "big", capacity="6Ah", charge=10)
    world.add("lc709203f", bus="i2c-2", cell="big")
    daemon.start(battery("lc709204f") + battery("lc709203f", "BAT1", bus=2, design_capacity="6 Ah"))

    shown = daemon.display.all()
    assert shown["Percentage"] == pytest.approx(30, abs=0.3)
    assert shown["EnergyFull"] == pytest.approx(29.6)
    assert (shown["WarningLevel"], shown["NativePath"]) == (WarningLevel.NONE, "")
    assert daemon.battery_named("BAT1").WarningLevel == WarningLevel.LOW

    world.cell.load, world["big"].load = "200mA", "600mA"
    world.advance("30min")
    assert daemon.display.TimeToEmpty == pytest.approx(2.5 * 3600, rel=0.1)


def test_the_name_answers_at_once_while_the_chip_is_missing(world, bus, daemon):
    signals = bus.record()
    daemon.launch(battery("lc709204f"))
    world.wait_for(lambda: bus.owner(UPOWER), within="1s")
    assert daemon.upower.call("EnumerateDevices") == []
    assert (daemon.display.IsPresent, daemon.display.Type) == (False, 0)
    assert daemon.gauge.Status == "absent" and "check the wiring" in daemon.gauge.StatusDetail

    world.advance("1h")
    assert daemon.log.count("BAT0") == 1
    world.add("lc709204f")
    world.wait_for(lambda: daemon.battery.Percentage == 80, within="70s")
    assert [each.body for each in signals.signals("DeviceAdded")] == [(daemon.battery.path,)]


def test_the_name_is_taken_within_three_seconds_on_a_bus_that_blocks(world, bus, daemon):
    world.add("lc709204f").fault("timeout")
    started = world.time
    daemon.launch(battery("lc709204f"))
    world.wait_for(lambda: bus.owner(UPOWER), within="3s")
    assert world.time - started <= 3


def test_it_queues_behind_upowerd_and_says_how_to_switch(world, bus, daemon):
    rival = bus.own(UPOWER)
    daemon.start("")
    assert daemon.manager.UPowerName == "queued" and "systemctl stop upower" in daemon.log

    hearsay = new_signal(message_bus, "NameAcquired", "s", (UPOWER,))
    hearsay.header.fields[HeaderFields.destination] = GAUGER
    rival.send(hearsay)
    rival.send_and_get_reply(message_bus.GetId())
    assert daemon.manager.UPowerName == "queued"

    rival.send_and_get_reply(message_bus.ReleaseName(UPOWER))
    world.wait_for(lambda: daemon.manager.UPowerName == "owned")
    assert bus.owner(UPOWER) == bus.owner(GAUGER)


def test_the_name_can_be_left_alone(world, bus, daemon):
    daemon.start(section("daemon", upower="no"))
    assert bus.owner(UPOWER) is None
    daemon.reload("")
    assert bus.owner(UPOWER)
    daemon.reload(section("daemon", upower="no"))
    assert bus.owner(UPOWER) is None


def test_refresh_reads_the_chip_but_at_most_once_a_second(world, daemon):
    world.add("lc709204f")
    daemon.start(battery("lc709204f"))
    world.advance("2s")
    world.cell.charge = 79
    polls = daemon.gauge.Counters["polls"]

    daemon.display.call("Refresh")
    assert daemon.battery.Percentage == 79
    for _ in range(50):
        daemon.battery.call("Refresh")
    assert daemon.gauge.Counters["polls"] == polls + 1
    world.advance("2s")
    assert daemon.gauge.Counters["polls"] == polls + 2


def test_what_gaugerd_lacks_is_refused_as_upower_would(world, daemon):
    daemon.start(mains())
    assert daemon.upower.call("EnumerateKbdBacklights") == []
    assert not daemon.upower.LidIsPresent
    with pytest.raises(DBusError, match=f"{UPOWER}.GeneralError"):
        daemon.mains.call("EnableChargeThreshold", "b", True)
