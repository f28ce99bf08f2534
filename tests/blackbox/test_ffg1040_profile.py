"""The FFG1040 with a vendor profile. The simulator's two layouts have no bit in common."""

import re

import pytest
from pytest import approx

from config_check import accepted, check_content, refused
from ffg import (CLEARS, FED_TEMPERATURE, INPUTS, MASKS, MODE, PART_ID, USOC, both_layouts,
                 edited_profile, ffg1040, learned, profile)
from harness import INTERRUPT, SOURCE, State, mains, section
from harness.saved import wipe


def age(world, daemon, chip):
    """Has the gauge learn what a cold start cannot know."""
    world.cell.set(health=85, cycles=210)
    chip.event = "learn"
    world.advance("1min")
    daemon.gauge.call("Save")
    world.wait_for(lambda: learned(daemon) == (85, 210), within="5min")


@both_layouts
def test_a_cold_start(world, daemon, layout):
    world.cell.charge = 57
    chip = world.add("ffg1040", layout=layout)
    daemon.start(section("policy", low=15) + ffg1040(
        layout, termination_current="80 mA", alarm_voltage_low="3.4 V", alarm_charge_high="95 %",
        alarm_temperature_low="5 C", alarm_temperature_high="45 C"))

    assert chip.starts == 1
    assert daemon.battery.Percentage == approx(57, abs=1)
    assert [chip.peek(register) for register in (*range(0x57, 0x5D), 0x73, 0x74)] == \
        [3400, 3500, 95, 450, 50, 15, 2000, 80]
    rows = re.findall(r"^(0x..) = (.*)", profile(layout).read_text(), re.M)
    words = {register: int(word, 0) for first, row in rows
             for register, word in enumerate(row.split(), int(first, 0))}
    assert len(words) >= 124 and {register: chip.peek(register) for register in words} == words


@both_layouts
@pytest.mark.parametrize("habits", [dict(after_reset="ready", wake="any"), dict(start_time="3s")])
def test_whatever_the_datasheet_leaves_open(world, daemon, layout, habits):
    chip = world.add("ffg1040", layout=layout, **habits)
    daemon.start(ffg1040(layout))
    chip.event = "watchdog"
    world.wait_for(lambda: chip.starts == 2 and daemon.gauge.Status == "running", within="5min")
    assert daemon.battery.Percentage == approx(80, abs=1)


def test_another_parts_profile_writes_nothing(world, daemon):
    chip = world.add("ffg1040", layout="little")
    daemon.start(ffg1040("big"), until="fault")
    assert f"SOC_PART_ID reads 0x{chip.peek(PART_ID):04X}" in daemon.gauge.StatusDetail
    assert not chip.writes_of


@both_layouts
def test_a_running_gauge_is_left_alone(world, daemon, layout):
    world.cell.set(load="300mA")
    chip = world.add("ffg1040", layout=layout)
    daemon.start(ffg1040(layout) + mains())
    world.clear()
    for charger in (True, False, True):
        world.cell.charger = charger
        world.advance("5min")
        daemon.restart()
    assert chip.starts == 1
    assert set(chip.writes_of) <= {MODE, MASKS, CLEARS, INPUTS, FED_TEMPERATURE}


@both_layouts
@pytest.mark.parametrize("can_stop", [True, False])
def test_a_changed_threshold_keeps_what_was_learned(world, daemon, tmp_path, layout, can_stop):
    chip = world.add("ffg1040", layout=layout)
    path = profile(layout) if can_stop else edited_profile(tmp_path, layout, "stop")
    keys = dict(vendor_profile=path, removable="yes")
    daemon.start(ffg1040(**keys))
    age(world, daemon, chip)
    chip.charge = 74  # which a cold start would not find
    world.wait_for(lambda: daemon.battery.Percentage == 74, within="5min")

    daemon.reload(section("policy", low=30) + ffg1040(**keys))
    world.wait_for(lambda: chip.peek(0x5C) == 30 and chip.state == "gauging")
    daemon.reload(section("policy", low=30) + ffg1040(alarm_voltage_low="3.3 V", **keys))
    world.wait_for(lambda: chip.peek(0x57) == 3300)

    world.advance("5min")
    assert (chip.starts, chip.restores) == (3, 2)
    assert (daemon.battery.Percentage, learned(daemon)) == (74, (85, 210))
    assert "chip-reset" not in daemon.gauge.Alarms


def test_a_changed_profile_is_taken_on_reload(world, daemon, tmp_path):
    chip = world.add("ffg1040")
    daemon.start(ffg1040(vendor_profile=edited_profile(tmp_path, "big")))
    edited_profile(tmp_path, "big", add="0xF8 = 321\n")
    daemon.reload()
    world.wait_for(lambda: chip.peek(0xF8) == 321)


