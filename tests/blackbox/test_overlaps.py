"""A request, a sleep or a reload that arrives while the chip is busy with something else."""

import pytest

from ffg import ID_B, Board, ffg1040, learned
from harness import DBusError, battery, section
from harness.saved import saved_percentage
from onsemi import RUN_TIME

LOW_THRESHOLD = 0x5C  # of the FFG1040


def test_state_is_saved_before_a_sleep_that_comes_with_a_jump_in_doubt(world, daemon, logind):
    chip = world.add("lc709203f")
    daemon.start(battery("lc709203f"))
    world.cell.charge = 79.5
    world.wait_for(lambda: daemon.battery.Percentage == 79.5)
    world.advance("2s")
    chip.charge = 50
    daemon.battery.call("Refresh")

    logind.prepare_for_sleep(True)
    assert logind.modes() == [] and saved_percentage(daemon) == 79.5


def test_a_recalibration_that_a_reset_overtakes_is_not_called_done(world, daemon):
    chip = world.add("lc709204f")
    daemon.start(battery("lc709204f"))
    world.advance("2s")
    chip.reset()
    daemon.battery.call("Refresh")  # which has to wait, since the chip is deaf for a moment

    with pytest.raises(DBusError, match="set up again meanwhile"):
        daemon.gauge.call("Recalibrate")
    daemon.wait_for_status("running")


def test_forget_is_not_undone_by_a_save_under_way(world, daemon):
    chip = world.add("lc709204f")
    daemon.start(battery("lc709204f", poll_interval="11 min"))
    chip.poke(RUN_TIME, 1000)
    chip.fault("refuse", count=6)
    world.advance(655)
    world.wait_for(lambda: chip.faults, step="10ms")

    daemon.gauge.call("Forget")
    assert chip.peek(RUN_TIME) == 0


def test_forget_with_the_pack_out_spares_the_next_pack(world, daemon):
    packs = Board(world, daemon).start()
    packs.teach_both()
    packs.swap("cell0-pack")
    world.cell.pack = None
    daemon.wait_for_status("silent", within="10min")
    daemon.gauge.call("Forget")

    packs.swap("young")
    world.advance("1min")
    assert (daemon.battery.Serial, learned(daemon)) == (f"{ID_B:016X}", (96, 25))


def test_a_policy_that_is_reloaded_on_the_way_to_sleep_reaches_the_chip(world, daemon, logind):
    chip = world.add("ffg1040")
    config = ffg1040("big")
    daemon.start(config)
    assert chip.peek(LOW_THRESHOLD) == 20

    logind.prepare_for_sleep(True)
    daemon.reload(config + section("policy", low=40))
    logind.prepare_for_sleep(False)
    world.advance("1min")
    assert chip.peek(LOW_THRESHOLD) == 40
