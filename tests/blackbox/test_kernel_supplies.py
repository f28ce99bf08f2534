"""The kernel's own chargers and batteries, which gaugerd publishes in upowerd's place."""

import json
from pathlib import Path

import pytest

from harness import State, WarningLevel, battery, section
from harness.daemon import UPOWER
from harness.programs import spawn
from harness.supplies import Supplies

UPOWERD = Path("/usr/libexec/upowerd")
MOUSE, KEYBOARD = 5, 6

# 30 of 50 Wh, going at 10 W.
LAPTOP = dict(type="Battery", present=1, status="Discharging", capacity=60, technology="Li-poly",
              energy_now=30_000_000, energy_full=50_000_000, energy_full_design=57_000_000,
              power_now=10_000_000, voltage_now=11_400_000, voltage_min_design=11_100_000,
              cycle_count=120, temp=312, manufacturer="Maker", model_name="Slab",
              serial_number="  42")
PHONE = dict(type="Battery", status="Charging", charge_now=1_000_000, charge_full=2_800_000,
             charge_full_design=3_000_000, current_now=-900_000, voltage_now=3_800_000,
             voltage_max_design=4_350_000, technology="Li-ion", cycle_count=0)
WIRELESS = dict(type="Battery", scope="Device", status="Discharging", online=1)

# Each supply's attributes, and the roles of the input devices beside it.
SAMPLES = {
    "AC": (dict(type="Mains", online=0), []),
    "usb-c.0": (dict(type="USB", usb_type="[C] PD", online=1), []),
    "BAT1": (LAPTOP, []),
    "phone": (PHONE, []),
    "resting": ({**LAPTOP, "status": "Not charging", "power_now": 0}, []),
    "topped-up": ({**LAPTOP, "status": "Not charging", "power_now": 0, "capacity": 96}, []),
    "low": ({**LAPTOP, "capacity": 4, "energy_now": 2_000_000}, []),
    "bay": (dict(type="Battery", present=0), []),
    "hid-00:11:22-battery": ({**WIRELESS, "capacity": 8, "model_name": "Rodent"}, ["MOUSE"]),
    "combo": ({**WIRELESS, "capacity_level": "High"}, ["KEYBOARD", "MOUSE"]),
    "pad": ({**WIRELESS, "capacity": 100}, ["JOYSTICK"]),
    "pad-charger": (dict(type="Mains", scope="Device", online=1), []),
}


@pytest.fixture
def supplies(world):
    return Supplies(world)


def start(daemon, supplies, config=""):
    daemon.start(config, env=supplies.env)


def listing(daemon):
    return {device.path: device.all() for device in daemon.devices}


def upowerds_listing(world, bus, daemon, supplies, folder):
    upowerd = spawn([UPOWERD], env={**supplies.env, "UPOWER_HISTORY_DIR": str(folder)})
    try:
        world.wait_for(lambda: bus.owner(UPOWER), within=0, grace=60)
        return daemon.upower.DaemonVersion, listing(daemon)
    finally:
        upowerd.kill()
        upowerd.wait()
        world.wait_for(lambda: not bus.owner(UPOWER), within=0)


def test_they_look_as_upowerd_shows_them(world, bus, daemon, supplies, tmp_path):
    for name, (attributes, roles) in SAMPLES.items():
        supplies.add(name, **attributes)
        for role in roles:
            supplies.add_input(name, role, name="Gadget", uniq="aa:bb")
    version, theirs = upowerds_listing(world, bus, daemon, supplies, tmp_path)
    start(daemon, supplies)
    if version != daemon.upower.DaemonVersion:
        pytest.skip(f"upowerd {version} is not the release that gaugerd follows")

    ours = listing(daemon)
    assert ours.keys() == theirs.keys() and len(ours) == len(SAMPLES) - 1
    differences = {(path, name): (ours[path][name], value)
                   for path, properties in theirs.items() for name, value in properties.items()
                   if name != "UpdateTime" and ours[path][name] != pytest.approx(value, rel=1e-3)}
    assert differences == {}


