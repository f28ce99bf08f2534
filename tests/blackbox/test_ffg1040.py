"""The FFG1040 with no vendor profile: a gauge that firmware has started."""

import pytest
from pytest import approx

from ffg import (CLEARS, FED_TEMPERATURE, INPUTS, INTERRUPTS, MASKS, SAVED, USOC, VOLTAGE,
                 both_layouts, ffg1040, learned)
from harness import INTERRUPT, DBusError, State

HEARTBEAT, LIMIT_CHECK, ACTIVE, READY, WATCHDOG, RELAY_DONE = 5, 6, 10, 11, 12, 13


@pytest.fixture
def started(world):
    return lambda layout="big", **keys: world.add("ffg1040", layout=layout, firmware=True, **keys)


@both_layouts
def test_attaches_in_either_byte_order(world, daemon, started, layout):
    world.cell.set(charge=64, load="400mA", health=90, cycles=123, ambient=31)
    chip = started(layout)
    world.advance("2min")
    daemon.start(ffg1040())

    assert daemon.gauge.Address == 0x38
    assert daemon.battery.Percentage == chip.peek(USOC) == approx(63, abs=2)
    assert daemon.battery.State == State.DISCHARGING
    assert daemon.battery.Voltage == approx(world.cell.voltage, abs=0.01)
    assert daemon.battery.Temperature == approx(31, abs=0.2)
    assert daemon.battery.EnergyFull == approx(daemon.battery.EnergyFullDesign * 0.9, rel=0.03)
    assert daemon.gauge.Current == approx(-0.4, abs=0.005)
    assert learned(daemon) == (90, 123)

    details = daemon.gauge.Details
    assert details["ByteOrder"] == layout
    assert details["AverageCurrent"] == approx(-0.4, abs=0.02)
    assert details["AverageVoltage"] == approx(world.cell.voltage, abs=0.02)
    for name, register in dict(Rsoc=0x67, Resistance=0x6C, DieTemperature=0xDB,
                               FirmwareRevision=0x64, ErrorCode=0xF1).items():
        assert details[name] == chip.peek(register), name

    assert set(chip.writes_of) <= {MASKS, CLEARS}
    assert chip.reseeds == 0


def test_a_configured_byte_order_is_checked(daemon, started):
    chip = started("little")
    daemon.start(ffg1040(byte_order="big"), until="fault")
    assert "byte_order = little" in daemon.gauge.StatusDetail
    assert not chip.writes_of

    daemon.restart(ffg1040(byte_order="little"))
    assert daemon.battery.Percentage == 80


def test_a_voltage_that_fits_both_orders_does_not_decide(daemon, started):
    chip = started("little")
    for register in (VOLTAGE, 0x66):
        chip.pin(register, 0x0E0F)
    daemon.start(ffg1040())
    assert daemon.battery.Voltage == approx(3.599)


@both_layouts
def test_a_cold_gauge_is_woken_and_needs_a_profile(world, daemon, layout):
    chip = world.add("ffg1040", layout=layout)
    daemon.start(ffg1040(), until="needs-profile")

    assert any(t.written is None and t.result != "ok" for t in chip.log)
    assert chip.peek(INTERRUPTS) == 1 << READY
    for field in ("part_id", "start", "running", "0x42", "124"):
        assert field in daemon.gauge.StatusDetail
    world.advance("10min")
    assert not daemon.battery.exists
    assert not chip.writes_of


@pytest.mark.parametrize("fill", [0x00, 0x0E, 0xFF])
@pytest.mark.parametrize("layout", [None, "big"])
def test_a_foreign_device_is_not_written_to(world, daemon, layout, fill):
    device = world.add("registers")
    for register in range(0x70):
        device.poke(register, fill)
    daemon.start(ffg1040(layout, pack_monitor=layout and "relay"), until="fault")
    assert "not an FFG1040" in daemon.gauge.StatusDetail
    assert device.writes == 0


def test_each_interrupt_is_decoded_and_releases_the_line(world, bus, daemon, started):
    events = {0: ("over-temperature", "temperature-high"), 1: ("pack-error", "pack-monitor"),
              2: ("under-voltage", "voltage-low"), 3: ("high-soc", "charge-high"),
              4: ("under-temperature", "temperature-low"), 7: ("zero-soc", "charge-low"),
              9: ("low-soc-over", None), 8: ("low-soc", "charge-low"), ACTIVE: ("active", None),
              14: ("almost-full", None), 15: ("pack-voltage", "pack-voltage-high")}
    chip = started()
    daemon.start(ffg1040(interrupt=INTERRUPT, poll_interval="2 min"))
    recorder = bus.record()

    for bit, (name, alarm) in events.items():
        recorder.clear()
        chip.set(raise_=1 << bit | 1 << HEARTBEAT | 1 << RELAY_DONE)
        world.advance("1s")
        assert world[INTERRUPT].level == "high", name
        assert chip.peek(INTERRUPTS) == 0
        assert daemon.gauge.Details["LastInterrupt"] == name
        raised = [signal.body[0] for signal in recorder.signals("Alarm") if signal.body[1]]
        assert raised == ([alarm] if alarm else [])
        world.advance("5min")


