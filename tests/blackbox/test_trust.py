"""A bus or a chip that misbehaves never becomes a published value."""

import pytest

from harness import GAUGERD, DBusError, State, WarningLevel, battery, mains
from harness.chips import KEYS, MODELS, add_started_gauge
from onsemi import ITE, TEMPERATURE, VOLTAGE, both_chips

every_chip = pytest.mark.parametrize("model", MODELS)


@pytest.mark.parametrize("model, adapter, minutes", [
    ("lc709203f", {}, 20), ("lc709204f", {}, 20),
    # In more time, the GG25L's own charge drifts.
    ("gg25l", {}, 5), ("gg25l", {"kind": "smbus", "i2c_block": False}, 5)], ids=str)
def test_retries_hide_some_flipped_bits_and_all_of_them_are_silence(
        world, bus, daemon, model, adapter, minutes):
    world.i2c.set(**adapter)
    chip = add_started_gauge(world, model)
    daemon.start(battery(model, poll_interval="5 s", **KEYS.get(model, {})))
    shown, signals, reseeds = daemon.battery.all(), bus.record(), chip.reseeds

    chip.fault("flip", one_in=5, only="reads")
    world.advance(60 * minutes)
    counters = daemon.gauge.Counters
    assert chip.faults > 6 * minutes and counters["failed-polls"] == 0
    assert counters["crc-errors"] > 100 or model == "gg25l"  # which has no CRC, and is read twice
    assert signals.changes(daemon.battery) == []

    chip.heal()
    chip.fault("flip", only="reads")
    daemon.wait_for_status("silent")
    world.advance("1h")
    assert "lower the bus speed" in daemon.gauge.StatusDetail
    assert daemon.log.count("BAT0") - daemon.log.count("is settling") == 2
    assert signals.changes(daemon.battery) == [
        {"State": State.UNKNOWN, "IconName": "battery-missing-symbolic"}]
    assert (daemon.battery.Percentage, daemon.battery.Voltage) == (80, shown["Voltage"])
    assert daemon.upower.OnBattery

    chip.heal()
    daemon.wait_for_status("running")
    assert daemon.battery.State == State.DISCHARGING and chip.reseeds == reseeds


@every_chip
@pytest.mark.parametrize("errno", ["EIO", "EREMOTEIO", "ETIMEDOUT"])
def test_start_up_survives_two_failed_transfers(world, daemon, model, errno):
    chip = add_started_gauge(world, model)
    chip.fault("refuse", errno=errno, count=2)
    daemon.start(battery(model))
    assert chip.faults == 2 and daemon.gauge.Counters["failed-polls"] == 0
    assert daemon.battery.Percentage == 80


@both_chips
@pytest.mark.parametrize("kind", ["refuse", "drop"])
def test_each_start_up_write_may_fail(world, daemon, model, kind):
    chip = world.add(model)
    config = battery(model, temperature="thermistor", thermistor_b=3950, apt=99, removable="yes")
    daemon.start(config)
    written = sorted(chip.writes_of)
    setup = [chip.peek(register) for register in written]
    assert len(written) >= 6

    for register in written:
        daemon.stop()
        chip.reset()
        world.advance("2s")
        chip.fault(kind, only="writes", register=register)
        daemon.start(until=None)
        world.wait_for(lambda: daemon.gauge.Status in ("silent", "fault"), within="3min")
        if kind == "drop":
            assert f"register 0x{register:02X}" in daemon.gauge.StatusDetail

        # A half-configured chip must not look configured to the next start either.
        daemon.stop()
        chip.heal()
        daemon.start()
        assert [chip.peek(each) for each in written] == setup


@every_chip
def test_transfers_that_block_leave_the_bus_and_the_watchdog_served(world, daemon, model):
    chip = add_started_gauge(world, model)
    daemon.start(battery(model, poll_interval="1 s"), env={"WATCHDOG_USEC": "4000000"})
    chip.fault("timeout", for_="11s")
    end, pings = world.time + 11, daemon.notifications.count("WATCHDOG=1")

    while world.time < end:
        world.advance("300ms")
        asked = world.time
        assert daemon.battery.Percentage == 80
        assert world.time - asked <= 1.1
    assert daemon.notifications.count("WATCHDOG=1") - pings >= 3
    assert chip.faults >= 6

    world.cell.charge = 78
    world.wait_for(lambda: daemon.battery.Percentage == 78, within="10s")
    assert daemon.gauge.Status == "running"


