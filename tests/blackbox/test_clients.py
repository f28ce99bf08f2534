"""What each well-known UPower client depends on, read the way that client reads it."""

import pytest

from harness import State, WarningLevel, battery, mains, section
from harness.bus import PROPERTIES
from harness.chips import MODELS, add_started_gauge

LINE_POWER, BATTERY = 1, 2
CONFIG = (battery("lc709204f", model="Test cell") + mains()
          + section("policy", critical_action="poweroff"))


def typed(device, **signatures):
    """The values of those properties, in that order, which must have exactly those types."""
    found = device.on(PROPERTIES).call("GetAll", "s", device.interface)
    assert {name: found[name][0] for name in signatures} == signatures
    values = [found[name][1] for name in signatures]
    return values if len(values) > 1 else values[0]


def minutes(count):
    return pytest.approx(count * 60, rel=0.15)


@pytest.fixture
def discharging(world, daemon):
    """Half of 2 Ah is left, and 1 A flows."""
    world.cell.set(charge=60)
    world.add("lc709204f")
    daemon.start(CONFIG)
    world.cell.set(load="1A")
    world.advance("12min")


def plug_in(world, daemon):
    world.cell.set(load=0, charger=True)
    world.wait_for(lambda: daemon.display.State == State.CHARGING)
    world.advance("10min")


def fill_up(world, daemon):
    world.wait_for(lambda: daemon.display.State == State.FULLY_CHARGED, within="6h")


def test_gnome_shell_and_phosh_draw_the_display_device(world, bus, daemon, discharging):
    def seen():
        return typed(daemon.display, IsPresent="b", State="u", Percentage="d", IconName="s")

    assert seen() == [True, State.DISCHARGING, pytest.approx(50, abs=1), "battery-good-symbolic"]
    signals = bus.record()
    plug_in(world, daemon)
    assert seen()[1] == State.CHARGING and seen()[3].endswith("-charging-symbolic")
    fill_up(world, daemon)
    assert seen() == [True, State.FULLY_CHARGED, pytest.approx(100, abs=1),
                      "battery-full-charged-symbolic"]

    # A GDBusProxy never asks again: it knows only what the signals carried.
    assert signals.values(daemon.display, "State") == [State.CHARGING, State.FULLY_CHARGED]
    for name in ("Percentage", "IconName"):
        assert signals.values(daemon.display, name)[-1] == getattr(daemon.display, name)
    assert not any(signal.body[2] for signal in signals.signals("PropertiesChanged"))


def test_gsd_power_and_mate_warn_from_the_display_device(world, bus, daemon, logind, discharging):
    assert typed(daemon.display, WarningLevel="u") == WarningLevel.NONE
    assert typed(daemon.upower, OnBattery="b")
    assert daemon.upower.call("GetCriticalAction") == "PowerOff"  # it takes any other for hibernate

    world.cell.set(load="400mA")
    signals = bus.record()
    world.wait_for(lambda: logind.actions, within="3h")
    assert signals.values(daemon.display, "WarningLevel") == [
        WarningLevel.LOW, WarningLevel.CRITICAL, WarningLevel.ACTION]


def test_gnome_settings_and_firefox_pick_the_system_battery(daemon, discharging):
    devices = daemon.devices
    assert daemon.display.path not in [device.path for device in devices]
    assert sorted(typed(device, Type="u") for device in devices) == [LINE_POWER, BATTERY]

    first = next(device for device in devices if device.Type == BATTERY)
    assert typed(first, PowerSupply="b", State="u", Percentage="d", TimeToEmpty="x",
                 TimeToFull="x", BatteryLevel="u") == [
        True, State.DISCHARGING, pytest.approx(50, abs=1), minutes(60), 0, 1]


def test_solid_reads_everything_at_once(daemon, discharging):
    assert typed(daemon.battery, Type="u", IsPresent="b", PowerSupply="b", IsRechargeable="b",
                 Model="s", NativePath="s") == [BATTERY, True, True, True, "Test cell", "BAT0"]
    voltage, energy, full, design, rate, capacity, *_ = typed(
        daemon.battery, Voltage="d", Energy="d", EnergyFull="d", EnergyFullDesign="d",
        EnergyRate="d", Capacity="d", Temperature="d", ChargeCycles="i", Technology="u",
        Vendor="s", Serial="s")
    assert 3.4 < voltage < 4 and 3 < rate < 4.2 and 7 < design < 8
    assert 0 < energy < full <= design and capacity == pytest.approx(100 * full / design, abs=1)


def test_solid_enumerates_once_and_then_follows_signals(world, bus, daemon):
    daemon.start(CONFIG, until=None)
    assert [device.Type for device in daemon.devices] == [LINE_POWER]
    assert typed(daemon.display, IsPresent="b", Type="u") == [False, 0]

    signals = bus.record()
    world.add("lc709204f")
    daemon.wait_for_status("running")
    assert [signal.body for signal in signals.signals("DeviceAdded")] == [(daemon.battery.path,)]

    daemon.reload(mains())
    assert [signal.body for signal in signals.signals("DeviceRemoved")] == [(daemon.battery.path,)]


