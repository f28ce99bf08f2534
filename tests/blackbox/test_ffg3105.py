"""The FFG3105 pack monitor: on a host bus, through the FFG1040's relay, and polled by it.

The simulator forbids the fuse, lock, unlock and test commands, and any relay access during
autonomous polling, so every test here also shows that none is sent.
"""

import re

import pytest
from pytest import approx

from ffg import (CONTROL, CYCLES, FED_TEMPERATURE, ID_A, LOT, SAVED, SPARE, USER, Board,
                 both_layouts, copy_is_valid, edited_profile, learned, profile, user_words)
from harness import battery
from harness.saved import contents, wipe

every_link = pytest.mark.parametrize("layout, link", [
    ("big", "direct"), ("big", "relay"), ("little", "autonomous")])


@pytest.fixture
def board(world, daemon):
    return lambda *arguments, **keys: Board(world, daemon, *arguments, **keys)


def has_alarm(daemon, name):
    return name in daemon.gauge.Alarms


@pytest.mark.parametrize("chip, fed", [("lc709203f", 0x08), ("lc709204f", 0x08), ("gg25l", None),
                                       ("ffg1040", FED_TEMPERATURE)])
def test_beside_any_gauge(world, daemon, chip, fed):
    world.cell.temperature = 14
    gauge = world.add(chip, **(dict(firmware=True, source="host") if chip == "ffg1040" else {}))
    world.add("bus", "i2c-2")
    monitor = world.add("ffg3105", bus="i2c-2", id0=ID_A, id1=LOT)
    daemon.start(battery(chip, pack_monitor="direct", pack_bus=2, temperature="pack"))

    assert daemon.battery.Serial == "1122334455667788"
    assert daemon.battery.Temperature == approx(14, abs=0.2)
    assert daemon.gauge.Details["CellVoltage"] == approx(world.cell.voltage, abs=0.002)
    assert daemon.gauge.Details["PackId1"] == "0A0B0C0D0E0F1011"
    if fed:
        assert gauge.peek(fed) == approx(140 + (2732 if fed == 0x08 else 0), abs=2)

    assert monitor.log[0].written == b"\x00"
    commands = {t.written[1:] for t in monitor.log if t.written[0] == CONTROL}
    assert commands == {b"\x03\x04"}
    assert any(user_words(monitor)) == (chip == "ffg1040")


def test_a_gauge_that_runs_on_takes_no_cycles_to_another_pack(world, daemon):
    gauge = world.add("lc709204f")
    monitor = world.add("ffg3105", id0=ID_A)
    daemon.start(battery("lc709204f", pack_monitor="direct"))
    gauge.pin(0x17, 30)
    world.wait_for(lambda: daemon.battery.ChargeCycles == 30, within="11min")

    for pack_id, cycles in ((LOT, 0), (ID_A, 30)):
        reseeds = gauge.reseeds
        monitor.id0 = pack_id
        world.wait_for(lambda: daemon.battery.Serial == f"{pack_id:016X}", within="11min")
        assert (learned(daemon)[1], gauge.reseeds) == (cycles, reseeds + 1)


@both_layouts
@pytest.mark.parametrize("link", ["relay", "autonomous"])
def test_the_packs_temperature_is_the_batterys(world, daemon, board, layout, link):
    packs = board(layout, link)
    packs.start(temperature="pack", pack_temperature_offset="-2 C")
    assert daemon.battery.Temperature == approx(23, abs=0.2)

    world.cell.temperature = -8
    world.wait_for(lambda: daemon.battery.Temperature == approx(-10, abs=0.2), within="11min")
    assert packs.gauge.peek(FED_TEMPERATURE) == approx(-100 & 0xFFFF, abs=2)
    assert daemon.gauge.Details["CellVoltage"] == approx(world.cell.voltage, abs=0.002)
    assert not has_alarm(daemon, "pack-monitor")


