"""The FFG1040 and the FFG3105 have no CRC, and must be right under faults all the same.

Each sweep spoils a seeded few of a scenario's transfers, one to a run. GAUGERD_FAULT_SAMPLES
says how many; 10000 spoils each in turn, which takes hours.
"""

import os
import random
import re

import pytest
from pytest import approx

from ffg import (CAPACITY, CYCLES, ID_A, ID_B, SAVED, Board, both_layouts, copy_is_valid, ffg1040,
                 learned, user_words)
from harness import State

# A refusal comes twice, since one alone is hidden by the transport's own retry.
FAULTS = [("refuse", dict(count=2)), ("timeout", {}), ("constant", dict(byte=0x00)),
          ("constant", dict(byte=0xFF)), ("drop", {}), ("reset", {})]
SAMPLES = int(os.environ.get("GAUGERD_FAULT_SAMPLES", 1))

PACKS = {"cell0-pack": (ID_A, 1600, 400), "young": (ID_B, 1920, 25)}
HARMLESS = {"chip-reset", "battery-swapped"}


def restore(packs):
    packs.gauge.reset()


def swap(packs):
    packs.world.cell.pack = "young" if packs.world.cell.pack == "cell0-pack" else "cell0-pack"


def poll(packs):
    """A step of the charge, an interrupt, and the copy in the pack."""
    charge = round(packs.world.cell.charge)
    packs.world.cell.charge = charge + (1 if charge % 2 else -1)
    packs.gauge.set(raise_=1 << 14)


def attach(packs):
    packs.daemon.stop()
    packs.daemon.launch()


def assert_all_is_well(packs, recorder, before):
    world, daemon = packs.world, packs.daemon
    pack_id, capacity, cycles = PACKS[world.cell.pack]
    now = daemon.battery.all()

    assert (daemon.gauge.Status, now["Serial"]) == ("running", f"{pack_id:016X}")
    assert (now["Capacity"], now["ChargeCycles"]) == (capacity / 20, cycles)
    assert now["Percentage"] == approx(world.cell.charge, abs=1.5)

    shown = dict(before)
    for change in recorder.changes(daemon.battery):
        shown.update(change)
        like = now if shown["Serial"] == now["Serial"] else before
        for name, tolerance in dict(Percentage=1, Voltage=0.02, Temperature=0.2, Capacity=0,
                                    ChargeCycles=0, EnergyFull=0.05).items():
            assert shown[name] == approx(like[name], abs=tolerance), change
    assert {signal.body[0] for signal in recorder.signals("Alarm")} <= HARMLESS

    for monitor, (pack_id, capacity, cycles) in zip((packs.old, packs.young), PACKS.values()):
        copies = [user_words(monitor)] if copy_is_valid(monitor) else []
        for file in daemon.state_dir.glob(f"pack-{pack_id:016x}.*.state"):
            words = re.search(r"^words (.*)", file.read_text(), re.M)[1]
            copies.append([int(word, 16) for word in words.split()])
        for words in copies:
            assert (words[CAPACITY - SAVED[0]], words[CYCLES - SAVED[0]]) == (capacity, cycles)
    recorder.clear()
    return now


SWEEPS = [(layout, link, scenario) for scenario in (restore, swap, poll, attach)
          for layout, link in [("big", "relay"), ("little", "autonomous"), ("little", "direct")]]


@pytest.mark.parametrize("layout, link, scenario", SWEEPS if SAMPLES > 1 else SWEEPS[::2])
def test_any_one_transfer_may_fail(world, bus, daemon, layout, link, scenario):
    packs = Board(world, daemon, layout, link).start(temperature="pack")
    packs.teach_both()
    for pack in ("cell0-pack", "young"):  # so that both generations on disk have the age
        packs.swap(pack)
        poll(packs)
        world.advance("1min")
    recorder, shown = bus.record(), daemon.battery.all()
    chance = random.Random(f"{layout} {link} {scenario.__name__}")

    def run():
        world.clear()
        scenario(packs)
        world.advance("3min")
        return assert_all_is_well(packs, recorder, shown)

    shown = run()
    monitor = packs.old if world.cell.pack == "cell0-pack" else packs.young
    for victim, transfers in [(chip, len(chip.log)) for chip in (packs.gauge, monitor)]:
        for kind, keys in FAULTS:
            for nth in chance.sample(range(1, transfers + 1), min(SAMPLES, transfers)):
                print(victim, kind, keys, nth)
                victim.fault(kind, nth=nth, **keys)
                shown = run()
                victim.heal()


@both_layouts
@pytest.mark.parametrize("byte", [0x00, 0xFF])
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