@pytest.mark.parametrize("chip", MODELS)
def test_lxqt_lists_once_and_divides_the_energies(world, bus, daemon, chip):
    """It also must not see an empty battery, nor MATE a worn one, where the chip gives no value."""
    world.cell.set(charge=50)
    add_started_gauge(world, chip)
    daemon.start(battery(chip, sense_resistor="10 mOhm" if chip == "gg25l" else None), until=None)

    [device] = daemon.devices
    energy, full, capacity = typed(device, Energy="d", EnergyFull="d", Capacity="d")
    assert energy / full == pytest.approx(0.5, abs=0.03)
    assert 100 * energy / full == pytest.approx(device.Percentage, abs=0.5)
    assert capacity == 0 or 50 < capacity <= 100


def test_powerdevil_works_out_the_time_itself(world, bus, daemon, discharging):
    def seen():
        return typed(daemon.display, Energy="d", EnergyFull="d", EnergyRate="d", UpdateTime="t")

    assert daemon.upower.call("GetDisplayDevice") == daemon.display.path
    assert typed(daemon.upower, OnBattery="b", LidIsPresent="b", LidIsClosed="b") == [
        True, False, False]
    energy, _, rate, before = seen()
    assert 3600 * energy / rate == minutes(60)

    signals = bus.record()
    plug_in(world, daemon)
    energy, full, rate, after = seen()
    assert rate > 0 and energy < full
    assert after - before == pytest.approx(600, abs=120)
    assert signals.values(daemon.upower, "OnBattery") == [False]


def test_waybar_chooses_a_device_by_name_and_shows_its_icon(world, daemon, discharging):
    [device] = [each for each in daemon.devices if typed(each, NativePath="s") == "BAT0"]
    assert typed(device, IconName="s") == "battery-good-symbolic"
    assert typed(daemon.mains, IconName="s") == "ac-adapter-symbolic"
    plug_in(world, daemon)
    to_empty, to_full = typed(device, TimeToEmpty="x", TimeToFull="x")
    assert to_empty == 0 and 10 * 60 < to_full < 4 * 3600


def test_chromium_takes_the_modern_path(daemon, discharging):
    version = typed(daemon.upower, DaemonVersion="s")
    assert [int(part) for part in version.split(".")] >= [0, 99]
    assert typed(daemon.display, IsPresent="b", Type="u", State="u", Percentage="d",
                 TimeToEmpty="x", TimeToFull="x") == [
        True, BATTERY, State.DISCHARGING, pytest.approx(50, abs=1), minutes(60), 0]


def test_power_profiles_daemon_reads_as_soon_as_the_name_has_an_owner(world, daemon):
    world.add("lc709204f")
    daemon.launch(CONFIG)
    world.wait_for(lambda: daemon.upower.exists, within="3s", step=0.001)
    assert typed(daemon.upower, OnBattery="b")
    assert typed(daemon.display, Percentage="d") == pytest.approx(80, abs=1)


def test_the_statistics_viewers_get_the_newest_point_first(world, daemon, discharging):
    assert typed(daemon.battery, HasHistory="b", HasStatistics="b") == [True, True]
    for kind in ("charge", "rate", "time-empty"):
        points = daemon.history(kind, 3600, 150)
        times = [time for time, _, _ in points]
        assert times and times == sorted(times, reverse=True), kind
        assert all(value > 0 and state == State.DISCHARGING for _, value, state in points), kind

    charges = [value for _, value, _ in daemon.history(resolution=150)]
    assert charges == sorted(charges, reverse=True)  # with no time span, the oldest comes first
    assert (charges[0], charges[-1]) == pytest.approx((60, 50), abs=1.5)
    assert len(daemon.battery.call("GetStatistics", "s", "charging")) == 101


def test_libupower_glib_gets_values_within_its_declared_ranges(world, daemon):
    """GObject drops a value that is out of range, with a warning."""
    def in_range():
        for device in (daemon.battery, daemon.display):
            now = device.all()
            assert 0 <= now["Percentage"] <= 100 and 0 <= now["Capacity"] <= 100
            assert min(now["EnergyRate"], now["TimeToEmpty"], now["TimeToFull"], now["Energy"]) >= 0
            assert now["ChargeCycles"] >= -1
        return True

    world.cell.set(charge=90, load="1A")
    world.add("lc709204f")
    daemon.start(CONFIG)
    world.holds(in_range, during="10min", step="1min")
    world.cell.set(load=0, charger=True)
    world.holds(in_range, during="2h", step="5min")
    assert daemon.battery.State == State.FULLY_CHARGED