@both_layouts
@pytest.mark.parametrize("event", ["reset", "limit-check", "watchdog"])
def test_a_stopped_gauge_is_restarted_with_its_words(world, bus, daemon, layout, event):
    chip = world.add("ffg1040", layout=layout)
    daemon.start(ffg1040(layout, interrupt=INTERRUPT))
    age(world, daemon, chip)
    recorder = bus.record()

    if event == "reset":
        chip.reset()
    else:
        chip.event = event
    world.wait_for(lambda: chip.restores == 1, within="3min")
    world.advance("1min")

    assert daemon.gauge.Status == "running"
    assert event.replace("-", " ") in daemon.log
    assert learned(daemon) == (85, 210)
    assert not recorder.values(daemon.battery, "ChargeCycles")
    assert not recorder.values(daemon.battery, "Percentage")


def test_wrong_vendor_words_are_a_fault_and_no_storm(world, daemon, tmp_path):
    chip = world.add("ffg1040")
    path = edited_profile(tmp_path, "big", "0xCE", add="0xCE = 1 2\n")
    daemon.start(ffg1040(vendor_profile=path, interrupt=INTERRUPT), until="fault")
    assert "limit check" in daemon.gauge.StatusDetail and "[words]" in daemon.gauge.StatusDetail

    world.advance("10min")
    assert not daemon.battery.exists
    assert chip.transfers < 20_000
    assert len(daemon.log.splitlines()) < 10


@both_layouts
@pytest.mark.parametrize("captive", [True, False])
def test_a_battery_that_was_charged_meanwhile(world, daemon, tmp_path, layout, captive):
    """It keeps its learned capacity, but not its saved charge, even if the chip would take it."""
    world.cell.charge = 30
    chip = world.add("ffg1040", layout=layout, captive="all")
    path = profile(layout) if captive else edited_profile(tmp_path, layout, "captive_restore")
    daemon.start(ffg1040(vendor_profile=path))
    age(world, daemon, chip)
    daemon.stop()

    world.cell.charge = 90
    chip.reset()
    daemon.start()
    assert daemon.battery.Percentage == approx(90, abs=2)
    assert learned(daemon) == (85, 210)


@both_layouts
def test_a_hibernating_gauge_is_woken(world, daemon, layout):
    chip = world.add("ffg1040", layout=layout)
    daemon.start(ffg1040(layout))
    age(world, daemon, chip)
    daemon.stop()
    wipe(daemon)

    mode = chip.peek(MODE)
    word = (mode & ~3 | 2).to_bytes(2, "big") if layout == "big" else \
        (mode & ~0x7000 | 6 << 12).to_bytes(2, "little")
    world.output("i2ctransfer", "-y", "1", "w3@0x38", "0", *map(str, word))
    world.advance("1s")
    assert chip.state == "hibernate"

    daemon.start()
    assert learned(daemon) == (85, 210)


@both_layouts
def test_recalibrate_and_forget(world, daemon, layout):
    chip = world.add("ffg1040", layout=layout)
    daemon.start(ffg1040(layout))
    age(world, daemon, chip)
    chip.charge = 73
    world.wait_for(lambda: daemon.battery.Percentage == 73, within="5min")

    daemon.gauge.call("Recalibrate")
    world.wait_for(lambda: daemon.battery.Percentage == approx(80, abs=1), within="5s")
    assert learned(daemon) == (85, 210)

    daemon.gauge.call("Forget")
    world.advance("5s")
    assert learned(daemon) == (100, 0)


@both_layouts
@pytest.mark.parametrize("source, degrees", [("chip", 31), ("thermistor", 12), ("file", -7)])
def test_temperature_sources(world, daemon, tmp_path, layout, source, degrees):
    world.cell.set(ambient=31, temperature=12)
    (tmp_path / "sensor").write_text("-7000")
    chip = world.add("ffg1040", layout=layout)
    daemon.start(ffg1040(layout, temperature=tmp_path / "sensor" if source == "file" else source))

    assert daemon.battery.Temperature == approx(degrees, abs=0.3)
    assert chip.peek(0x62) == approx(degrees * 10 & 0xFFFF, abs=3)
    assert daemon.gauge.Alarms in ([], ["chip-reset"])


@both_layouts
@pytest.mark.parametrize("line", [True, False])
def test_inputs_and_status_bits(world, daemon, layout, line):
    world.cell.set(charge=50, load="200mA")
    world.add("ffg1040", layout=layout, usoc_rises="input")
    daemon.start(ffg1040(layout) + (mains() if line else ""))

    def status():
        details = daemon.gauge.Details
        return [details[name] for name in ("BatteryPresent", "ChargerPresent", "Discharging")]

    world.wait_for(lambda: status() == [True, False, True], within="3min")
    assert daemon.gauge.Details["GaugeState"] == "active"

    world.cell.charger = True
    world.wait_for(lambda: daemon.battery.Percentage > 52, within="15min")
    assert status() == [True, True, False]
    assert daemon.battery.State == State.CHARGING