@pytest.mark.parametrize("layout, link, supply", [
    ("big", "relay", "battery"), ("little", "relay", "system"), ("little", "direct", "battery"),
    ("big", "direct", "system"), ("little", "autonomous", "battery"),
    ("big", "autonomous", "system")])
def test_each_pack_has_its_own_age_at_once(world, bus, daemon, board, layout, link, supply):
    packs = board(layout, link, supply=supply).start()
    packs.teach_both()
    recorder = bus.record()

    packs.swap("cell0-pack")
    assert learned(daemon) == (80, 400)
    assert daemon.battery.Percentage == approx(70, abs=2)
    assert recorder.values(daemon.battery, "ChargeCycles") == [400]
    assert has_alarm(daemon, "battery-swapped")

    daemon.stop()
    wipe(daemon)
    world.cell.pack = "young"
    daemon.start()
    assert learned(daemon) == (96, 25)
    assert daemon.battery.Percentage == approx(45, abs=2)
    assert copy_is_valid(packs.old) and copy_is_valid(packs.young)


def test_a_pack_that_was_charged_elsewhere_keeps_its_age(world, daemon, board):
    packs = board().start()
    packs.teach_both()
    world["cell0-pack"].charge = 98
    packs.swap("cell0-pack")
    assert learned(daemon) == (80, 400)
    assert daemon.battery.Percentage == approx(98, abs=2)


@every_link
def test_the_copy_follows_the_charge(world, daemon, board, layout, link):
    packs = board(layout, link).start()
    world.cell.load = "1A"
    world.wait_for(lambda: daemon.battery.Percentage <= 66, within="10min")
    assert user_words(packs.old)[3] == daemon.battery.Percentage
    assert copy_is_valid(packs.old)

    daemon.stop()
    assert user_words(packs.old)[2:] == [packs.gauge.peek(register) for register in SAVED[2:12]]


@pytest.mark.parametrize("harm", ["blank", "damaged"])
def test_a_bad_copy_falls_back_to_the_disk(world, daemon, board, harm):
    packs = board().start()
    packs.teach_both()
    if harm == "blank":
        for register in (*USER, SPARE):
            packs.old.poke(register, 0)
    else:
        packs.old.poke(USER[CYCLES - SAVED[0]], 7)

    packs.swap("cell0-pack")
    assert learned(daemon) == (80, 400)
    assert copy_is_valid(packs.old)


def test_a_copy_from_another_host_beats_the_disk(world, daemon, board, tmp_path):
    packs = board().start()
    packs.learn()
    daemon.stop()
    ours, daemon.state_dir = daemon.state_dir, tmp_path / "other host"
    daemon.state_dir.mkdir()
    daemon.start()
    world.cell.set(health=77, cycles=460)
    packs.learn()
    daemon.stop()

    daemon.state_dir = ours
    packs.gauge.reset()
    daemon.start()
    assert learned(daemon) == (77, 460)


def test_forget_reaches_the_copy(world, daemon, board):
    packs = board("little", "autonomous").start()
    packs.learn()
    daemon.gauge.call("Forget")
    packs.gauge.reset()
    world.wait_for(lambda: packs.gauge.restores, within="5min")
    world.advance("1min")
    assert learned(daemon) == (100, 0)


def test_history_belongs_to_the_pack(world, daemon, board):
    def charges():
        return {round(value) for _, value, _ in daemon.history(resolution=100)}

    packs = board().start()
    packs.swap("young")
    assert all(value == approx(45, abs=2) for value in charges()) and charges()
    packs.swap("cell0-pack")
    assert all(value == approx(70, abs=2) for value in charges()) and charges()


@both_layouts
def test_a_dump_has_both_chips(daemon, board, layout):
    packs = board(layout).start()
    registers = {(chip, address): value for chip, address, value, _, _ in
                 daemon.gauge.call("ReadRegisters")}
    assert registers["ffg1040", 0x68] == 70
    assert registers["ffg3105", 0x20] == packs.old.peek(0x20) == ID_A & 0xFFFF


