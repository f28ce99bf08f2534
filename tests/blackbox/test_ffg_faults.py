"""The FFG1040 and the FFG3105 have no CRC, and must be right under faults all the same."""

import pytest
from pytest import approx

from ffg import (CAPACITY, CLEARS, INPUTS, MODE, MONITOR_STATUS, SPARE, Board, both_layouts,
                 ffg1040, learned)
from harness import State


@both_layouts
@pytest.mark.parametrize("byte", [0x00, 0x0F, 0xFF])
def test_a_stuck_bus_publishes_nothing(world, bus, daemon, layout, byte):
    world.cell.set(load="100mA", health=90, cycles=50)
    chip = world.add("ffg1040", layout=layout, firmware=True)
    daemon.start(ffg1040(layout))
    recorder = bus.record()

    chip.fault("constant", byte=byte)
    world.wait_for(lambda: daemon.battery.State == State.UNKNOWN, within="5min")
    world.advance("5min")
    assert not any({"Percentage", "Voltage", "Temperature", "Capacity"} & set(change)
                   for change in recorder.changes(daemon.battery))

    starts = chip.starts
    chip.heal()
    daemon.wait_for_status("running")
    assert (learned(daemon), chip.starts) == ((90, 50), starts)


def test_flipped_bits_are_outvoted(world, bus, daemon):
    """Two equal flips in a row would pass, and one within a value's noise does."""
    chip = world.add("ffg1040", firmware=True)
    daemon.start(ffg1040())
    recorder = bus.record()

    chip.fault("flip", one_in=5, only="reads")
    world.holds(lambda: daemon.gauge.Status == "running", during="30min", step="1min")
    assert chip.faults > 50
    assert not recorder.values(daemon.battery, "Percentage") and not recorder.signals("Alarm")
    assert all(volts == approx(world.cell.voltage, abs=0.064)
               for volts in recorder.values(daemon.battery, "Voltage"))

    chip.fault("flip", only="reads")
    daemon.wait_for_status("silent", within="30min")
    assert "bus speed" in daemon.gauge.StatusDetail


def test_a_chip_that_loses_a_write_names_the_register(world, daemon):
    chip = world.add("ffg1040")
    chip.fault("drop", register=0x73, only="writes")
    daemon.start(ffg1040("big"), until="fault")
    assert "0x73 (FG_QCAPACITY_DESIGN)" in daemon.gauge.StatusDetail
    assert chip.starts == 0


def test_a_lost_clearing_of_ready_is_found_before_the_start(world, daemon):
    """Found after it, the settings would be written again to a chip that is starting."""
    chip = world.add("ffg1040")
    chip.fault("drop", register=CLEARS, count=1)
    daemon.start(ffg1040("big"))
    assert (chip.faults, chip.starts) == (1, 1)
    assert world.take_forbidden() == []


@both_layouts
def test_a_cold_start_writes_the_mode_only_to_start(world, daemon, layout):
    chip = world.add("ffg1040", layout=layout)
    daemon.start(ffg1040(layout))
    assert (chip.writes_of[MODE], chip.starts) == (1, 1)


def test_a_stop_of_polling_that_arrives_as_a_start_is_noticed(world, daemon):
    """In this layout the two differ by one bit of the inputs' second byte."""
    packs = Board(world, daemon, "little", "autonomous").start()
    packs.gauge.fault("bad-crc", register=INPUTS, only="writes", nth=2)
    daemon.gauge.call("Save")
    assert packs.gauge.faults == 1 and world.take_forbidden() == []
    world.wait_for(lambda: daemon.gauge.Details["PackPolling"])


@both_layouts
def test_damage_to_a_polled_result_is_measured_away(world, bus, daemon, layout):
    """The gauge reads the monitor in one burst, from its status on."""
    packs = Board(world, daemon, layout, "autonomous")
    packs.start(temperature="pack", poll_interval="2 s")
    signals = bus.record()
    for seed in range(1, 61):
        packs.old.fault("flip", register=MONITOR_STATUS, count=1, seed=seed)
        world.advance("80s")

    assert packs.old.faults == 60 and packs.gauge.polling
    assert all(abs(shown - 25) < 3 for shown in signals.values(daemon.battery, "Temperature"))
    assert not [signal for signal in signals.signals("Alarm") if signal.body[1]]


def test_a_pack_that_heats_on_after_polling_stopped_is_not_doubted(world, daemon):
    packs = Board(world, daemon, "big", "autonomous").start(interrupt=None, poll_interval="1 h")
    world.cell.temperature = 62
    world.wait_for(lambda: not packs.gauge.polling)
    world.cell.temperature = 70
    world.advance("2s")
    daemon.battery.call("Refresh")
    world.wait_for(lambda: "temperature-high" in daemon.gauge.Alarms, within="5s")


def test_polling_that_errors_have_stopped_is_soon_tried_again(world, daemon):
    packs = Board(world, daemon, "big", "autonomous").start()
    packs.old.measure_time = "110ms"
    world.wait_for(lambda: "pack-monitor" in daemon.gauge.Alarms, step="1s")
    packs.old.measure_time = "27ms"
    world.wait_for(lambda: packs.gauge.polling and "pack-monitor" not in daemon.gauge.Alarms,
                   within="3min")


def test_a_store_that_failed_is_tried_again_though_nothing_is_new(world, daemon):
    packs = Board(world, daemon).start()
    packs.learn()
    packs.old.fault("refuse", register=SPARE)
    daemon.gauge.call("Save")
    assert "pack-monitor" in daemon.gauge.Alarms

    packs.old.heal()
    world.wait_for(lambda: "pack-monitor" not in daemon.gauge.Alarms, within="3min")


def test_a_pack_that_cannot_be_told_is_not_shown_as_new(world, daemon):
    packs = Board(world, daemon).start()
    packs.teach_both()
    packs.old.fault("refuse")
    world.cell.pack = "cell0-pack"
    world.wait_for(lambda: daemon.battery.Percentage > 60, within="5min")
    assert learned(daemon) == (0, 0)

    packs.old.heal()
    world.wait_for(lambda: learned(daemon) == (80, 400), within="5min")


def test_one_absurd_capacity_does_not_latch(world, daemon):
    chip = world.add("ffg1040")
    daemon.start(ffg1040("big"))
    for register in (0x63, CAPACITY):
        chip.pin(register, 16000)
    daemon.gauge.call("Save")
    assert learned(daemon) == (100, 0) and daemon.battery.EnergyFull < 8

    chip.unpin()
    chip.reset()
    world.advance("5min")
    assert daemon.gauge.Status == "running"
    assert chip.peek(CAPACITY) == 2000


def test_a_battery_that_is_taken_out_holds_the_bus(world, daemon):
    packs = Board(world, daemon).start()
    packs.learn()
    world.cell.pack = None
    daemon.wait_for_status("silent", within="10min")
    assert daemon.battery.State == State.UNKNOWN

    world.cell.pack = "cell0-pack"
    daemon.wait_for_status("running")
    assert learned(daemon) == (80, 400)


@both_layouts
def test_an_adapter_that_moves_only_words(world, daemon, layout):
    """SMBus sends a word low byte first, which would make a measurement a burn."""
    world.i2c.set(kind="smbus", i2c_block=False)
    Board(world, daemon, layout, "direct").start(temperature="pack")
    assert daemon.battery.Temperature == approx(25, abs=0.2)
    assert daemon.battery.Percentage == approx(70, abs=1)
