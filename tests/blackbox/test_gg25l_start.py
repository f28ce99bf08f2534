"""How a GG25L is found, and where its charge comes from."""

import pytest
from pytest import approx

from gg25l import (CC_CNF, COUNTER, CTRL, GG_RUN, ID, MIXED_MODE, MODE, OCV, RAM, SOC, VOLTAGE,
                   block, both_modes, gg25l, near, pair, restarted_from, start_with_a_bias, writes)
from harness import State

# ST's records of 50 %: stopped, and running with the state as Linux numbers it.
RECORDS = ["A95300648B01410132440000000000CA", "A95300648B0141013201000000000031"]


def test_cold_start_writes_the_power_up_ocv_back(world, daemon):
    chip = world.add("gg25l")
    sample = bytes([chip.peek(OCV), chip.peek(OCV + 1)])
    daemon.launch(gg25l())
    world.wait_for(lambda: daemon.battery.exists, step="100ms")

    assert pair(chip, COUNTER) > 4
    assert [each for each in writes(chip) if each[0] in (MODE, CTRL, SOC, OCV)][:4] == [
        (MODE, b"\x08"), (CTRL, b"\x03"), (MODE, b"\x18"), (OCV, sample)]
    assert daemon.gauge.Details["ChargeFrom"] == "power-up"
    assert daemon.battery.Percentage == approx(80, abs=5)
    assert daemon.gauge.Alarms == []


def test_start_before_the_power_up_sample(world, daemon):
    world.add("gg25l").reset()
    daemon.start(gg25l())
    assert daemon.gauge.Details["ChargeFrom"] == "power-up"
    assert daemon.battery.Percentage == approx(80, abs=5)


def test_low_ocv_is_never_written(world, daemon):
    world.cell.charge = 0.2
    chip = world.add("gg25l")
    daemon.start(gg25l())
    assert daemon.battery.Percentage == 0 and chip.writes_of[OCV] == 0

    world.cell.charger = True
    world.wait_for(lambda: daemon.battery.Percentage > 5, within="10min")


def test_ocv_that_rounds_to_the_limit_is_never_written(world, daemon):
    chip = world.add("gg25l", firmware="st", current_offset=-1)
    daemon.start(gg25l())
    chip.pin(VOLTAGE, 0xDC)  # 3300 mV, to which the offset adds 0.06
    chip.pin(VOLTAGE + 1, 0x05)
    world.advance("5s")
    daemon.gauge.call("Recalibrate")
    assert chip.writes_of[OCV] == 0 and chip.charge == near(0)


@both_modes
def test_boot_on_an_empty_battery_with_a_charger(world, logind, daemon, keys):
    world.cell.set(charge=1, charger=True, charger_current="700mA", load="500mA")
    world.add("gg25l")
    daemon.start(gg25l(**keys))
    world.advance("15min")
    assert logind.actions == [] and daemon.battery.State == State.CHARGING


@both_modes
@pytest.mark.parametrize("inserted_at", [0.2, 20])
def test_stale_power_up_sample_is_not_believed(world, daemon, keys, inserted_at):
    world.cell.set(charge=inserted_at, charger=True)
    world.add("gg25l")
    world.advance("3h")
    daemon.start(gg25l(**keys))
    assert daemon.battery.Percentage > 95


@pytest.mark.parametrize("firmware", ["st", "other"])
def test_running_gauge_is_read_at_once_and_keeps_its_charge(world, daemon, firmware):
    chip = world.add("gg25l", firmware=firmware)
    chip.charge = 33
    began = world.time
    daemon.start(gg25l())

    assert world.time - began < 0.1
    assert daemon.battery.Percentage == 33 and chip.reseeds == 0
    assert pair(chip, CC_CNF) == 404


def test_restarts_and_reloads_never_reseed(world, daemon):
    world.cell.load = "1A"
    chip = world.add("gg25l")
    daemon.start(gg25l())
    world.clear()
    for turn in range(20):
        world.advance("20s")
        (daemon.kill if turn % 2 else daemon.stop)()
        daemon.start()
    assert {register for register, _ in writes(chip)} == {RAM}

    before = chip.charge
    daemon.reload(gg25l(design_capacity="2600 mAh"))
    assert (pair(chip, CC_CNF), chip.peek(MODE)) == (525, MIXED_MODE)
    assert chip.charge == near(before) and chip.reseeds == 0


def test_running_gauge_wins_over_the_file(world, daemon):
    chip, learned = start_with_a_bias(world, daemon)
    daemon.stop()
    chip.charge = learned + 2
    daemon.start()
    assert daemon.battery.Percentage == near(learned + 2)


def test_ram_is_kept_in_sts_layout(world, daemon):
    chip = world.add("gg25l", firmware="st")
    daemon.start(gg25l(design_capacity="1957 mAh", internal_resistance=None))
    chip.charge = 50
    daemon.stop()
    assert block(chip, RAM).hex().upper() == "A95300648B01410132520000000000A2"


@pytest.mark.parametrize("record", RECORDS)
@pytest.mark.parametrize("flags_clear, charge, restored",
                         [(True, 47, True), (False, 47, False), (True, 85, False)],
                         ids=["restored", "flagged", "charged-since"])