def test_the_allow_list(daemon, board):
    packs = board().start(pack_ids=f"{ID_A:x}")
    assert not has_alarm(daemon, "pack-not-listed")
    packs.swap("young")
    assert has_alarm(daemon, "pack-not-listed")

    daemon.stop()
    packs.start(pack_ids=f"5, {LOT:x}")
    assert not has_alarm(daemon, "pack-not-listed")


@pytest.mark.parametrize("keys, serial, alarms", [
    (dict(id0_check=False), f"{LOT:016X}", {"pack-not-listed"}),
    (dict(id0_check=False, id1_check=False), "own", {"pack-not-listed", "pack-monitor"}),
    (dict(id0=0, id1=0, blank_passes=True), "own", {"pack-not-listed"}),
])
def test_an_id_counts_only_if_it_is_sound(daemon, board, keys, serial, alarms):
    packs = board()
    packs.old.set(**keys)
    packs.start(serial="own", pack_ids=f"{ID_A:x}, 0")
    assert daemon.battery.Serial == serial
    assert set(daemon.gauge.Alarms) - {"chip-reset"} == alarms


@every_link
def test_a_missing_monitor_costs_an_alarm_and_no_state(world, daemon, board, layout, link):
    packs = board(layout, link).start(removable="no")
    packs.teach_both()
    daemon.stop()
    saved = contents(daemon)

    world.cell.pack = "cell0-pack"
    packs.old.present = False
    daemon.start()
    world.advance("30min")
    assert daemon.battery.Percentage == approx(70, abs=2)
    assert has_alarm(daemon, "pack-monitor")
    assert (daemon.battery.Serial, learned(daemon)) == ("", (0, 0))
    assert daemon.log.count("pack monitor:") == 1
    assert contents(daemon).items() >= saved.items()
    assert set(daemon.state_dir.glob("*.state")) <= set(saved)

    packs.old.present = True
    world.wait_for(lambda: learned(daemon) == (80, 400), within="11min")
    assert not has_alarm(daemon, "pack-monitor")


@pytest.mark.parametrize("link", ["direct", "relay", "autonomous"])
def test_a_measurement_that_is_never_valid_is_no_temperature(world, daemon, board, link):
    packs = board("big", link)
    packs.old.measure_time = "1h"
    packs.start(temperature="pack")
    world.advance("15min")
    assert (daemon.battery.Temperature, daemon.battery.Serial) == (0, f"{ID_A:016X}")
    assert has_alarm(daemon, "pack-monitor") and "no valid measurement" in daemon.log
    assert "CellVoltage" not in daemon.gauge.Details


def test_an_impossible_temperature_does_not_stop_the_gauge(world, daemon, board):
    """The sensor's zero point is not published."""
    packs = board()
    packs.start(temperature="pack", pack_temperature_offset="90 C")
    world.advance("15min")
    assert (daemon.gauge.Status, packs.gauge.starts) == ("running", 1)
    assert daemon.battery.Temperature == 0
    assert daemon.gauge.Details["PackTemperature"] == approx(115, abs=0.2)
    assert has_alarm(daemon, "pack-monitor") and "pack_temperature_offset" in daemon.log


def test_a_foreign_device_is_not_written_to(world, daemon):
    world.add("lc709204f")
    device = world.add("registers", address=0x37)
    daemon.start(battery("lc709204f", pack_monitor="direct"))
    world.advance("15min")
    assert has_alarm(daemon, "pack-monitor") and "not an FFG3105" in daemon.log
    assert device.writes == 0


def test_a_profile_with_the_bytes_swapped_sends_no_command(world, daemon, board, tmp_path):
    packs = board()
    swapped = tmp_path / "swapped.profile"
    swapped.write_text(profile("big").read_text().replace("_first", "_other")
                       .replace("_second", "_first").replace("_other", "_second"))
    packs.start(vendor_profile=swapped)
    world.advance("15min")
    assert "swap first and second" in daemon.log
    assert packs.old.writes == 0


