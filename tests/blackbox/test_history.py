"""GetHistory and GetStatistics."""

import itertools

import pytest
from pytest import approx

from harness import DBusError, State, battery, mains, seconds
from harness.saved import contents, saves

TYPES = ("charge", "rate", "voltage", "time-empty", "time-full")
LARGEST = 2**32 - 1
GENERAL_ERROR = "org.freedesktop.UPower.GeneralError"


def history(daemon, kind="charge", timespan=0, resolution=0):
    """The points, which have to be in UPower's order."""
    points = daemon.history(kind, timespan, resolution)
    times = [time for time, _, _ in points]
    assert times == sorted(times, reverse=timespan > 0)
    return points


def values(points):
    return [value for _, value, _ in points]


@pytest.fixture
def used(world, daemon):
    """Half an hour at 1 A from 80 %, then a quarter on the charger."""
    world.add("lc709203f", converge=False)
    daemon.start(battery("lc709203f") + mains())
    world.cell.load = "1A"
    world.advance("30min")
    world.cell.set(load=0, charger=True)
    world.advance("15min")


def test_each_type_is_in_upowers_units(world, daemon, used):
    shown = daemon.battery.all()
    for kind, name in (("charge", "Percentage"), ("rate", "EnergyRate"), ("voltage", "Voltage"),
                       ("time-full", "TimeToFull")):
        time, value, state = history(daemon, kind, 3600)[0]
        assert (value, state) == (approx(shown[name], rel=0.02), State.CHARGING), kind
        assert world.date - 900 <= time <= world.date

    assert history(daemon)[0] == (approx(world.date - 2700, abs=5), approx(80, abs=0.2),
                                  State.DISCHARGING)
    assert history(daemon, "time-empty")[-1][1:] == (approx(55 * 72, rel=0.1), State.DISCHARGING)


def test_timespan_and_resolution(world, daemon, used):
    whole = history(daemon)
    assert history(daemon, timespan=3600) == whole[::-1]
    assert history(daemon, timespan=600) == [point for point in whole[::-1]
                                             if point[0] >= int(world.date) - 600]
    assert history(daemon, resolution=len(whole)) == whole
    assert len(whole) > 40 and len(history(daemon, resolution=10)) in (10, 11)


def test_no_argument_is_dangerous(daemon, used):
    extremes = (0, 1, 2, 2**31, LARGEST)
    for arguments in itertools.product(TYPES, extremes, extremes):
        assert all(time > 0 and value > 0 and state != State.UNKNOWN
                   for time, value, state in history(daemon, *arguments)), arguments

    for kind in ("", "CHARGE", "%n%s", "../charge", "é" * 50000):
        for call in (("GetHistory", "suu", kind, 0, 0), ("GetStatistics", "s", kind)):
            with pytest.raises(DBusError, match=GENERAL_ERROR):
                daemon.battery.call(*call)


def test_only_a_battery_has_a_history(daemon, used):
    assert daemon.battery.HasHistory and daemon.battery.HasStatistics
    for device in (daemon.display, daemon.mains):
        assert not device.HasHistory and not device.HasStatistics
        for call in (("GetHistory", "suu", "charge", 0, 10), ("GetStatistics", "s", "charging")):
            with pytest.raises(DBusError, match=GENERAL_ERROR):
                device.call(*call)


def test_statistics_show_where_the_load_was_light(world, daemon, used):
    world.cell.set(charger=False, charge=40, load="500mA")
    world.advance("30min")
    pairs = daemon.battery.call("GetStatistics", "s", "discharging")
    assert len(pairs) == 101 and pairs[90] == pairs[48] == pairs[10] == (0, 0)
    assert pairs[70][1] == pairs[33][1] == 20
    assert (1 + pairs[33][0]) / (1 + pairs[70][0]) == approx(2, rel=0.1)

    pairs = daemon.battery.call("GetStatistics", "s", "charging")
    assert pairs[33] == (0, 0) and pairs[62] == (approx(0, abs=0.2), 20)


def test_a_restart_keeps_all_and_adds_no_placeholder(world, daemon, used):
    def everything():
        return [history(daemon, kind) for kind in TYPES]

    before, statistics = everything(), daemon.battery.call("GetStatistics", "s", "discharging")
    daemon.stop()
    world.advance("5h")
    daemon.start()
    for old, new in zip(before, everything()):
        assert new[:len(old)] == old and len(new) <= len(old) + 2
    assert history(daemon)[-1][1] == daemon.battery.Percentage
    assert daemon.battery.call("GetStatistics", "s", "discharging") == statistics


def test_a_kill_costs_ten_minutes_at_most(world, daemon, used):
    old = [point for point in history(daemon) if point[0] < world.date - 660]
    daemon.kill()
    daemon.start()
    assert old and history(daemon)[:len(old)] == old


@pytest.mark.parametrize("wrong_date", [0, 1_000_000_000, 4_000_000_000])
def test_a_boot_with_a_wrong_clock_loses_nothing(world, daemon, used, wrong_date):
    before, date = history(daemon), world.date
    daemon.stop()
    world.date = wrong_date
    daemon.start()
    world.advance("15min")
    assert values(history(daemon))[:len(before)] == values(before)
    recent = values(history(daemon, timespan=600))

    world.date = int(date + seconds("1d"))
    assert history(daemon)[:len(before)] == before
    assert values(history(daemon, timespan=600)) == recent != []


def test_seven_days_are_kept(world, daemon, used):
    world.cell.charger = False
    for day in range(10):
        world.sleep("1d")
        world.cell.charge = 50 - day
        world.wait_for(lambda: daemon.battery.Percentage < 50.5 - day, within="5min")
    daemon.gauge.call("Save")
    assert 6 * 86400 < world.date - history(daemon)[0][0] <= 7 * 86400
    (data,) = contents(daemon, "*.history").values()
    assert len(data) < 36 * 30


def test_a_day_with_one_cycle_is_light_on_the_disk(world, daemon):
    world.cell.set(charge=100, load="150mA", burst="300mA")
    world.add("lc709204f")
    daemon.start(battery("lc709204f") + mains())
    world.wait_for(lambda: world.cell.charge < 6, within="12h", step="5min")
    world.cell.set(load=0, burst=0, charger=True)
    world.advance(seconds("1d") - world.time)

    assert daemon.battery.State == State.FULLY_CHARGED
    assert 150 < saves(daemon) <= 300
    assert sum(map(len, contents(daemon).values())) < 50000


def test_a_torn_tail_and_a_newer_file_cost_only_themselves(daemon, used):
    before = history(daemon)
    daemon.stop()
    ((path, data),) = contents(daemon, "*.history").items()
    path.with_name(path.name.replace(".0.", ".1.")).write_bytes(data[:-7])
    path.write_bytes(newer := data.replace(b"history 1", b"history 2"))

    daemon.start()
    assert history(daemon)[:len(before) - 1] == before[:-1]
    daemon.stop()
    assert path.read_bytes() == newer
    assert daemon.log.count("newer version") == daemon.log.count("truncated") == 1