@both_chips
def test_a_lasting_drop_is_published_once_confirmed_with_no_absurd_rate(world, bus, daemon, model):
    world.cell.set(charge=64, charger_current="510mA")
    world.add(model)
    daemon.start(battery(model, cutoff_voltage="3 V") + mains())
    world.cell.set(load="500mA", charger=True)
    world.advance("1min")
    signals = bus.record()

    world.cell.set(charger=False, charge=5)
    world.advance("500ms")
    assert daemon.battery.Percentage > 60 and daemon.upower.OnBattery
    world.wait_for(lambda: daemon.battery.Percentage <= 5, within="2s")
    assert daemon.display.WarningLevel == WarningLevel.CRITICAL

    world.advance("4min")
    assert max(signals.values(daemon.battery, "EnergyRate")) < 2.5
    times = signals.values(daemon.battery, "TimeToEmpty")
    assert all(time == 0 or 300 < time < 900 for time in times)
    assert daemon.battery.TimeToEmpty > 0


@both_chips
def test_one_bad_sample_of_the_charge_is_never_published(world, bus, daemon, model):
    chip = world.add(model)
    daemon.start(battery(model, poll_interval="10 s"))
    signals, polls = bus.record(), daemon.gauge.Counters["polls"]
    chip.pin(ITE, 0)
    world.wait_for(lambda: daemon.gauge.Counters["polls"] > polls, step="200ms")
    chip.unpin()
    world.advance("1min")
    assert signals.changes(daemon.battery) == []


@pytest.mark.parametrize("register, value", [(VOLTAGE, 0xFFFF), (VOLTAGE, 0), (ITE, 1001)])
def test_impossible_readings_with_a_good_crc_are_a_fault(world, daemon, register, value):
    chip = world.add("lc709203f")
    daemon.start(battery("lc709203f"))
    before = daemon.battery.all()
    chip.pin(register, value)
    daemon.wait_for_status("fault")
    after = daemon.battery.all()
    assert "impossible" in daemon.gauge.StatusDetail and after["State"] == State.UNKNOWN
    assert (after["Voltage"], after["Percentage"]) == (before["Voltage"], before["Percentage"])


def test_an_impossible_temperature_costs_only_itself(world, daemon):
    world.add("lc709204f").pin(TEMPERATURE, 2732 + 1320)
    daemon.start(battery("lc709204f", temperature="thermistor", alarm_temperature_high="60 C"))
    assert (daemon.battery.Temperature, daemon.battery.Percentage) == (0, 80)
    assert daemon.gauge.Alarms == []


@both_chips
def test_a_bus_that_vanishes_is_retried_for_ever_and_logged_once(world, daemon, model):
    chip = world.add(model)
    daemon.start(battery(model))
    world.clear()
    world.i2c.present = False
    daemon.wait_for_status("absent")
    wakeups = world.wakeups
    world.advance("1d")
    assert world.wakeups - wakeups < 1500
    assert daemon.log.count("modprobe i2c-dev") == 1
    with pytest.raises(DBusError, match="NotRunning.*no such bus"):
        daemon.gauge.call("Recalibrate")

    world.i2c.present = True
    daemon.wait_for_status("running", within="61s")
    assert chip.reseeds == 0


@pytest.mark.parametrize("obstacle, remedy", [
    ({"bound": 0x0B}, "a kernel driver is bound"), ({"denied": True}, "permission denied")])
def test_a_bus_that_is_not_ours_is_explained_and_not_touched(world, daemon, obstacle, remedy):
    chip = world.add("lc709204f")
    world.i2c.set(**obstacle)
    daemon.start(battery("lc709204f"), until="fault")
    assert remedy in daemon.gauge.StatusDetail and chip.transfers == 0


def test_two_names_for_one_chip_do_not_both_drive_it(world, daemon):
    world.i2c.name = "gauge bus"
    world.add("lc709204f")
    daemon.start(battery("lc709204f") + battery("lc709204f", "BAT1", bus="gauge bus"), until=None)
    gauges = sorted((daemon.gauge, daemon.gauge_named("BAT1")), key=lambda gauge: gauge.Status)
    assert [gauge.Status for gauge in gauges] == ["fault", "running"]
    assert "holds the chip" in gauges[0].StatusDetail


def test_a_second_daemon_on_the_bus_gives_way(world, daemon):
    chip = world.add("lc709204f")
    daemon.start(battery("lc709204f", poll_interval="1 h"))
    world.clear()
    second = world.run(GAUGERD, "--config", daemon.config_file, "--state-dir", daemon.state_dir)
    assert second.returncode == 1 and "another gaugerd is running" in second.stderr
    assert chip.transfers == 0