def test_a_profile_that_is_wrong_only_for_writes_sends_no_command(world, daemon, board, tmp_path):
    """The relay would send the bytes that it last read, whatever command they spell."""
    packs = board()
    wrong = tmp_path / "wrong.profile"
    wrong.write_text(re.sub(r"(write_\w+ = 0x..)\[7:0]", r"\1[15:8]", profile("big").read_text()))
    packs.start(vendor_profile=wrong)
    world.advance("15min")
    assert packs.old.writes_of[CONTROL] == 0
    assert "check write_first and write_second" in daemon.log


def test_the_simulator_would_catch_a_swapped_measure_command(world):
    world.add("ffg3105")
    world.run("i2cset", "-y", "1", "0x37", "1", "0x0304", "w")
    assert world.take_forbidden()


@both_layouts
def test_the_relay_needs_no_other_section(world, daemon, board, tmp_path, layout):
    path = edited_profile(tmp_path, layout, "[start]", "[power]", "[config]", "[inputs]",
                          "[status]", "[autonomous]", "[words]")
    packs = board(layout, firmware=True).start(vendor_profile=path)
    assert daemon.battery.Serial == f"{ID_A:016X}"
    assert copy_is_valid(packs.old)


def test_a_gauge_that_cannot_be_restarted_gives_no_pack_anothers_age(world, daemon, board):
    packs = board(link="direct", firmware=True, supply="system").start(vendor_profile=None)
    assert daemon.battery.ChargeCycles == 400
    packs.swap("young")
    world.advance("30min")
    assert daemon.battery.ChargeCycles != 400
    assert not any(user_words(packs.young))


@pytest.mark.parametrize("layout, slow, fast", [("big", 10, 2), ("little", 15, 3)])
def test_autonomous_polling_has_both_rates(world, daemon, board, layout, slow, fast):
    packs = board(layout, "autonomous").start()
    for charge, interval in ((40, slow), (98, fast)):
        world.cell.charge = charge
        world.advance("4min")
        before = packs.old.measurements
        world.advance("1min")
        assert packs.old.measurements - before == approx(60 / interval, abs=1.1)
    assert daemon.gauge.Details["PackPolling"] is True

    daemon.restart()
    assert packs.gauge.polling and packs.gauge.starts == 1


@both_layouts
@pytest.mark.parametrize("cause, alarm", [
    ("heat", "temperature-high"), ("voltage", "pack-voltage-high"), ("bus", "pack-monitor"),
    ("silence", "pack-monitor")])
def test_each_way_that_polling_stops(world, daemon, board, tmp_path, layout, cause, alarm):
    packs = board(layout, "autonomous")
    packs.start(vendor_profile=edited_profile(tmp_path, layout, "0x4C", add="0x4C = 4100 4000\n"))
    thing, key, bad, good = {
        "heat": (world.cell, "temperature", 65, 25), "voltage": (world.cell, "charge", 100, 70),
        "bus": (packs.old, "present", False, True),
        "silence": (packs.old, "measure_time", "200ms", "27ms")}[cause]

    thing.set(**{key: bad})
    world.wait_for(lambda: has_alarm(daemon, alarm), within="20s")
    assert not packs.gauge.polling
    wakeups = world.wakeups
    world.holds(lambda: set(daemon.gauge.Alarms) - {"chip-reset"} == {alarm}, during="30min",
                step="2min")
    assert world.wakeups - wakeups < 200

    thing.set(**{key: good})
    world.wait_for(lambda: packs.gauge.polling and not has_alarm(daemon, alarm), within="25min")


def test_polling_that_another_stopped_is_started_again(world, daemon, board):
    packs = board("big", "autonomous").start()
    world.output("i2ctransfer", "-y", "1", "w3@0x38", "0xF9", "0x02", "0x00")
    world.wait_for(lambda: not packs.gauge.polling, within="1s")
    world.wait_for(lambda: packs.gauge.polling, within="11min")
    assert not has_alarm(daemon, "pack-monitor")