def test_a_charger_is_mains_for_a_gauge(world, daemon, supplies):
    world.cell.set(charge=50, load="200mA")
    world.add("lc709203f")
    supplies.add("usb", type="USB", online=0)
    start(daemon, supplies, battery("lc709203f", poll_interval="1 h"))
    assert daemon.upower.OnBattery and daemon.battery.State == State.DISCHARGING

    world.cell.set(charger=True)
    supplies.change("usb", online=1)
    world.wait_for(lambda: daemon.battery.State == State.CHARGING, within="10s")
    assert daemon.mains_named("usb").Online and not daemon.upower.OnBattery


def test_supplies_come_and_go(world, bus, daemon, supplies):
    start(daemon, supplies)
    signals, device = bus.record(), daemon.battery_named("BAT1")
    supplies.add("BAT1", **LAPTOP)
    assert [signal.body for signal in signals.signals("DeviceAdded")] == [(device.path,)]
    assert (daemon.display.Percentage, daemon.upower.OnBattery) == (60, True)
    assert daemon.display.TimeToEmpty == 3 * 3600

    supplies.remove("BAT1")
    assert [signal.body for signal in signals.signals("DeviceRemoved")] == [(device.path,)]
    assert (daemon.display.IsPresent, daemon.upower.OnBattery) == (False, False)


def test_a_system_battery_adds_to_a_gauges(world, daemon, supplies):
    world.add("lc709204f")
    supplies.add("BAT1", **LAPTOP)
    start(daemon, supplies, battery("lc709204f"))
    assert daemon.display.Percentage == pytest.approx(100 * (30 + 0.8 * 7.4) / 57.4, abs=0.2)


def test_a_peripheral_learns_its_kind_and_never_counts(world, daemon, supplies, logind):
    start(daemon, supplies)
    supplies.add("hid0", **WIRELESS, capacity=1)
    device = daemon.battery_named("hid0")
    supplies.add_input("hid0", "MOUSE", name="Gadget")
    world.wait_for(lambda: (device.Type, device.Model) == (MOUSE, "Gadget"), within="2s")
    supplies.add_input("hid0", "KEYBOARD", name="Gadget")
    world.wait_for(lambda: device.Type == KEYBOARD, within="2s")

    world.advance("1h")
    assert device.WarningLevel == WarningLevel.CRITICAL
    assert not daemon.display.IsPresent and logind.actions == []


@pytest.mark.parametrize("status", ["Discharging", "Unknown"])
def test_an_empty_kernel_battery_shuts_the_machine_down(world, daemon, supplies, logind, status):
    supplies.add("BAT1", type="Battery", status=status, capacity=3)
    start(daemon, supplies, section("policy", action_delay="20 s"))
    world.advance("10min")
    assert daemon.display.WarningLevel == WarningLevel.CRITICAL and logind.actions == []
    supplies.set("BAT1", capacity=2)
    world.wait_for(lambda: logind.actions == ["PowerOff"], within="60s", step="1s")


def test_a_battery_that_is_slow_to_notice_mains(world, daemon, supplies):
    supplies.add("AC", type="Mains", online=0)
    supplies.add("BAT1", **LAPTOP)
    start(daemon, supplies)
    world.advance("10s")
    supplies.change("AC", online=1)
    world.advance("3s")
    supplies.set("BAT1", status="Charging")
    world.wait_for(lambda: daemon.display.State == State.CHARGING, within="2s", grace=0)