@pytest.mark.parametrize("event, words", [("limit-check", "limit check"), ("watchdog", "watchdog")])
def test_a_stopped_gauge_is_stale_even_for_the_next_daemon(world, daemon, started, event, words):
    chip = started()
    daemon.start(ffg1040(interrupt=INTERRUPT))
    chip.event = event
    daemon.wait_for_status("fault", within="5s")

    assert words in daemon.gauge.StatusDetail and "stale" in daemon.gauge.StatusDetail
    assert daemon.gauge.Details["ErrorCode"] == chip.peek(0xF1)
    assert world[INTERRUPT].level == "high"
    world.wait_for(lambda: daemon.battery.State == State.UNKNOWN, within="5min")

    daemon.restart(until="fault")
    world.holds(lambda: not daemon.battery.exists, during="10min", step="1min")


@pytest.mark.parametrize("bit", [LIMIT_CHECK, READY, WATCHDOG])
def test_a_gauge_that_goes_on_after_a_stale_bit_is_taken_back(world, daemon, started, bit):
    world.cell.load = "1A"
    chip = started()
    daemon.start(ffg1040(interrupt=INTERRUPT))
    chip.set(raise_=1 << bit)
    world.wait_for(lambda: "stale" in daemon.log, within="10s")
    daemon.wait_for_status("running")
    assert not (chip.peek(INTERRUPTS) | chip.peek(MASKS)) & 1 << bit


def test_a_reset_gauge_is_never_read_as_empty(world, bus, daemon, started):
    chip = started()
    daemon.start(ffg1040())
    recorder = bus.record()
    chip.reset()
    daemon.wait_for_status("needs-profile")
    assert recorder.values(daemon.battery, "Percentage") == []


def test_a_short_charge_that_usoc_ignores_ends_the_danger(world, logind, daemon, started):
    world.cell.set(charge=2, load="100mA", charger=True)
    chip = started(usoc_rises="input")
    daemon.start(ffg1040())
    world.advance("6min")
    world.cell.charger = False
    world.advance("3min")
    assert chip.peek(USOC) == 2 and logind.actions == []
    assert daemon.battery.Percentage == approx(world.cell.charge, abs=1)


def test_a_charge_over_100_is_a_fault(world, daemon, started):
    chip = started()
    daemon.start(ffg1040())
    chip.pin(USOC, 0x5000)
    daemon.wait_for_status("fault", within="15min")
    assert "USOC 20480 %" in daemon.gauge.StatusDetail
    assert daemon.battery.Percentage == 80


def test_the_words_are_saved_at_each_percent(world, daemon, started):
    world.cell.load = "500mA"
    chip = started()
    daemon.start(ffg1040(poll_interval="10 s"))

    for _ in range(3):
        before, saves = daemon.battery.Percentage, daemon.gauge.Counters["saves"]
        world.clear()
        world.wait_for(lambda: daemon.battery.Percentage < before, within="5min", step="10s")
        assert set(SAVED) <= set(chip.reads_of)
        assert daemon.gauge.Counters["saves"] > saves


@pytest.mark.parametrize("interval", ["auto", "1 h"])
def test_the_inactivity_timer_never_expires(world, daemon, started, interval):
    chip = started(inactivity="60s")
    inputs = chip.peek(INPUTS)
    daemon.start(ffg1040(poll_interval=interval))
    world.advance("1h")

    # Exit leaves it a whole period.
    daemon.stop()
    world.advance("58s")
    daemon.start()
    assert (chip.resets, chip.starts, chip.peek(INPUTS)) == (0, 0, inputs)

    daemon.stop()
    world.advance("62s")
    daemon.start(until="needs-profile")


def test_a_temperature_file_is_fed_to_the_gauge(world, daemon, started, tmp_path):
    chip = started(source="host")
    sensor = tmp_path / "sensor"
    sensor.write_text("-5300\n")
    daemon.start(ffg1040(temperature=sensor))
    assert chip.peek(FED_TEMPERATURE) == -53 & 0xFFFF
    assert daemon.battery.Temperature == approx(-5.3)

    sensor.write_text("12000\n")
    world.wait_for(lambda: chip.peek(0x62) == 120, within="5min")


@pytest.mark.parametrize("method, words", [("Recalibrate", "recalibrating"), ("Forget", "gone")])
def test_what_needs_a_restart_asks_for_the_profile(daemon, started, method, words):
    started()
    daemon.start(ffg1040())
    with pytest.raises(DBusError, match=f"{words}.*vendor_profile"):
        daemon.gauge.call(method)
    assert daemon.gauge.Status == "running"