def test_restore_from_ram(world, daemon, record, flags_clear, charge, restored):
    world.cell.charge = charge
    world.add("gg25l", ram=record)
    if flags_clear:
        world.transfer(0x70, write=bytes([CTRL, 0x01]))
    daemon.start(gg25l())
    assert (daemon.battery.Percentage == near(50)) == restored
    assert daemon.battery.Percentage == approx(charge, abs=12)


@both_modes
def test_standby_keeps_the_charge_unless_the_cell_moved_on(world, daemon, keys):
    chip, learned = start_with_a_bias(world, daemon, keys)
    world.clear()
    world.transfer(0x70, write=bytes([MODE, 0]))
    assert restarted_from(world, daemon) == "standby"
    assert daemon.battery.Percentage == near(learned) and chip.reseeds == 0

    daemon.stop()
    world.transfer(0x70, write=bytes([MODE, 0]))
    world.cell.charger = True
    world.advance("2h")
    daemon.start()
    assert daemon.battery.Percentage > 95 and daemon.gauge.Alarms == []


@both_modes
@pytest.mark.parametrize("end", [None, "stop", "kill"])
def test_charge_survives_a_chip_reset(world, daemon, keys, end):
    world.cell.load = "200mA"
    chip, learned = start_with_a_bias(world, daemon, keys)
    if end:
        getattr(daemon, end)()
    chip.reset()
    if end:
        daemon.start()
    else:
        restarted_from(world, daemon)

    assert daemon.gauge.Details["ChargeFrom"] == "saved"
    assert daemon.battery.Percentage == near(learned)
    assert daemon.gauge.Alarms == ["chip-reset"]


def test_saved_charge_allows_for_another_load(world, daemon):
    world.cell.load = "1A"
    chip, learned = start_with_a_bias(world, daemon)
    daemon.stop()
    world.cell.load = 0
    chip.reset()
    daemon.start()
    assert daemon.battery.Percentage == near(learned)


@pytest.mark.parametrize("keys, supply, charge, alarm", [
    ({}, "system", 80, "battery-swapped"),
    ({}, "battery", 60, "chip-reset"),
    ({"removable": "yes"}, "battery", 80, "chip-reset"),
], ids=["batfail", "other-voltage", "removable"])
def test_charge_does_not_reach_another_battery(world, daemon, keys, supply, charge, alarm):
    chip, learned = start_with_a_bias(world, daemon, keys, supply=supply)
    world.cell.pack = None
    world.advance("2s")
    world.cell.pack = world.add("pack", "other", charge=charge)
    world.advance("2s")

    assert restarted_from(world, daemon) == "power-up"
    assert daemon.battery.Percentage == approx(charge, abs=5)
    assert abs(daemon.battery.Percentage - learned) > 4
    assert daemon.gauge.Alarms == [alarm]


@pytest.mark.parametrize("after_swap", ["standby", "running"])
@pytest.mark.parametrize("batfail", ["level", "edge"])
def test_battery_that_is_out_for_a_while(world, bus, daemon, after_swap, batfail):
    world.add("gg25l", after_swap=after_swap, batfail=batfail)
    daemon.start(gg25l())
    signals = bus.record()
    world.cell.set(charger=True, pack=None)
    daemon.wait_for_status("fault")
    assert "that a battery is fitted" in daemon.gauge.StatusDetail
    world.advance("5min")

    world.cell.set(charger=False, pack=world.add("pack", "other", charge=90))
    daemon.wait_for_status("running")
    assert signals.values(daemon.battery, "Percentage") == [approx(90, abs=5)]
    assert "battery-swapped" in daemon.gauge.Alarms


@pytest.mark.parametrize("supply", ["system", "battery"])
def test_pack_with_an_id_gets_its_own_charge_back(world, daemon, supply):
    first, other = world.cell.pack, world.add("pack", "other", charge=80)
    world.add("ffg3105", "first-monitor", id0=1)
    world.add("ffg3105", "other-monitor", id0=2, pack=other)
    chip, learned = start_with_a_bias(world, daemon, {"pack_monitor": "direct", "removable": "yes"},
                                      supply=supply)
    world.cell.pack = other
    assert restarted_from(world, daemon) != "saved"
    assert daemon.battery.Percentage > learned + 4

    world.cell.pack = first
    assert restarted_from(world, daemon) == "saved"
    assert daemon.battery.Percentage == near(learned)


def test_start_that_a_kill_cut_short_is_finished(world, daemon):
    chip, learned = start_with_a_bias(world, daemon)
    daemon.stop()
    chip.reset()
    daemon.launch()
    world.wait_for(lambda: chip.peek(MODE) & GG_RUN)
    daemon.kill()
    assert chip.charge != near(learned)

    daemon.start()
    assert daemon.battery.Percentage == near(learned)


def test_multiplexer_keeps_its_channels(world, daemon):
    multiplexer = world.add("multiplexer", mask=0x05)
    multiplexer.fault("refuse", nth=3, count=4)
    daemon.start(gg25l(), until="fault")
    assert "multiplexer" in daemon.gauge.StatusDetail
    world.holds(lambda: multiplexer.mask == 0x05, during="3min", step="1min")


@pytest.mark.parametrize("part, name", [(0x16, "STC3117"), (0x13, "engineering sample")])
def test_relatives_are_named_and_left_alone(world, daemon, part, name):
    chip = world.add("gg25l", id=part)
    daemon.start(gg25l(), until="fault")
    assert name in daemon.gauge.StatusDetail
    assert chip.reads_of[ID] > 0 and writes(chip) == []