@pytest.mark.parametrize("capacity", [None, "", "many", "12 %", -5, 2 ** 40])
def test_a_failed_read_is_never_a_value(world, daemon, supplies, logind, capacity):
    device = daemon.battery_named("BAT1")
    supplies.add("BAT1", type="Battery", status="Discharging", capacity=capacity)
    start(daemon, supplies)
    assert not device.exists

    supplies.change("BAT1", capacity=40)
    world.wait_for(lambda: device.Percentage == 40, within="2s")
    supplies.set("BAT1", capacity=capacity)
    world.holds(lambda: device.Percentage == 40, during="30min", step="30s")
    assert device.State == State.UNKNOWN and logind.actions == []
    assert daemon.log.count("gives no reading") == 1

    supplies.set("BAT1", capacity=35)
    world.wait_for(lambda: (device.Percentage, device.State) == (35, State.DISCHARGING), "3min")


def test_extreme_numbers_and_bytes_stay_in_range(daemon, supplies):
    huge = 2 ** 31 - 1
    for name in ("one", "two"):
        supplies.add(name, type="Battery", status="Charging", charge_now=huge, charge_full=1,
                     current_now=-huge, voltage_max_design=99_000_000, model_name="a\x01b" * 200)
    start(daemon, supplies)
    assert daemon.display.Percentage == 100 and daemon.display.EnergyRate == 0
    assert daemon.battery_named("one").Model.startswith("a?ba?b")


def test_a_steep_slope_of_a_huge_battery_stays_in_range(world, daemon, supplies):
    supplies.add("BAT1", type="Battery", status="Discharging", capacity=100,
                 charge_full=2 ** 31 - 1, voltage_max_design=99_000_000)
    start(daemon, supplies)
    for percent in range(98, 0, -2):
        world.advance("1s")
        supplies.change("BAT1", capacity=percent)
    shown = daemon.battery_named("BAT1").all()
    assert shown["EnergyRate"] == pytest.approx(shown["EnergyFull"] * 0.02 * 3600, rel=0.1)
    assert daemon.display.EnergyRate == shown["EnergyRate"]


def test_the_slope_gives_a_time_and_the_history_is_kept(world, daemon, supplies):
    supplies.add("BAT1", type="Battery", status="Discharging", capacity=70)
    start(daemon, supplies)
    for percent in range(69, 59, -1):
        world.advance("3min")
        supplies.change("BAT1", capacity=percent)
    world.advance("2s")
    device = daemon.battery_named("BAT1")
    assert device.TimeToEmpty == pytest.approx(60 * 180, rel=0.05)

    daemon.restart(env=supplies.env)
    charges = [value for _, value, _ in device.call("GetHistory", "suu", "charge", 0, 100)]
    assert charges[:11] == list(range(70, 59, -1))


def test_resume_reads_everything_afresh(world, daemon, supplies, logind):
    supplies.add("AC", type="Mains", online=0)
    start(daemon, supplies)
    supplies.set("AC", online=1)
    logind.sleep("8h")
    assert daemon.mains.Online


def test_a_charger_costs_no_wake_up(world, daemon, supplies):
    supplies.add("AC", type="Mains", online=1)
    start(daemon, supplies)
    world.advance("5min")
    before = world.wakeups
    world.advance("1d")
    assert world.wakeups == before


def test_a_storm_of_events_is_one_reading_a_second(world, bus, daemon, supplies):
    supplies.add("BAT1", **LAPTOP)
    start(daemon, supplies)
    signals = bus.record()
    for percent in range(59, 29, -1):
        supplies.change("BAT1", capacity=percent)
    world.advance("1.1s")
    assert signals.values(daemon.battery_named("BAT1"), "Percentage") == [30]


def test_gaugerctl_lists_them_apart_from_the_gauges(daemon, supplies):
    supplies.add("BAT1", **LAPTOP)
    start(daemon, supplies)
    report = json.loads(daemon.ctl("status", "--json").stdout)
    listed, = report["kernel_batteries"]
    assert (listed["name"], listed["percentage"], listed["state"]) == ("BAT1", 60, "discharging")
    assert report["batteries"] == []
    assert "BAT1" in daemon.ctl("status").stdout