@pytest.mark.parametrize("layout", [None, "big"])
def test_a_charge_that_the_gauge_was_not_told_of_counts(world, logind, daemon, layout):
    """Its USOC stays where it was, and would power the host off at every boot."""
    world.cell.set(charge=2, load="200mA")
    chip = world.add("ffg1040", firmware=True, usoc_rises="input")
    daemon.start(ffg1040(layout, cutoff_voltage="3 V"))
    daemon.stop()
    world.cell.charger = True
    world.advance("30min")
    world.cell.set(charger=False, load="1A")

    daemon.start()
    assert chip.peek(USOC) <= 2
    while world.cell.charge > 4:
        assert daemon.battery.Percentage == approx(world.cell.charge, abs=2)
        assert logind.actions == []
        world.advance("1min")
    world.wait_for(lambda: logind.actions, within="5min")
    assert world.cell.charge > 0.5


@both_layouts
def test_a_low_battery_interrupts(world, daemon, layout):
    world.cell.set(charge=22, load="1A")
    chip = world.add("ffg1040", layout=layout)
    daemon.start(ffg1040(layout, interrupt=INTERRUPT, poll_interval="1 h"))
    world.wait_for(lambda: "charge-low" in daemon.gauge.Alarms, within="4min")
    assert daemon.battery.Percentage == chip.peek(USOC) == 20
    assert daemon.gauge.Details["LowCharge"] is True


@both_layouts
def test_the_timer_is_turned_off_so_that_the_host_may_sleep(world, daemon, logind, layout):
    chip = world.add("ffg1040", layout=layout, firmware=True, inactivity="60s")
    daemon.start(ffg1040(layout))
    starts = chip.starts
    logind.sleep("8h")
    world.advance("1min")
    assert (chip.resets, chip.starts, daemon.gauge.Status) == (0, starts, "running")


@both_layouts
def test_an_ordinary_poll_is_cheap(world, daemon, layout):
    chip = world.add("ffg1040", layout=layout)
    world.add("ffg3105", behind=chip, id0=1)
    daemon.start(ffg1040(layout, pack_monitor="relay", interrupt=INTERRUPT) + mains())
    world.advance("30min")
    world.clear()
    wakeups = world.wakeups
    world.advance("1h")

    assert world.wakeups - wakeups <= 40
    times = [round(transfer.time) for transfer in chip.log]
    sizes = sorted(times.count(time) for time in set(times))
    assert sizes[len(sizes) // 2] <= 8


@pytest.mark.parametrize("keys, without, message", [
    (dict(pack_monitor="relay"), ("[relay]", "[autonomous]"), "vendor_profile with [relay]"),
    (dict(pack_monitor="autonomous"), ("[autonomous]",), "[autonomous]"),
    (dict(temperature="thermistor"), ("0x46",), "add 0x46 and 0x47"),
    (dict(temperature="thermistor"), ("temperature_thermistor",), "add temperature_thermistor"),
    (dict(temperature="/sensor"), ("temperature_host",), "add temperature_host"),
])
def test_a_feature_names_the_fields_that_it_lacks(tmp_path, keys, without, message):
    path = edited_profile(tmp_path, "big", *without)
    accepted(tmp_path, ffg1040(vendor_profile=path))
    [error] = refused(tmp_path, ffg1040(vendor_profile=path, **keys))
    assert error.startswith("6: ") and message in error


def test_an_error_in_the_profile_has_the_profiles_line(tmp_path):
    path = edited_profile(tmp_path, "little", "running")
    result = check_content(tmp_path, ffg1040(vendor_profile=path))
    line = path.read_text().splitlines().index("[start]") + 1
    assert (result.returncode, result.stderr) == \
        (78, f"{path}:{line}: [start] lacks running; add it, or leave the section out\n")


@both_layouts
def test_the_least_profile_starts_a_gauge(world, daemon, tmp_path, layout):
    path = edited_profile(tmp_path, layout, "[power]", "[config]", "[inputs]", "[status]",
                          "[relay]", "[autonomous]", "stop")
    world.add("ffg1040", layout=layout)
    daemon.start(ffg1040(vendor_profile=path))
    assert daemon.battery.Percentage == approx(80, abs=1)


def test_the_template_is_empty_and_as_complete_as_the_manual(tmp_path):
    def printed(path):
        output = accepted(tmp_path, ffg1040(vendor_profile=path))
        return re.findall(r"^# \[(\w+)\] (\w+)", output, re.M)

    template = SOURCE / "conf/ffg1040.profile"
    assert printed(template) == [("words", "0")]

    offered = [(name, key) for name, body in
               re.findall(r"^#\[(\w+)\]\n(.*?)\n\n", template.read_text(), re.M | re.S)
               for key in re.findall(r"^#(\w+) =", body, re.M)]
    assert offered == printed(profile("big"))[:-1]

    manual = dict(re.findall(r"^\.SS \[(\w+)\]\n(.*?)(?=^\.S[SH])",
                             (SOURCE / "man/gaugerd-profile.5").read_text(), re.M | re.S))
    for name, key in offered:
        assert re.search(rf"^\.TP\n\.BR.* {key} ", manual[name], re.M), key
